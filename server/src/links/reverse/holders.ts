import { unpackInstances, type HeldInstance } from '../../hdl/skimming/instanceLines';
import type { FileTree } from '../../index/fileTree';
import type { GeneratedFile, PlacedModule } from '../../index/generatedFile';
import { instanceNames } from '../../scala/syntax/sections';
import type { SourceStore } from '../../sources/texts/sourceStore';
import { getOrCreate } from '../../support/collections';
import type { DefinitionIndex } from '../program/definitionIndex';
import { scalaFileOf } from '../program/originals';

/** A text that may bind diplomatic nodes. */
export const BINDS_NODES = /^(?=[^]*(?:[nN]ode\b|LazyModule|\bcouple))[^]*?:\*?=/;
/** An edge's pins are also on the instances around its node's. */
const LEVELS_UP = 3;

/** The names of the instances that a definition makes for a framework, or whose nodes it binds. */
export async function instancesNamedIn(
  text: string,
  definitions: DefinitionIndex,
  trees: readonly FileTree[],
  sources: SourceStore,
): Promise<Set<string>> {
  if (!/LazyModule|[nN]ode\b|\bcouple/.test(text)) return new Set();
  const bound = text
    .split('\n')
    .filter((line) => /:\*?=/.test(line) && !/\.(?:io|bits|valid|ready)\b/.test(line));
  const words = new Set(bound.join(' ').match(/\w+/g));
  const names = new Set([...instanceNames(text), ...words]);
  // `Buffer()` makes an instance within `object Buffer`.
  for (const word of [...words].filter((one) => /^[A-Z]/.test(one))) {
    for (const { path } of definitions.defining(word, trees)) {
      const source = await sources.load(path);
      if ('refusal' in source || !source.saved) continue;
      const { saved } = source;
      for (const { name, kind, start, end } of scalaFileOf({ source, text: saved }).sections)
        if (name === word && kind === 'object')
          instanceNames(saved.text.slice(start, end)).forEach((own) => names.add(own));
    }
  }
  return names;
}

/** The modules of some files that hold an instance of one of these names, and those around them. */
export function holdersOf(
  files: readonly GeneratedFile[],
  names: ReadonlySet<string>,
): PlacedModule[] {
  const all =
    names.size === 0
      ? []
      : files.flatMap((file) => instancesIn(file).map((instance) => ({ file, ...instance })));
  const holders = new Map<string, PlacedModule>();
  let held = all.filter(({ name }) => names.has(name.replace(/(?:_\d+)+$/, '')));
  for (let level = 0; level < LEVELS_UP; level++) {
    for (const { file, parent } of held) {
      const module = file.moduleNamed(parent);
      if (module) holders.set(`${parent} ${file.path}`, { ...module, file });
    }
    const parents = new Set(held.map(({ parent }) => parent));
    held = all.filter(({ module }) => parents.has(module));
  }
  return [...holders.values()];
}

const instances = new WeakMap<GeneratedFile, HeldInstance[]>();

function instancesIn(file: GeneratedFile): HeldInstance[] {
  return getOrCreate(instances, file, () => unpackInstances(file.table.packed.instances));
}
