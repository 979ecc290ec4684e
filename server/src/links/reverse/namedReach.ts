import { parse } from 'node:path';
import type { GeneratedFile } from '../../index/generatedFile';
import type { Module } from '../../index/locatorTable';
import { getOrCreate } from '../../support/collections';
import { classNamesFor } from '../classes/classNames';
import { generatorOf } from '../modules/recognising';

interface Clues {
  /** Module numbers, by the classes that their names suggest. */
  readonly byClass: Map<string, number[]>;
  /** A line of each module that spells out a source's name, by that name. */
  readonly bySource: Map<string, number[]>;
}

const known = new WeakMap<GeneratedFile, Clues>();

/** The modules of a file without Chisel's locators that may lead to these classes, or to this source. */
export function namedModulesFor(
  file: GeneratedFile,
  classNames: ReadonlySet<string>,
  sourcePath: string,
): Module[] {
  const { byClass, bySource } = getOrCreate(known, file, () => cluesIn(file));
  const numbers = [...byClass].flatMap(([name, own]) => (classNames.has(name) ? own : []));
  const { name, base } = parse(sourcePath);
  // Searching all of firtool's output for an assertion's message would take too long.
  const texts = generatorOf(file) === 'spinal' ? [`_${name}_l`, `${base}:L`] : [];
  const lines = getOrCreate(bySource, base, () => texts.flatMap((text) => file.linesHolding(text)));
  const modules = numbers.length > 0 ? file.modules() : [];
  return [
    ...numbers.map((number) => modules[number]),
    ...lines.flatMap((line) => file.moduleAt(line) ?? []),
  ];
}

/** `Alu` and `Alu_1`. */
export function modulesCalled(file: GeneratedFile, className: string): Module[] {
  return file.table.packed.moduleNames.flatMap((name, number) =>
    name.startsWith(className) && /^(?:_\d+)?$/.test(name.slice(className.length))
      ? file.moduleNumbered(number)
      : [],
  );
}

export function hasModuleFor(file: GeneratedFile, className: string): boolean {
  return getOrCreate(known, file, () => cluesIn(file)).byClass.has(className);
}

function cluesIn({ table }: GeneratedFile): Clues {
  const byClass = new Map<string, number[]>();
  table.packed.moduleNames.forEach((moduleName, number) => {
    for (const name of classNamesFor(moduleName))
      getOrCreate(byClass, name, (): number[] => []).push(number);
  });
  return { byClass, bySource: new Map() };
}
