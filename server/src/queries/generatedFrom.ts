import { indentOf, type LineRange } from '../hdl/lines';
import type { GeneratedFile } from '../index/generatedFile';
import { linkingOf } from '../links/modules/recognising';
import type { Locator } from '../locators/parseLine';
import type { Target } from '../sources/placing/placement';
import { compareText, groupBy } from '../support/collections';
import type { Workspace } from '../workspace';
import { libraryLinesUnder, type FileLines } from './libraryLines';
import { linksInto } from './linkedLines';
import { originFor } from './linkedOrigins';
import { originOf, type Origin } from './origin';
import type { Patience, PlacedLink } from './sourceLinks';
import { sourceOf } from './sourceOf';
import { isSameFile, usesOf } from './uses';
import { carrierOf } from './writtenOrigins';

/** All that some lines of a source became, with the library's modules that they made. Verilog comes before FIRRTL. */
export async function generatedFrom(
  workspace: Workspace,
  sourcePath: string,
  range: LineRange,
  patience?: Patience,
): Promise<FileLines[]> {
  const own = await ownLinesFrom(workspace, sourcePath, range, patience);
  if (patience?.isQuick) return own;
  const made = await libraryLinesUnder(
    workspace,
    own,
    wantedTargets(sourcePath, range.first, range.last),
  );
  // The user's own modules stay first.
  const all = [...own, ...made];
  return all.sort(
    (a, b) => Number(a.file.language === 'firrtl') - Number(b.file.language === 'firrtl'),
  );
}

/** The lines whose locators or links lead to some lines of a source. */
export async function ownLinesFrom(
  workspace: Workspace,
  sourcePath: string,
  { first, last }: LineRange,
  patience?: Patience,
): Promise<FileLines[]> {
  const inRange = <T>(byLine: ReadonlyMap<number, readonly T[]>): T[] => {
    const lines =
      first === last ? [first] : [...byLine.keys()].filter((line) => line >= first && line <= last);
    return lines.flatMap((line) => byLine.get(line) ?? []);
  };
  const byFile = groupBy(inRange(await usesOf(workspace, sourcePath)), ({ file }) => file);
  const links = await linksInto(workspace, sourcePath, { first, last }, patience);
  const linked = groupBy(
    links.flatMap(({ byLine }) => inRange(byLine)),
    ({ file }) => file,
  );
  const files = new Set([...byFile.keys(), ...linked.keys(), ...workspace.index.editedFiles()]);
  const isWanted = wantedTargets(sourcePath, first, last);
  const found: FileLines[] = [];
  for (const file of [...files].sort(compareFiles)) {
    const lines = new Map<number, boolean>();
    for (const { position, isDoubtful } of byFile.get(file) ?? []) {
      for (const line of file.linesOf(position))
        lines.set(line, isDoubtful && lines.get(line) !== false);
    }
    for (const { lines: own, doubted, isStale } of linked.get(file) ?? []) {
      for (const line of own)
        lines.set(line, (isStale || doubted.has(line)) && lines.get(line) !== false);
    }
    for (const line of file.typedLines()) {
      const [origin] = await writtenOn(workspace, file, line, isWanted);
      if (origin)
        lines.set(
          line,
          origin.resolution.status !== 'found' || origin.resolution.freshness === 'stale',
        );
    }
    const isCompared = linkingOf(file) !== undefined && links.every(({ isWhole }) => isWhole);
    if (lines.size > 0) found.push({ file, lines, linked: linked.get(file), isCompared });
  }
  return found;
}

export function linesInOrder({ lines }: FileLines): number[] {
  return [...lines.keys()].sort((a, b) => a - b);
}

export function wantedTargets(
  sourcePath: string,
  first: number,
  last: number,
): (target: Target) => boolean {
  const isSource = isSameFile(sourcePath);
  return ({ source, line }) => line >= first && line <= last && isSource(source);
}

/** How a generated line leads to some lines of a source: by its locators, or else by a link. */
export async function originsOn(
  workspace: Workspace,
  { file, linked = [] }: FileLines,
  line: number,
  isWanted: (target: Target) => boolean,
): Promise<Origin[]> {
  const written = await writtenOn(workspace, file, line, isWanted);
  if (written.length > 0) return written;
  const link = linked.find(({ lines }) => lines.includes(line))?.linkOn(line);
  // What is known of the link spares linking the module again.
  const origins = link
    ? await originsOfLink(workspace, file, line, link, isWanted)
    : (await sourceOf(workspace, file, line)).origins;
  const wanted = origins.filter(({ resolution }) => resolution.targets.some(isWanted));
  // A cursor may rest on any line of a statement, so the best stands in where none is on it.
  return (wanted.length > 0 ? wanted : origins).slice(0, 1).map((origin) => ({
    ...origin,
    file,
    line,
    locator: { ...origin.locator, start: indentOf(file.line(line)) },
  }));
}

/** An entry of the statement's comment that confirms a link stands for it. */
async function originsOfLink(
  workspace: Workspace,
  file: GeneratedFile,
  line: number,
  link: PlacedLink,
  isWanted: (target: Target) => boolean,
): Promise<Origin[]> {
  const carrier = carrierOf(file, line);
  const entries = carrier ? await writtenOn(workspace, file, carrier.line, isWanted) : [];
  const own = await originFor(workspace, file, line, link);
  return own ? [...entries, own] : entries;
}

async function writtenOn(
  workspace: Workspace,
  file: GeneratedFile,
  line: number,
  isWanted: (target: Target) => boolean,
): Promise<Origin[]> {
  const resolve = (locator: Locator): Promise<Origin> => originOf(workspace, file, line, locator);
  const origins = await Promise.all(file.parse(line).locators.map(resolve));
  return origins.filter(({ resolution }) => resolution.targets.some(isWanted));
}

export function compareFiles(a: GeneratedFile, b: GeneratedFile): number {
  return (
    Number(a.language === 'firrtl') - Number(b.language === 'firrtl') || compareText(a.path, b.path)
  );
}
