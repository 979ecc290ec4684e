import { syntaxOf } from '../hdl/skimming/syntaxes';
import type { GeneratedFile } from '../index/generatedFile';
import type { Coverage } from '../reports/lcov';
import { getOrCreate } from '../support/collections';
import type { Workspace } from '../workspace';
import { checksAround } from './checks';
import { showsCoversCounted } from './coverCounts';
import { otherBuildDoubt } from './logSources';
import { isInLibrary } from './origin';
import type { ReportedFiles } from './reportedFiles';
import { bestOf, sourceOf, type LineSource } from './sourceOf';

export interface SourceCoverage {
  readonly coverage: Coverage;
  /** Of the generated lines that the simulator measured. */
  readonly measured: number;
  /** How many of them have no source line, by reason. */
  readonly unmapped: ReadonlyMap<string, number>;
  readonly doubts: readonly string[];
}

interface CountedLine {
  readonly path: string;
  /** From 1. */
  readonly line: number;
  readonly isCover?: boolean;
}

const COVERS_UNCOUNTED =
  'The covers have the counts of the blocks around them, and are left out. Build the model with --coverage-user to count them.';

interface Tally {
  readonly hits: bigint;
  readonly isAssignment: boolean;
}

/**
 * Each measured line counts for the source lines that are its best answer, and a source line takes
 * the highest count among its generated lines. Where some of those are assignments, only they
 * count: an `if` carries the locators of its branches, and runs when they do not.
 */
export async function coverageOnSources(
  workspace: Workspace,
  files: ReportedFiles,
  generated: Coverage,
): Promise<SourceCoverage> {
  const tallies = new Map<string, Map<number, Tally>>();
  const unmapped = new Map<string, number>();
  const skip = (reason: string, lines: number): void =>
    void unmapped.set(reason, (unmapped.get(reason) ?? 0) + lines);
  const doubts: string[] = [];
  let measured = 0;
  let areCoversCounted = false;
  const firedCovers: CountedLine[] = [];
  for (const [reported, hitsByLine] of generated) {
    measured += hitsByLine.size;
    const paths = await files.find(reported);
    const file = paths.length === 1 ? await workspace.generated.find(paths[0].path) : undefined;
    if (!file) {
      skip(
        `in ${reported}, which ${paths.length > 1 ? 'names several files' : 'was not found'}`,
        hitsByLine.size,
      );
      continue;
    }
    if (paths[0].isElsewhere) doubts.push(`${reported}: ${otherBuildDoubt(workspace, file.path)}`);
    areCoversCounted ||= showsCoversCounted(file, hitsByLine);
    const syntax = syntaxOf(file.language);
    for (const line of hitsByLine.keys()) {
      const places =
        line > file.lineCount
          ? 'past the end of their file'
          : await placesCountedBy(workspace, file, line - 1, hitsByLine);
      if (typeof places === 'string') {
        skip(places, 1);
        continue;
      }
      const isAssignment =
        syntax.assignmentIn(syntax.statementAround(file, line - 1).code) !== undefined;
      const hits = await timesRun(workspace, file, line, hitsByLine);
      for (const place of places) {
        if (place.isCover && hits > 0n) firedCovers.push(place);
        const inFile = getOrCreate(tallies, place.path, () => new Map<number, Tally>());
        const known = inFile.get(place.line);
        const wins =
          !known || (known.isAssignment === isAssignment ? hits > known.hits : isAssignment);
        if (wins) inFile.set(place.line, { hits, isAssignment });
      }
    }
  }
  if (!areCoversCounted && firedCovers.length > 0) {
    for (const { path, line } of firedCovers) tallies.get(path)?.delete(line);
    skip('of covers that may not have fired', firedCovers.length);
    doubts.push(COVERS_UNCOUNTED);
  }
  const coverage: Coverage = new Map();
  for (const [path, lines] of tallies)
    if (lines.size > 0)
      coverage.set(path, new Map([...lines].map(([line, { hits }]) => [line, hits])));
  return { coverage, measured, unmapped, doubts };
}

/** A `cover` counts only by its own line, and an assertion only once it has a count: one that held is no gap in a test. */
async function placesCountedBy(
  workspace: Workspace,
  file: GeneratedFile,
  line: number,
  hitsByLine: ReadonlyMap<number, bigint>,
): Promise<CountedLine[] | string> {
  const places = countedLines(await sourceOf(workspace, file, line));
  if (typeof places === 'string') return places;
  const checks = await checksAround(workspace, file, line);
  const hits = await timesRun(workspace, file, line + 1, hitsByLine);
  const counted = places.flatMap((place): CountedLine[] => {
    const check = checks.get(`${place.line - 1} ${place.path}`);
    if (!check) return [place];
    const isOwn = check.statements.some(({ first, last }) => first <= line && line <= last);
    const isCover = check.kind === 'cover';
    return isOwn && (isCover || hits > 0n) ? [{ ...place, isCover }] : [];
  });
  return counted.length > 0 ? counted : 'of assertions that held, or around a check';
}

/** Verilator's count for an `if` is not how often it was taken, which the statements under it show. */
async function timesRun(
  workspace: Workspace,
  file: GeneratedFile,
  line: number,
  hitsByLine: ReadonlyMap<number, bigint>,
): Promise<bigint> {
  const netlist = (await workspace.linker.moduleAt(file, line - 1))?.links?.netlist;
  const item = netlist?.itemAt(line - 1);
  const decision =
    item?.kind === 'arm' ? item.decision : item?.kind === 'decision' ? item : undefined;
  const guarded = decision ? [...(netlist?.guardedBy(decision, item === decision) ?? [])] : [];
  const counts = guarded.flatMap(({ first }) => hitsByLine.get(first + 1) ?? []);
  return counts.length > 0
    ? counts.reduce((a, b) => (a > b ? a : b))
    : (hitsByLine.get(line) ?? 0n);
}

const UNSURE = {
  found: 'whose Scala has changed since',
  ambiguous: 'with several files to pick from',
  missing: 'whose source was not found',
};

/** The source lines that a generated line counts for, or why there are none. */
function countedLines(source: LineSource): CountedLine[] | string {
  if (source.origins.length === 0 || (source.basis === 'module' && !source.origins[0].via))
    return 'without a locator';
  const best = bestOf(source);
  if (isInLibrary(best[0]) || best[0].witness === 'maker') return 'in library code';
  if (source.doubt || best[0].lacks || best[0].role === 'operand' || best[0].role === 'generated')
    return 'whose statement was not found';
  const sure = best.filter(
    ({ resolution }) => resolution.status === 'found' && resolution.freshness !== 'stale',
  );
  if (sure.length === 0) return UNSURE[best[0].resolution.status];
  return sure
    .map(
      ({
        resolution: {
          targets: [target],
        },
      }) => ({ path: target.source.path, line: target.line + 1 }),
    )
    .filter(({ path }) => !/[\r\n]/.test(path));
}
