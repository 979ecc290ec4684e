import { generatorIn, type Generator } from '../../hdl/generators';
import { withoutComment } from '../../hdl/lines';
import type { GeneratedFile } from '../../index/generatedFile';
import type { Module } from '../../index/locatorTable';
import { Style } from '../../locators/entries';
import { isScala } from '../../locators/fileKinds';

/** What shows a module's class: Chisel's locators, or names alone. */
export type Linking = 'locators' | 'names';

const SAMPLED_MODULES = 20;

function hasScalaLocators({ table, paths }: GeneratedFile, style: Style): boolean {
  return paths.some(
    (path, id) => isScala(path) && table.position(table.firstPosition(id)).style === style,
  );
}

/** Absent where the file does not say. */
export function generatorOf(file: GeneratedFile): Generator | undefined {
  const named = generatorIn(file.table.packed.banner);
  return named ?? (hasScalaLocators(file, Style.Spinal) ? 'spinal' : undefined);
}

const known = new WeakMap<GeneratedFile, Linking | undefined>();

/** Absent for FIRRTL, whose lines each have their own statement's locator, and for other tools' output. */
export function linkingOf(file: GeneratedFile): Linking | undefined {
  if (!known.has(file)) known.set(file, file.language === 'verilog' ? decide(file) : undefined);
  return known.get(file);
}

function decide(file: GeneratedFile): Linking | undefined {
  const generator = generatorOf(file);
  if (generator === 'spinal') return 'names';
  if (hasScalaLocators(file, Style.Plain)) return 'locators';
  // firtool names its own input where Chisel gave it no place.
  if (file.paths.some((path) => path !== '<stdin>')) return undefined;
  // Chisel 3 has no banner, and a script may have put a licence in firtool's place.
  const sample = generator ? [] : file.modules().slice(0, SAMPLED_MODULES);
  return generator || sample.some((module) => hasGeneratedHeader(file, module))
    ? 'names'
    : undefined;
}

/** Generators write no parameters, and declare each port in the header, on a line of its own. */
function hasGeneratedHeader(file: GeneratedFile, { first, last }: Module): boolean {
  if (first === last) return false;
  const [head, port] = [first, first + 1].map((line) => file.line(line));
  return (
    /^module [\w$]+ ?\(\s*$/.test(withoutComment(head)) &&
    /^ {2}(?:input|output|inout) [^,/]*,?\s*$/.test(port)
  );
}

/** What Chisel's compilers never write. */
const HAND_WRITTEN = /^\s*(?:output\s+(?:reg|logic)|localparam|parameter|case ?\(|always @\(\*\))/;

/** Absent for a module that was written by hand, as a black box in a generated file is. */
export function generatorOfModule(file: GeneratedFile, module: Module): Generator | undefined {
  const [named, head] = [generatorOf(file), withoutComment(file.line(module.first))];
  if (
    head.includes('#') ||
    file
      .line(module.first + 1)
      .trimStart()
      .startsWith('#')
  )
    return undefined;
  if (named) return named;
  if (!hasGeneratedHeader(file, module)) return undefined;
  if (head.endsWith(' (')) return 'spinal';
  for (let line = module.first; line <= module.last; line++)
    if (HAND_WRITTEN.test(file.line(line))) return undefined;
  return 'chisel';
}

/** A generator's output, for all that can be told without reading any Scala. */
export function isSurelyGenerated(file: GeneratedFile): boolean {
  return file.locatorCount > 0 || generatorOf(file) !== undefined;
}

export function mayBeGenerated(file: GeneratedFile): boolean {
  return isSurelyGenerated(file) || linkingOf(file) === 'names';
}
