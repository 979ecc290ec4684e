import { outlineModule, type ModuleOutline } from '../hdl/moduleOutline';
import type { GeneratedFile } from '../index/generatedFile';
import type { Module } from '../index/locatorTable';
import { getOrCreate } from '../support/collections';

const MOST_KEPT_LINES = 200_000;

/** Names are gathered on demand, for the modules that are asked about, so the index pays nothing. */
let kept = new WeakMap<GeneratedFile, Map<string, ModuleOutline>>();
let keptLines = 0;

export function outlineOf(file: GeneratedFile, module: Module): ModuleOutline {
  const key = `${module.first} ${file.edits?.editedLineCount}`;
  const known = kept.get(file)?.get(key);
  if (known) return known;
  if (keptLines > MOST_KEPT_LINES) [kept, keptLines] = [new WeakMap(), 0];
  keptLines += module.last - module.first;
  const outline = outlineModule(file, file.language, module);
  getOrCreate(kept, file, () => new Map<string, ModuleOutline>()).set(key, outline);
  return outline;
}
