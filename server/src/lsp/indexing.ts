import {
  DidChangeWatchedFilesNotification,
  WatchKind,
  type WorkDoneProgressServerReporter,
} from 'vscode-languageserver';
import { SOURCE_EXTENSIONS } from '../locators/fileKinds';
import { fitHeapGrowthTo } from '../support/engineFlags';
import { formatNumber } from '../support/wording';
import type { Session } from './session';

/** A rebuild of a few files is over before a progress bar could be read. */
const FEWEST_FILES_FOR_PROGRESS = 20;

/** Keeps the index in step with the disk, and shows its progress. */
export function serveIndexing(session: Session): void {
  const { connection, workspace } = session;
  let progress: Promise<WorkDoneProgressServerReporter> | undefined;
  let isFirst = true;
  let lastPercent = 0;

  const begin = async (): Promise<WorkDoneProgressServerReporter> => {
    const reporter = await connection.window.createWorkDoneProgress();
    reporter.begin('Reading the generated HDL', 0, undefined, true);
    reporter.token.onCancellationRequested(() => workspace.index.cancel());
    return reporter;
  };
  workspace.index.observer = {
    progressed(done, total) {
      if (done === 0 && (isFirst || total >= FEWEST_FILES_FOR_PROGRESS)) progress = begin();
      isFirst = false;
      const percent = Math.floor((100 * done) / total);
      if (!progress || (percent === lastPercent && done > 0)) return;
      lastPercent = percent;
      const message = `${formatNumber(done)} of ${formatNumber(total)} files`;
      session.inBackground(
        progress.then((reporter) =>
          done < total ? reporter.report(percent, message) : reporter.done(),
        ),
      );
      if (done === total) progress = undefined;
    },
    updated(paths) {
      fitHeapGrowthTo({ locators: workspace.index.locatorCount });
      session.changed();
      session.inBackground(session.study(paths));
    },
  };

  connection.onDidChangeWatchedFiles(({ changes }) => {
    const { epoch } = workspace;
    const noticed = workspace.noticeChanges(changes.map(({ uri }) => session.pathOf(uri)));
    session.inBackground(noticed.then(() => workspace.epoch !== epoch && session.changed()));
  });
  session.onRequest('hdlLocator/reindex', async () => {
    workspace.configure(workspace.roots, workspace.settings);
    await workspace.index.update();
    session.changed();
    return null;
  });
}

export async function watchFiles({ connection, capabilities }: Session): Promise<void> {
  if (!capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
  await connection.client.register(DidChangeWatchedFilesNotification.type, {
    watchers: [
      {
        globPattern: `**/*.{${[...SOURCE_EXTENSIONS, 'sbt', 'mill', 'xml'].join(',')}}`,
        kind: WatchKind.Change,
      },
      // A folder that is moved or deleted is reported alone, without the files in it.
      { globPattern: '**/*', kind: WatchKind.Create | WatchKind.Delete },
    ],
  });
}
