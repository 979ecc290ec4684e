import { stripVTControlCharacters } from 'node:util';
import { sourcesOfReported } from '../queries/logSources';
import { ReportedFiles } from '../queries/reportedFiles';
import { bestOf, explainRoute } from '../queries/sourceOf';
import { folderChangeIn, logPositionsIn, type LogPosition } from '../reports/logPositions';
import { shortPath } from '../support/paths';
import { count } from '../support/wording';
import type { Workspace } from '../workspace';
import { Records } from './records';

const MOST_REMEMBERED = 20_000;
const MOST_POSITIONS_ON_A_LINE = 8;
/** A build may rewrite the files while its log runs, so no answer is kept for longer. */
const REMEMBERED_MS = 500;

/** Words the line that follows a log line. */
export class LogAnnotator {
  private readonly files: ReportedFiles;
  private readonly records: Records;
  private readonly remembered = new Map<string, string | undefined>();
  private rememberedSince = 0;

  constructor(
    private readonly workspace: Workspace,
    folders: readonly string[],
  ) {
    this.files = new ReportedFiles(workspace, folders);
    this.records = new Records(workspace);
  }

  /** One line at most: for the first generated position in `logLine` that has a source. */
  async annotate(logLine: string): Promise<string | undefined> {
    const text = logLine.includes('\x1b') ? stripVTControlCharacters(logLine) : logLine;
    const change = folderChangeIn(text);
    if (change) {
      this.files.changeFolder(change);
      this.remembered.clear();
    }
    // A path with its folder is surer than a bare name, and says which file that name means.
    const positions = logPositionsIn(text)
      .slice(0, MOST_POSITIONS_ON_A_LINE)
      .sort(
        (a, b) =>
          Number(b.line === a.line && b.path.endsWith(a.path)) -
          Number(a.line === b.line && a.path.endsWith(b.path)),
      );
    for (const position of positions) {
      const annotation = await this.recall(position);
      if (annotation !== undefined) return annotation;
    }
    return undefined;
  }

  private async recall(position: LogPosition): Promise<string | undefined> {
    const now = performance.now();
    if (now - this.rememberedSince > REMEMBERED_MS || this.remembered.size > MOST_REMEMBERED) {
      this.remembered.clear();
      await this.workspace.refresh();
      this.rememberedSince = performance.now();
    }
    const key = `${position.line} ${position.path}`;
    // Joining copies the key, which as a slice would keep its whole chunk of the log alive.
    if (!this.remembered.has(key))
      this.remembered.set([...key].join(''), await this.describe(position));
    return this.remembered.get(key);
  }

  private async describe(position: LogPosition): Promise<string | undefined> {
    const [first, ...others] = await sourcesOfReported(this.workspace, this.files, position);
    if (!first) return undefined;
    const [best, ...rivals] = bestOf(first.source);
    const generated = shortPath(process.cwd(), first.generatedPath);
    const [text] = this.records.text(best, [
      explainRoute(first.source, best),
      first.source.doubt,
      rivals.length > 0 ? `or ${count(rivals.length, 'other line')}` : undefined,
      others.length > 0 ? `ambiguous: if ${position.path} is ${generated}` : undefined,
    ]);
    return `  --> ${text}`;
  }
}
