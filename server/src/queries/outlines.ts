import { outlineModule, type ModuleOutline } from '../hdl/moduleOutline';
import { verilog } from '../hdl/verilog';
import type { GeneratedFile } from '../index/generatedFile';
import type { Module } from '../index/locatorTable';
import { getOrCreate } from '../support/collections';

const MOST_KEPT_LINES = 100_000;
/** Beyond these, reading the whole module once costs less than searching it for each name. */
const MOST_SEARCHES = 32;
const MOST_FOUND_SHARE = 1 / 4;
const WHOLE = '';

/** Names are gathered on demand, for the modules that are asked about, so the index pays nothing. */
let kept = new WeakMap<GeneratedFile, Map<string, Map<string, ModuleOutline>>>();
let keptLines = 0;

function keptOf(file: GeneratedFile, module: Module): Map<string, ModuleOutline> {
  const modules = getOrCreate(kept, file, () => new Map<string, Map<string, ModuleOutline>>());
  return getOrCreate(modules, `${module.first} ${file.edits?.editedLineCount}`, () => new Map());
}

function read(
  file: GeneratedFile,
  module: Module,
  key: string,
  only?: readonly number[],
): ModuleOutline {
  if (keptLines > MOST_KEPT_LINES) [kept, keptLines] = [new WeakMap(), 0];
  keptLines += 1 + (only?.length ?? module.last - module.first);
  const outline = outlineModule(file, file.language, module, only);
  keptOf(file, module).set(key, outline);
  return outline;
}

export function outlineOf(file: GeneratedFile, module: Module): ModuleOutline {
  return keptOf(file, module).get(WHOLE) ?? read(file, module, WHOLE);
}

/** Whole for the signals, ports and instances whose names hold `text`; it may lack any other. */
export function outlineFor(
  module: Module & { readonly file: GeneratedFile },
  text: string,
): ModuleOutline {
  const { file } = module;
  const outlines = keptOf(file, module);
  const known = outlines.get(WHOLE) ?? outlines.get(text);
  if (known) return known;
  // FIRRTL's names are not spelt as they are asked for.
  if (file.language !== 'verilog' || outlines.size >= MOST_SEARCHES || text === WHOLE)
    return outlineOf(file, module);
  const lines = file
    .linesHolding(text, module)
    .filter((line) => verilog.codeOf(file.line(line)).includes(text));
  return lines.length > MOST_FOUND_SHARE * (module.last - module.first)
    ? outlineOf(file, module)
    : read(file, module, text, lines);
}
