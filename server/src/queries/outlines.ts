import { outlineModule, type ModuleOutline } from '../hdl/skimming/moduleOutline';
import { verilog } from '../hdl/skimming/verilog';
import type { GeneratedFile, PlacedModule } from '../index/generatedFile';
import type { Module } from '../index/locatorTable';
import { getOrCreate } from '../support/collections';

const MOST_KEPT_LINES = 100_000;
/** Beyond these, reading the whole module once costs less than looking for each name. */
const MOST_SEARCHES = 32;
const MOST_LOOKS_AT_LIST = 2000;
const MOST_FOUND_SHARE = 1 / 4;

const EMPTY = outlineModule({ lineCount: 0, line: () => '' }, 'verilog', { first: 0, last: -1 });

interface Outlines {
  whole?: ModuleOutline;
  readonly byText: Map<string, ModuleOutline>;
  looksAtList: number;
}

/** Names are gathered on demand, for the modules that are asked about, so the index pays nothing. */
let kept = new WeakMap<GeneratedFile, Map<string, Outlines>>();
let keptLines = 0;

function keptOf(file: GeneratedFile, module: Module): Outlines {
  if (keptLines > MOST_KEPT_LINES) [kept, keptLines] = [new WeakMap(), 0];
  return getOrCreate(
    getOrCreate(kept, file, () => new Map<string, Outlines>()),
    `${module.first} ${file.edits?.editedLineCount}`,
    () => ({ byText: new Map(), looksAtList: 0 }),
  );
}

export function outlineOf(file: GeneratedFile, module: Module): ModuleOutline {
  const outlines = keptOf(file, module);
  // The largest module must fit, or it would be read again for every question.
  if (!outlines.whole) keptLines += Math.min(module.last - module.first, MOST_KEPT_LINES / 2);
  return (outlines.whole ??= outlineModule(file, file.language, module));
}

/** Whole for the signals, ports and instances whose names hold `text`; it may lack any other. */
export function outlineFor(module: PlacedModule, text: string): ModuleOutline {
  const { file } = module;
  const { whole, byText } = keptOf(file, module);
  const known = whole ?? byText.get(text);
  if (known) return known;
  // FIRRTL's names are not spelt as they are asked for.
  if (file.language !== 'verilog' || byText.size >= MOST_SEARCHES) return outlineOf(file, module);
  const lines = file
    .linesHolding(text, module)
    .filter((line) => verilog.codeOf(file.line(line)).includes(text));
  if (lines.length > MOST_FOUND_SHARE * (module.last - module.first))
    return outlineOf(file, module);
  keptLines += 1 + lines.length;
  return getOrCreate(byText, text, () => outlineModule(file, 'verilog', module, lines));
}

/** As `outlineFor`, but only for what the module declares under names that begin with `start`. */
export function outlineDeclaring(module: PlacedModule, start: string): ModuleOutline {
  const { file } = module;
  const outlines = keptOf(file, module);
  if (outlines.whole) return outlines.whole;
  const isAbsent =
    outlines.looksAtList++ < MOST_LOOKS_AT_LIST &&
    file.namesIn(module)?.includes(`\n${start}`) === false &&
    !file.table.packed.instances.includes(` ${start}`);
  return isAbsent ? EMPTY : outlineFor(module, start);
}
