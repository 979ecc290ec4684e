import { basename } from 'node:path';
import type { WorkDoneProgressServerReporter } from 'vscode-languageserver';
import type { Patience } from '../queries/sourceLinks';
import { count, formatNumber, printable } from '../support/wording';
import type { Session } from './session';

/** Shorter work is over before a progress bar could be read. */
const QUIET_MS = 500;

/** Runs a query that may link many modules, and shows how far it has come. */
export async function withLinkingProgress<T>(
  session: Session,
  sourcePath: string,
  { isQuick, cancellation }: Patience,
  query: (patience: Patience) => Promise<T>,
): Promise<T> {
  if (isQuick) return query({ isQuick });
  let progress: Promise<WorkDoneProgressServerReporter> | undefined;
  let [percent, message] = [0, ''];
  const begin = async (): Promise<WorkDoneProgressServerReporter> => {
    const reporter = await session.connection.window.createWorkDoneProgress();
    reporter.begin(`Finding the Verilog of ${printable(basename(sourcePath))}`, percent, message);
    return reporter;
  };
  const timer = setTimeout(() => session.inBackground((progress = begin())), QUIET_MS);
  const progressed = (done: number, total: number): void => {
    [percent, message] = [
      Math.floor((100 * done) / total),
      `${formatNumber(done)} of ${count(total, 'module')}`,
    ];
    if (progress)
      session.inBackground(progress.then((reporter) => reporter.report(percent, message)));
  };
  try {
    return await query({ cancellation, progressed });
  } finally {
    clearTimeout(timer);
    if (progress) session.inBackground(progress.then((reporter) => reporter.done()));
  }
}
