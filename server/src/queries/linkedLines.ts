import type { GeneratedFile } from '../index/generatedFile';
import { today, type Basis } from '../links/bases';
import { filesBuildingOn, modulesNaming } from '../links/reach';
import { reverseLinksOf, type LinkedStatement, type ReverseLinks } from '../links/reverseLinks';
import { isScala } from '../locators/fileKinds';
import { getOrCreate } from '../support/collections';
import { breathe } from '../support/pacing';
import { realPathOf } from '../support/paths';
import type { Workspace } from '../workspace';
import { keptBySource } from './keptBySource';

/** The lines of one generated file that are linked to a statement. */
export interface LinkedLines extends Pick<LinkedStatement, 'lines' | 'doubted'> {
  readonly file: GeneratedFile;
  readonly isStale: boolean;
}

export interface SourceLinks {
  /** By today's line of the source. */
  readonly byLine: ReadonlyMap<number, readonly LinkedLines[]>;
  /** The FIRRTL modules that have been compared with their Verilog. */
  readonly compared: readonly NonNullable<ReverseLinks['firrtl']>[];
}

const LONGEST_STATEMENT = 2000;
const reaches = new WeakMap<
  Workspace,
  { changes: number; byPath: Map<string, Promise<Set<string>>> }
>();

/** The links into one source, from every module that may have any. */
export const linksInto = keptBySource(collect);

async function collect(workspace: Workspace, sourcePath: string): Promise<SourceLinks> {
  const { linker, index } = workspace;
  const byLine = new Map<number, LinkedLines[]>();
  const compared: NonNullable<ReverseLinks['firrtl']>[] = [];
  const paths = isScala(sourcePath) ? await reachOf(workspace, sourcePath) : new Set<string>();
  const id = realPathOf(sourcePath);
  for (const [file, modules] of modulesNaming(index, paths)) {
    if (!linker.isLinkable(file)) continue;
    const owner = await linker.fileLinks(file);
    const bases = (): Basis[] => [...owner.bases.all];
    const isSource = ({ source }: Basis): boolean => source.id === id || source.path === sourcePath;
    // Its locators may mean a namesake.
    if (!bases().some((basis) => isSource(basis) || paths.has(basis.source.path))) continue;
    for (const module of modules) {
      const reverse = await reverseLinksOf(linker, owner, module);
      const basis = bases().find(isSource);
      if (!reverse || !basis) continue;
      if (reverse.firrtl) compared.push(reverse.firrtl);
      for (const { site, lines, doubted } of reverse.statements.get(basis.source.path)?.values() ??
        []) {
        const { line, freshness } = today(basis, site.at);
        const linked = { file, lines, doubted, isStale: freshness === 'stale' };
        const text =
          site.end - site.start < LONGEST_STATEMENT
            ? basis.text.text.slice(site.start, site.end)
            : '';
        // A connect answers from each of its lines; a block's lines are other statements.
        const isSplit = text.includes('\n') && !text.includes('{') && !linked.isStale;
        const ends = isSplit
          ? [site.start, site.end - 1].map((offset) => today(basis, offset))
          : [];
        const [first, last] = ends.every((end) => end.freshness !== 'stale')
          ? ends.map((end) => end.line)
          : [];
        for (let at = Math.min(line, first ?? line); at <= Math.max(line, last ?? line); at++)
          getOrCreate(byLine, at, (): LinkedLines[] => []).push(linked);
      }
      await breathe();
    }
  }
  return { byLine, compared };
}

async function reachOf(workspace: Workspace, sourcePath: string): Promise<Set<string>> {
  const { definitions } = workspace.linker;
  const trees = await workspace.settledTrees();
  await definitions.cover(trees);
  let known = reaches.get(workspace);
  if (known?.changes !== definitions.changes)
    reaches.set(workspace, (known = { changes: definitions.changes, byPath: new Map() }));
  return getOrCreate(known.byPath, sourcePath, () =>
    filesBuildingOn(sourcePath, definitions, trees, workspace.sources),
  );
}
