import { unpackInstances } from '../../hdl/skimming/instanceLines';
import type { GeneratedFile, PlacedModule } from '../../index/generatedFile';
import type { Module } from '../../index/locatorTable';
import { isScala } from '../../locators/fileKinds';
import type { Locator } from '../../locators/parseLine';
import { hashOf } from '../../support/cacheFolder';
import { getOrCreate, groupBy, keptFor, uniqueBy } from '../../support/collections';
import type { FirrtlModule } from '../modules/firrtlTwin';

const MOST_TWINS = 16;
const DEEPEST = 32;

const instancesIn = keptFor((file: GeneratedFile) => {
  const all = unpackInstances(file.table.packed.instances);
  return {
    byModule: groupBy(all, ({ module }) => module),
    byPlace: new Map(all.map((one) => [`${one.parent} ${one.name}`, one.module])),
  };
});

export function instanceNamesOf({ file, name }: PlacedModule): { parent: string; name: string }[] {
  return instancesIn(file).byModule.get(name) ?? [];
}

/** The module of an instance, as it was before equal ones were merged. */
export function twinOfInstance(
  { file, module }: FirrtlModule,
  instance: string,
): FirrtlModule | undefined {
  const child = file.moduleNamed(instancesIn(file).byPlace.get(`${module.name} ${instance}`) ?? '');
  return child && { file, module: child };
}

export function headerOf({ file, first }: Pick<PlacedModule, 'file' | 'first'>): Locator[] {
  return file.parse(first).locators.filter(({ path }) => isScala(path));
}

export function hasLocator({ file, module }: FirrtlModule, locator: Locator): boolean {
  const position = file.positionOf(locator);
  return (
    position !== undefined &&
    file.someLinesOf(position, module.first, module.last + 1, 1).length > 0
  );
}

const signatures = keptFor<GeneratedFile, Map<number, string>>(() => new Map());

/** Equal for modules that the same lines of Scala made. */
export function signatureOf({ file, module }: FirrtlModule): string {
  return getOrCreate(signatures(file), module.first, () => {
    const locators = new Set<string>();
    for (let line = module.first; line <= module.last; line++)
      locators.add(/@\[.*/.exec(file.line(line))?.[0] ?? '');
    return hashOf([...locators].join());
  });
}

/** The modules of the `.fir` that other lines of Scala made than `twin`, and that were merged with it. */
export function twinsMergedWith(twin: FirrtlModule, module: PlacedModule): FirrtlModule[] {
  const candidates =
    headerOf(module).length > 0 ? byFusedLocators(twin, module) : byInstances(twin.file, module);
  const others = candidates
    .filter((one) => one.module.first !== twin.module.first)
    .slice(0, MOST_TWINS);
  return others.length === 0 ? [] : uniqueBy([twin, ...others], signatureOf).slice(1);
}

const byHeader = keptFor((firrtl: GeneratedFile) =>
  groupBy(firrtl.modules(), ({ first }) => headerOf({ file: firrtl, first }).map(lineKey).join()),
);
const lineKey = ({ line, path }: Locator): string => `${line} ${path}`;

/** firtool keeps the locators of all that it merges, so one that `twin` lacks is another's. */
function byFusedLocators(twin: FirrtlModule, module: PlacedModule): FirrtlModule[] {
  const siblings = headerOf(module)
    .flatMap((locator) => byHeader(twin.file).get(lineKey(locator)) ?? [])
    .filter(({ first }) => first !== twin.module.first)
    .map((one): FirrtlModule => ({ file: twin.file, module: one }));
  const found: FirrtlModule[] = [];
  for (const locator of siblings.length > 0 ? distinctLocatorsIn(module.file, module) : []) {
    if ([twin, ...found].some((one) => hasLocator(one, locator))) continue;
    const holder = siblings.find((one) => hasLocator(one, locator));
    if (holder) found.push(holder);
  }
  return found;
}

function* distinctLocatorsIn(file: GeneratedFile, { first, last }: Module): Generator<Locator> {
  const { table, paths } = file;
  for (const [id, path] of paths.entries())
    for (let at = table.firstPosition(id); at < table.firstPosition(id + 1); at++)
      if (file.someLinesOf(at, first, last + 1, 1).length > 0)
        yield { ...table.position(at), path, start: 0, end: 0 };
}

/** Chisel 3 keeps only the first module's locators, but all of its Verilog is in one file. */
function byInstances(firrtl: GeneratedFile, { file, name }: PlacedModule): FirrtlModule[] {
  const known = new Map<string, FirrtlModule[]>();
  const twinsOf = (own: string, depth: number): FirrtlModule[] =>
    getOrCreate(known, own, () => {
      const module = firrtl.moduleNamed(own);
      const holders = depth < DEEPEST ? (instancesIn(file).byModule.get(own) ?? []) : [];
      const held = holders.flatMap((one) =>
        twinsOf(one.parent, depth + 1).flatMap((parent) => twinOfInstance(parent, one.name) ?? []),
      );
      return uniqueBy(
        [...(module ? [{ file: firrtl, module }] : []), ...held],
        (one) => one.module.first,
      );
    });
  return twinsOf(name, 0);
}
