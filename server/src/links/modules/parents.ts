import { unpackInstances } from '../../hdl/skimming/instanceLines';
import type { GeneratedFile, PlacedModule } from '../../index/generatedFile';
import { languageOf } from '../../locators/fileKinds';
import type { SearchArea } from '../../sources/finding/searchArea';
import { getOrCreate, groupBy, keptFor } from '../../support/collections';
import type { LinkHost } from './fileContext';
import { linkingOf } from './recognising';

const MOST_PARENTS = 8;

const holdersIn = keptFor((file: GeneratedFile) =>
  groupBy(unpackInstances(file.table.packed.instances), ({ module }) => module),
);

/** By an instance's module, the files of a folder that hold one. */
type Holders = Map<string, GeneratedFile[]>;
const folders = new WeakMap<SearchArea, { version: number; holders: Promise<Holders> }>();

/** The modules that hold an instance of one: those of its own file, or else of the files beside it. */
export async function parentsOf(
  { file, name }: PlacedModule,
  host: LinkHost,
): Promise<PlacedModule[]> {
  const parents = parentsIn(file, name);
  if (parents.length > 0 || file.table.packed.moduleNames.length !== 1) return parents;
  const area = await host.areaOf(file.folder);
  let known = folders.get(area);
  if (known?.version !== host.generated.version) {
    folders.set(
      area,
      (known = { version: host.generated.version, holders: holdersAmong(area, host) }),
    );
  }
  const beside = (await known.holders).get(name) ?? [];
  return beside
    .flatMap((other) => (other.path === file.path ? [] : parentsIn(other, name)))
    .slice(0, MOST_PARENTS);
}

async function holdersAmong(
  { trees, folder }: SearchArea,
  { generated }: LinkHost,
): Promise<Holders> {
  const holders: Holders = new Map();
  const paths = trees
    .flatMap((tree) => tree.filesIn(folder))
    .filter((one) => languageOf(one) === 'verilog');
  for (const path of paths.sort()) {
    const file = await generated.find(path);
    for (const name of file && linkingOf(file) ? holdersIn(file).keys() : [])
      if (file) getOrCreate(holders, name, (): GeneratedFile[] => []).push(file);
  }
  return holders;
}

function parentsIn(file: GeneratedFile, name: string): PlacedModule[] {
  const names = new Set(
    holdersIn(file)
      .get(name)
      ?.map(({ parent }) => parent),
  );
  return [...names].slice(0, MOST_PARENTS).flatMap((parent) => {
    const module = file.moduleNamed(parent);
    return module ? { ...module, file } : [];
  });
}
