import type { GeneratedFile } from '../index/generatedFile';
import { isHdlPath, languageOf } from '../locators/fileKinds';
import { matchesFor, place } from '../sources/placing/placement';
import type { Source } from '../sources/texts/source';
import { getOrCreate } from '../support/collections';
import { breathe } from '../support/pacing';
import { fileNameOf, foldName, realPathOf } from '../support/paths';
import type { Workspace } from '../workspace';
import { keptBySource } from './keptBySource';

/** A written position in one generated file that leads to a source line. */
export interface Use {
  readonly file: GeneratedFile;
  readonly pathId: number;
  readonly position: number;
  /** The source has changed, or another file may be meant. */
  readonly isDoubtful: boolean;
}

/** By today's line of the source. */
export type UsesByLine = ReadonlyMap<number, readonly Use[]>;

/** The locators that lead into one source; built when first needed. */
export const usesOf = keptBySource(invert);

export function isSameFile(sourcePath: string): (source: Source) => boolean {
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
        if (position % 64 === 0) await breathe();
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
