import { uniqueBy } from '../../support/collections';
import { scalaFileOf } from '../program/originals';
import type { ModuleLinks } from '../moduleLinks';
import type { Instantiation } from '../witnesses/namedModule';
import type { Parent } from '../modules/parents';

export async function instantiationsAmong(
  parents: readonly Parent[],
  moduleName: string,
  linksOf: (parent: Parent) => Promise<ModuleLinks | undefined>,
): Promise<Instantiation[]> {
  const all: Instantiation[] = [];
  for (const parent of parents)
    all.push(...(await instantiationsIn(await linksOf(parent), moduleName)));
  return uniqueBy(all, ({ site }) => `${site.at} ${site.path}`);
}

/** A parent whose own class is in doubt vouches for none. */
async function instantiationsIn(
  parent: ModuleLinks | undefined,
  moduleName: string,
): Promise<Instantiation[]> {
  // What a library's module holds is part of that instance.
  if (!parent?.scala) return parent?.named?.instances.map(({ site }) => ({ site })) ?? [];
  if (parent.rivals.length > 0) return [];
  const { scala, netlist, originals, program } = parent;
  const parts = [...netlist.cells.values()]
    .filter(({ module }) => module === moduleName)
    .flatMap((cell) => scala.wiring.owners.of(cell).map(({ part }) => part));
  const found: Instantiation[] = [];
  for (const { site, module: className } of new Set(parts)) {
    const original = site && originals.at(site.path);
    if (!site || !original) continue;
    const unit = await program.settled(() =>
      className === undefined ? undefined : program.find(className, 'class', scalaFileOf(original)),
    );
    found.push({ site, className, classPath: unit?.file.path });
  }
  return found;
}
