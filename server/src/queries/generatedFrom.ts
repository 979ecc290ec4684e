import type { LineRange } from '../hdl/lines';
import { syntaxOf } from '../hdl/syntax';
import type { GeneratedFile } from '../index/generatedFile';
import { isHdlPath, languageOf } from '../locators/fileKinds';
import type { Locator } from '../locators/parseLine';
import { indentOf } from '../sources/columns';
import { matchesFor, place, type Target } from '../sources/placement';
import type { Source } from '../sources/sourceStore';
import { compareText, getOrCreate, groupBy } from '../support/collections';
import { breathe } from '../support/pacing';
import { fileNameOf, foldName, realPathOf } from '../support/paths';
import type { Workspace } from '../workspace';
import { keptBySource } from './keptBySource';
import { linksInto } from './linkedLines';
import { originOf, type Origin } from './origin';
import { sourceOf } from './sourceOf';

/** A written position in one generated file that leads to a source line. */
export interface Use {
  readonly file: GeneratedFile;
  readonly pathId: number;
  readonly position: number;
  /** The source has changed, or another file may be meant. */
  readonly isDoubtful: boolean;
}

/** One generated line that came from the source lines asked about. */
export interface GeneratedLine {
  readonly line: number;
  readonly text: string;
  readonly module?: string;
  readonly isDeclaration: boolean;
  readonly isDoubtful: boolean;
}

/** By today's line of the source. */
export type UsesByLine = ReadonlyMap<number, readonly Use[]>;

/** The locators that lead into one source; built when first needed. */
export const usesOf = keptBySource(invert);

function isSameFile(sourcePath: string): (source: Source) => boolean {
  const id = realPathOf(sourcePath);
  return (source) => source.id === id || source.path === sourcePath;
}

/** The file names by which locators may mean a source. */
function writtenNamesOf({ settings, choices }: Workspace, sourcePath: string): Set<string> {
  const redirections = [
    ...Object.entries(settings.pathMappings),
    ...choices.map(({ written, target }) => [written, target]),
  ];
  const renamed = redirections
    .filter(([, target]) => target === sourcePath)
    .map(([written]) => written);
  const unnamed = languageOf(sourcePath) === 'firrtl' ? [''] : [];
  const paths = [sourcePath, realPathOf(sourcePath), ...renamed, ...unnamed];
  return new Set(paths.map((path) => foldName(fileNameOf(path))));
}

async function invert(workspace: Workspace, sourcePath: string): Promise<UsesByLine> {
  const isSource = isSameFile(sourcePath);
  const names = writtenNamesOf(workspace, sourcePath);
  const byLine = new Map<number, Use[]>();
  for (const file of new Set([...names].flatMap((name) => workspace.index.filesNaming(name)))) {
    const { table } = file;
    for (const [pathId, path] of file.paths.entries()) {
      if (!names.has(foldName(fileNameOf(path))) || isHdlPath(path) !== isHdlPath(sourcePath))
        continue;
      const verdict = await workspace.resolver.verdictOn(file, pathId);
      if (!verdict.matches.some(({ source }) => isSource(source))) continue;
      for (
        let position = table.firstPosition(pathId);
        position < table.firstPosition(pathId + 1);
        position++
      ) {
        const written = table.position(position);
        const matches = matchesFor(verdict, written, table.hint(position));
        const match = matches.find(({ source }) => isSource(source));
        if (!match) continue;
        const { line, freshness } = place(match, written, verdict.isShared);
        const isDoubtful = matches.length > 1 || freshness === 'stale';
        getOrCreate(byLine, line, (): Use[] => []).push({ file, pathId, position, isDoubtful });
      }
    }
    await breathe();
  }
  return byLine;
}

/** The lines of one generated file that came from some source lines; with each, whether in doubt. */
export interface FileLines {
  readonly file: GeneratedFile;
  readonly lines: ReadonlyMap<number, boolean>;
}

/** The lines whose locators or links lead to some lines of a source. Verilog comes before FIRRTL. */
export async function generatedFrom(
  workspace: Workspace,
  sourcePath: string,
  { first, last }: LineRange,
): Promise<FileLines[]> {
  const inRange = <T extends { file: GeneratedFile }>(
    byLine: ReadonlyMap<number, readonly T[]>,
  ): Map<GeneratedFile, T[]> => {
    const lines =
      first === last ? [first] : [...byLine.keys()].filter((line) => line >= first && line <= last);
    return groupBy(
      lines.flatMap((line) => byLine.get(line) ?? []),
      ({ file }) => file,
    );
  };
  const byFile = inRange(await usesOf(workspace, sourcePath));
  const linked = inRange((await linksInto(workspace, sourcePath)).byLine);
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
        lines.set(line, (isStale || doubted.includes(line)) && lines.get(line) !== false);
    }
    for (const line of file.typedLines()) {
      const [origin] = await writtenOn(workspace, file, line, isWanted);
      if (origin)
        lines.set(
          line,
          origin.resolution.status !== 'found' || origin.resolution.freshness === 'stale',
        );
    }
    if (lines.size > 0) found.push({ file, lines });
  }
  return found;
}

export function linesInOrder({ lines }: FileLines): number[] {
  return [...lines.keys()].sort((a, b) => a - b);
}

/** Reads the first `most` of the lines, and orders them by module, with declarations first. */
export function describeLines(found: FileLines, most = Infinity): GeneratedLine[] {
  const { file, lines } = found;
  const described = linesInOrder(found)
    .slice(0, most)
    .map((line) => describe(file, line, lines.get(line) === true));
  return [...groupBy(described, ({ module }) => module).values()].flatMap((inModule) =>
    inModule.sort((a, b) => Number(b.isDeclaration) - Number(a.isDeclaration)),
  );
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
  file: GeneratedFile,
  line: number,
  isWanted: (target: Target) => boolean,
): Promise<Origin[]> {
  const written = await writtenOn(workspace, file, line, isWanted);
  if (written.length > 0) return written;
  const { origins } = await sourceOf(workspace, file, line);
  // A cursor may rest on any line of a statement, so the best stands in where none is on it.
  const wanted = origins.filter(({ resolution }) => resolution.targets.some(isWanted));
  return (wanted.length > 0 ? wanted : origins).slice(0, 1).map((origin) => ({
    ...origin,
    file,
    line,
    locator: { ...origin.locator, start: indentOf(file.line(line)) },
  }));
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

function describe(file: GeneratedFile, line: number, isDoubtful: boolean): GeneratedLine {
  const text = file.line(line);
  const module = file.moduleAt(line);
  const isDeclaration = line === module?.first || syntaxOf(file.language).isDeclaration(text);
  return { line, text, module: module?.name, isDeclaration, isDoubtful };
}

export function compareFiles(a: GeneratedFile, b: GeneratedFile): number {
  return (
    Number(a.language === 'firrtl') - Number(b.language === 'firrtl') || compareText(a.path, b.path)
  );
}
