import type { Site } from '../hdl/design';
import type { Item } from '../hdl/netlist';
import type { Module } from '../index/locatorTable';
import { getOrCreate } from '../support/collections';
import { breathe } from '../support/pacing';
import type { FileLinks, Linker } from './linker';
import type { ModuleLinks } from './moduleLinks';
import { deadStatements } from './survivors';

/** The generated lines that are linked to one statement. */
export interface LinkedStatement {
  readonly site: Site;
  readonly lines: number[];
  /** Those of `lines` that compute something else. */
  readonly doubted: number[];
}

/** A module's links turned round. Small enough to keep for every module of an SoC. */
export interface ReverseLinks {
  /** By the path of a basis, then by offset. */
  readonly statements: ReadonlyMap<string, ReadonlyMap<number, LinkedStatement>>;
  /** The lines of its `.fir` on which nothing in the Verilog depends. */
  readonly firrtl?: {
    readonly path: string;
    readonly module: Module;
    readonly deadLines: ReadonlySet<number>;
  };
}

const kept = new WeakMap<FileLinks, Map<number, Promise<ReverseLinks | undefined>>>();

export function reverseLinksOf(
  linker: Linker,
  owner: FileLinks,
  module: Module,
): Promise<ReverseLinks | undefined> {
  const byModule = getOrCreate(
    kept,
    owner,
    () => new Map<number, Promise<ReverseLinks | undefined>>(),
  );
  return getOrCreate(byModule, module.first, async () => {
    const links = await linker.linksOf(owner, module);
    return links && turnRound(links, module);
  });
}

/** Start-up randomisation and the heads of blocks are the compiler's own. */
function isUsers(item: Item): boolean {
  const isAtStart = (one?: Item): boolean => one?.kind === 'write' && one.timing === 'start';
  return item.kind !== 'process' && !isAtStart(item);
}

async function turnRound(module: ModuleLinks, { first }: Module): Promise<ReverseLinks> {
  const { netlist, twin, firrtl } = module;
  const statements = new Map<string, Map<number, LinkedStatement>>();
  const items = netlist.items.filter(
    (item) => isUsers(item) && netlist.itemAt(item.first) === item,
  );
  for (const item of [undefined, ...items]) {
    const { links, lacks, isContradicted } = await module.linksOf(item);
    const line = item?.first ?? first;
    for (const { site, role, isBest } of links) {
      if (role === 'reader' || site.path === '' || (isBest && lacks)) continue;
      const inFile = getOrCreate(statements, site.path, () => new Map<number, LinkedStatement>());
      const statement = getOrCreate(inFile, site.at, () => ({ site, lines: [], doubted: [] }));
      statement.lines.push(line);
      if (isContradicted) statement.doubted.push(line);
    }
    await breathe();
  }
  if (!twin || !firrtl) return { statements };
  const deadLines = new Set(deadStatements(firrtl.wiring).map(({ at }) => at));
  return { statements, firrtl: { path: twin.file.path, module: twin.module, deadLines } };
}
