import { unpackInstances, type HeldInstance } from '../../hdl/skimming/instanceLines';
import type { GeneratedFile, PlacedModule } from '../../index/generatedFile';
import { languageOf } from '../../locators/fileKinds';
import { getOrCreate, groupBy } from '../../support/collections';
import type { LinkHost } from './fileContext';
import { linkingOf } from './recognising';

const MOST_PARENTS = 8;

const holders = new WeakMap<GeneratedFile, Map<string, HeldInstance[]>>();

/** The modules that hold an instance of one: those of its own file, or else of the files beside it. */
export async function parentsOf(
  { file, name }: PlacedModule,
  host: LinkHost,
): Promise<PlacedModule[]> {
  const parents = parentsIn(file, name);
  const isSplit = parents.length === 0 && file.table.packed.moduleNames.length === 1;
  const beside = isSplit
    ? (await host.areaOf(file.folder)).trees.flatMap((tree) => tree.filesIn(file.folder))
    : [];
  for (const path of beside.filter((one) => languageOf(one) === 'verilog').sort()) {
    if (parents.length >= MOST_PARENTS) break;
    const other = path === file.path ? undefined : await host.generated.find(path);
    if (other && linkingOf(other)) parents.push(...parentsIn(other, name));
  }
  return parents.slice(0, MOST_PARENTS);
}

function parentsIn(file: GeneratedFile, name: string): PlacedModule[] {
  const byModule = getOrCreate(holders, file, () =>
    groupBy(unpackInstances(file.table.packed.instances), ({ module }) => module),
  );
  const names = new Set(byModule.get(name)?.map(({ parent }) => parent));
  return [...names].slice(0, MOST_PARENTS).flatMap((parent) => {
    const module = file.moduleNamed(parent);
    return module ? { ...module, file } : [];
  });
}
