import { syntaxOf } from '../../hdl/skimming/syntaxes';
import { KEYWORDS } from '../../hdl/skimming/verilog';
import type { GeneratedFile, PlacedModule } from '../../index/generatedFile';
import type { Module } from '../../index/locatorTable';
import { modulesListing, namesHolding, similarNames } from '../../index/nameLists';
import { mayBeGenerated } from '../../links/modules/recognising';
import { spellingsOf } from '../../reports/cellNames';
import type { SignalName } from '../../reports/signalName';
import { breathe } from '../../support/pacing';
import { outlineOf } from '../outlines';
import { Descent, type Reading } from './descent';
import type { Hierarchy } from './hierarchy';

const LOOKS_FOR_A_NAME = 50;

/** For a name without a path: the generated modules that declare it, in the likeliest spelling. */
export async function readingsAnywhere(
  hierarchy: Hierarchy,
  { parts, isSynthesised }: SignalName,
  most: number,
): Promise<Reading[]> {
  for (const name of new Set(spellingsOf(parts, false).map((spelling) => spelling.name))) {
    const modules = await hierarchy.generatedAmong(await declaring(hierarchy, name, most));
    const readings = modules.flatMap((module) =>
      new Descent(hierarchy, 'any', isSynthesised).from({ module }, parts),
    );
    if (readings.length > 0) return readings;
  }
  return [];
}

async function declaring(
  hierarchy: Hierarchy,
  name: string,
  most: number,
): Promise<PlacedModule[]> {
  const found = new Set(hierarchy.holding(name).slice(0, most));
  const bytes = Buffer.from(name);
  for (const file of hierarchy.files) {
    const listed = modulesListing(file.table.packed, bytes);
    const unlisted = declaringAmong(
      listed ? file.typedLines() : file.linesHolding(name),
      file,
      name,
    );
    for (const module of [...(listed ?? []).map((at) => file.moduleNumbered(at)), ...unlisted]) {
      const placed = hierarchy.named(module.name).find((one) => one.file === file);
      if (found.size >= most) return [...found];
      if (placed) found.add(placed);
    }
    await breathe();
  }
  return [...found];
}

function* declaringAmong(
  lines: Iterable<number>,
  file: GeneratedFile,
  name: string,
): Generator<Module> {
  const { declaredBy, codeOf } = syntaxOf(file.language);
  let last: Module | undefined;
  for (const line of lines) {
    const module = file.moduleAt(line);
    if (
      module &&
      module.first !== last?.first &&
      declaredBy(codeOf(file.line(line))).includes(name)
    )
      yield (last = module);
  }
}

/** From the tables that list them: the generated names that a misspelt one may mean, with many that it does not. */
export async function namesLike(hierarchy: Hierarchy, wanted: string): Promise<string[]> {
  const tables = hierarchy.files.filter(mayBeGenerated).map(({ table }) => table.packed);
  const listed = (await similarNames(tables, wanted)).filter(isName);
  return [...listed, ...hierarchy.instanceNames].filter((name) => name !== wanted);
}

/** For a name that is being typed without a path: some signals that begin with it or else hold it, each with a module that has it. */
export async function namesAnywhere(
  hierarchy: Hierarchy,
  typed: string,
  most: number,
): Promise<Map<string, string>> {
  const found = new Map<string, string>();
  const files = hierarchy.files.filter(mayBeGenerated);
  // `count` is also the second word of `writeCount`.
  const capitalised = typed.charAt(0).toUpperCase() + typed.slice(1);
  for (const part of [...new Set([`\n${typed}`, typed, capitalised])].map((text) =>
    Buffer.from(text),
  )) {
    // Builds of one design repeat their names.
    let looks = 0;
    for (const { table } of files) {
      for (const [name, module] of namesHolding(table.packed, part)) {
        if (found.size >= most || looks++ > most * LOOKS_FOR_A_NAME) break;
        if (!found.has(name) && isName(name) && (typed.startsWith('_') || !name.startsWith('_')))
          found.set(name, table.packed.moduleNames[module]);
      }
      if (found.size >= most || looks > most * LOOKS_FOR_A_NAME) break;
      await breathe();
    }
  }
  return found;
}

/** The modules' signals, from their tables where those list them as they are now. */
export function namesIn(modules: readonly PlacedModule[]): string[] {
  // Builds of one design often have the same list, which is then read once.
  const lists = new Set<string>();
  const unlisted = modules.flatMap((module) => {
    const list = module.file.namesIn(module)?.toString();
    if (list === undefined) return [...outlineOf(module.file, module).declarations.keys()];
    lists.add(list);
    return [];
  });
  return [...new Set([...lists].join('').split('\n'))].filter(isName).concat(unlisted);
}

function isName(word: string): boolean {
  return /^[A-Za-z_]/.test(word) && !KEYWORDS.has(word);
}
