import { dirname } from 'node:path';
import type { GeneratedFile } from '../../index/generatedFile';
import type { GeneratedFiles } from '../../index/generatedFiles';
import type { Module } from '../../index/locatorTable';
import { languageOf } from '../../locators/fileKinds';
import type { SearchArea } from '../../sources/finding/searchArea';
import { getOrCreate } from '../../support/collections';
import { breathe } from '../../support/pacing';
import { linkingOf } from './recognising';

export interface Parent {
  readonly file: GeneratedFile;
  readonly module: Module;
}

const INSTANCE = /^ {2}([\w$]+) [\w$]+ \($/;
const MOST_PARENTS = 4;
const LINES_IN_A_BREATH = 1024;

const holders = new WeakMap<GeneratedFile, Promise<Map<string, Module[]>>>();

/** The modules that hold an instance of one: those of its own file, or else of the files beside it. */
export async function parentsOf(
  file: GeneratedFile,
  name: string,
  area: SearchArea,
  generated: GeneratedFiles,
): Promise<Parent[]> {
  const parentsIn = async (other: GeneratedFile): Promise<Parent[]> =>
    ((await getOrCreate(holders, other, () => holdersIn(other))).get(name) ?? []).map((module) => ({
      file: other,
      module,
    }));
  const parents = await parentsIn(file);
  const isSplit = parents.length === 0 && file.table.packed.moduleNames.length === 1;
  const beside = isSplit ? area.trees.flatMap((tree) => tree.filesIn(dirname(file.path))) : [];
  for (const path of beside.filter((one) => languageOf(one) === 'verilog').sort()) {
    if (parents.length >= MOST_PARENTS) break;
    const other = path === file.path ? undefined : await generated.find(path);
    if (other && linkingOf(other) === 'names') parents.push(...(await parentsIn(other)));
  }
  return parents.slice(0, MOST_PARENTS);
}

async function holdersIn(file: GeneratedFile): Promise<Map<string, Module[]>> {
  const byChild = new Map<string, Module[]>();
  for (const module of file.modules()) {
    for (let line = module.first + 1; line <= module.last; line++) {
      const child = INSTANCE.exec(file.line(line).trimEnd())?.[1];
      const known =
        child === undefined ? [module] : getOrCreate(byChild, child, (): Module[] => []);
      if (known.at(-1) !== module) known.push(module);
      if (line % LINES_IN_A_BREATH === 0) await breathe();
    }
  }
  return byChild;
}
