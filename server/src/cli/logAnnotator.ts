import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { GeneratedFile } from '../index/generatedFile';
import { sourcesOfReported } from '../queries/logSources';
import { looseOrigins } from '../queries/looseLocators';
import { isInLibrary } from '../queries/origin';
import { ReportedFiles } from '../queries/reportedFiles';
import { bestOf, explainRoute } from '../queries/sourceOf';
import { Placer } from '../queries/timing/placer';
import { folderChangeIn, logPositionsIn, type LogPosition } from '../reports/logPositions';
import type { GateNetlist } from '../reports/timing/gateNetlist';
import { pathEndIn } from '../reports/timing/timingReport';
import { shortPath } from '../support/paths';
import { claimIn, type Claim } from '../reports/logClaims';
import { MAY_NAME_SIGNAL } from '../reports/logNames';
import { namedInLog } from '../queries/namesInLogs';
import { count, printable } from '../support/wording';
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
  private placer?: { readonly placer: Placer; readonly files: readonly GeneratedFile[] };
  /** What the line before got. */
  private previous?: string;

  constructor(
    private readonly workspace: Workspace,
    private readonly folders: readonly string[],
    private readonly netlist?: GateNetlist,
  ) {
    this.files = new ReportedFiles(workspace, folders, folders.at(-1));
    this.records = new Records(workspace);
  }

  /** For a timing path's end, a generated position, a signal's name or a quoted locator. Only a compiler's error may get several lines. */
  async annotate(logLine: string): Promise<string | undefined> {
    const text = logLine.includes('\x1b') ? stripVTControlCharacters(logLine) : logLine;
    const end = pathEndIn(text);
    if (end) return this.describeEnd(end.name);
    const { previous } = this;
    this.previous = await this.ofPositions(text);
    const named = this.previous === undefined ? await this.ofNames(text) : undefined;
    if (named !== undefined) return named;
    // A compiler quotes the line that it has just named.
    if (this.previous !== undefined || previous !== undefined || !text.includes('@['))
      return this.previous;
    return this.recall(text.slice(text.indexOf('@[')).trim(), (quoted) =>
      this.describeQuoted(quoted),
    );
  }

  private async ofNames(text: string): Promise<string | undefined> {
    if (!MAY_NAME_SIGNAL.test(text)) return undefined;
    return this.recall(text, async () => {
      const { source, isAll } =
        (await namedInLog(this.workspace, text, this.folders.at(-1) ?? '')) ?? {};
      const lines =
        source?.origins.flatMap((origin) => this.records.text(origin, [source.doubt])) ?? [];
      if (isAll || lines.length < 2)
        return lines.map((line) => `  --> ${line}`).join('\n') || undefined;
      return `  --> ${lines[0]}  [or ${count(lines.length - 1, 'other line')}]`;
    });
  }

  private async ofPositions(text: string): Promise<string | undefined> {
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
    const claim = positions.length > 0 ? claimIn(text) : undefined;
    for (const position of positions) {
      const key = `${position.line} ${position.path} ${claim ? JSON.stringify(claim) : ''}`;
      const annotation = await this.recall(key, () => this.describe(position, claim));
      if (annotation !== undefined) return annotation;
    }
    return undefined;
  }

  private async recall(
    key: string,
    describe: (key: string) => Promise<string | undefined>,
  ): Promise<string | undefined> {
    const now = performance.now();
    if (now - this.rememberedSince > REMEMBERED_MS || this.remembered.size > MOST_REMEMBERED) {
      this.remembered.clear();
      await this.workspace.refresh();
      this.rememberedSince = performance.now();
    }
    // Joining copies the key, which as a slice would keep its whole chunk of the log alive.
    if (!this.remembered.has(key)) this.remembered.set([...key].join(''), await describe(key));
    return this.remembered.get(key);
  }

  private describeEnd(name: string): Promise<string | undefined> {
    return this.recall(name, async () => {
      const { workspace, folders, netlist } = this;
      await workspace.refreshIndex();
      const files = workspace.index.files();
      if (this.placer?.files !== files)
        this.placer = {
          files,
          placer: new Placer(workspace, join(folders.at(-1) ?? '', 'log'), netlist),
        };
      const placed = await this.placer.placer.end(name);
      const [text, ...others] = this.records.placed(placed);
      return (
        text &&
        `  --> ${text}${others.length > 0 ? `  [or ${count(others.length, 'other line')}]` : ''}`
      );
    });
  }

  private async describeQuoted(quoted: string): Promise<string | undefined> {
    const origins = await looseOrigins(this.workspace, quoted, this.folders[0]);
    const found = origins.filter(({ resolution }) => resolution.targets.length > 0);
    const best = found.find((origin) => !isInLibrary(origin)) ?? found[0];
    return best && `  --> ${this.records.text(best)[0]}`;
  }

  private async describe(position: LogPosition, claim?: Claim): Promise<string | undefined> {
    const [first, ...others] = await sourcesOfReported(this.workspace, this.files, position, claim);
    if (!first) return undefined;
    if (first.source.origins.length === 0) return `  --> ${printable(first.source.absence ?? '')}`;
    const [best, ...rivals] = bestOf(first.source);
    const generated = shortPath(process.cwd(), first.generatedPath);
    const [text] = this.records.text(best, [
      explainRoute(first.source, best),
      first.source.doubt,
      rivals.length > 0 ? `or ${count(rivals.length, 'other line')}` : undefined,
      others.length > 0
        ? `several builds have this file; if ${position.path} is ${generated}`
        : undefined,
    ]);
    return `  --> ${text}`;
  }
}
