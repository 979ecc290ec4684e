import { withoutComment } from '../hdl/lines';
import type { Instance } from '../hdl/skimming/syntax';
import { syntaxOf } from '../hdl/skimming/syntaxes';
import { isCompilers } from '../hdl/verilog/netlist';
import type { GeneratedFile, PlacedModule } from '../index/generatedFile';
import { linkingOf } from '../links/modules/recognising';
import { today } from '../links/program/originals';
import { CHISEL_CONVENTIONS } from '../scala/chisel/conventions';
import type { Target } from '../sources/placing/placement';
import { getOrCreate } from '../support/collections';
import type { Workspace } from '../workspace';
import { hierarchyOf } from './signals/hierarchy';
import type { LinkedLines } from './sourceLinks';

/** The lines of one generated file that came from some source lines; with each, whether in doubt. */
export interface FileLines {
  readonly file: GeneratedFile;
  readonly lines: ReadonlyMap<number, boolean>;
  /** The links behind those that no comment has. */
  readonly linked?: readonly LinkedLines[];
  /** Its modules were compared with the Scala, so `linked` has every line whose best source was asked about. */
  readonly isCompared?: boolean;
  /** The lines are those of a library's modules. */
  readonly isLibrarys?: boolean;
}

/** A library's SoC may hang from one call. Past this many lines, the rest is left out. */
const MOST_LINES = 5000;
const MOST_PIN_LINES = 500;

/** The lines of the library's modules that some lines of a source made, given the instances among the lines that they became. */
export async function libraryLinesUnder(
  workspace: Workspace,
  found: readonly FileLines[],
  isWanted: (target: Target) => boolean,
): Promise<FileLines[]> {
  const verilog = found.filter(({ file }) => linkingOf(file));
  const instances = verilog.flatMap(({ file, lines }) =>
    [...lines.keys()].flatMap((line) => {
      const instance = instanceOn(file, line);
      return instance ? { file, name: instance.module } : [];
    }),
  );
  const byFile = new Map<GeneratedFile, Map<number, boolean>>();
  const linesIn = (file: GeneratedFile): Map<number, boolean> =>
    getOrCreate(byFile, file, () => new Map<number, boolean>());
  const seen = new Set<PlacedModule>();
  let room = MOST_LINES;
  for (const { file: parent, name } of instances) {
    const module = hierarchyOf(workspace, 'verilog').nearest(name, parent);
    if (!module || module.last - module.first > room || seen.size === seen.add(module).size)
      continue;
    const { file } = module;
    const links = await workspace.linker.libraryLinksOf(module);
    const maker = (await links?.parts.makers?.())?.find(({ original, site }) =>
      isWanted(today(original, site.at)),
    );
    if (!links || !maker) continue;
    room -= module.last - module.first;
    const lines = linesIn(file);
    const items = links.netlist.items.filter((item) => !isCompilers(item));
    const known = found.find((one) => one.file === file)?.lines;
    for (const { first } of [module, ...items])
      if (!known?.has(first)) lines.set(first, maker.doubt !== undefined);
    for (const cell of links.netlist.cells.values()) instances.push({ file, name: cell.module });
  }
  for (const module of memoriesAccessedIn(workspace, verilog)) {
    const { links } = (await workspace.linker.moduleAt(module.file, module.first)) ?? {};
    const known = found.find((one) => one.file === module.file)?.lines;
    for (const item of links?.netlist.items ?? []) {
      if (known?.has(item.first)) continue;
      const { best = [] } = (await links?.linksOf(item)) ?? {};
      if (best.some(({ original, site }) => original && isWanted(today(original, site.at))))
        linesIn(module.file).set(item.first, false);
    }
  }
  return [...byFile].map(([file, lines]) => ({ file, lines, isLibrarys: true }));
}

/** The modules of the memories that have the pin of a read or a write among some lines. */
function memoriesAccessedIn(workspace: Workspace, found: readonly FileLines[]): Set<PlacedModule> {
  const pinOn = (text: string): string | undefined => /^\s*\.(\w+)/.exec(text)?.[1];
  const memories = new Set<PlacedModule>();
  for (const { file, lines } of found) {
    for (const line of lines.keys()) {
      if (!CHISEL_CONVENTIONS.accessOfPin(pinOn(file.line(line)) ?? '')) continue;
      let head = line;
      while (head > Math.max(0, line - MOST_PIN_LINES) && !instanceOn(file, head)) head--;
      const module = hierarchyOf(workspace, 'verilog').nearest(
        instanceOn(file, head)?.module ?? '',
        file,
      );
      if (module) memories.add(module);
    }
  }
  return memories;
}

function instanceOn(file: GeneratedFile, line: number): Instance | undefined {
  const text = file.line(line);
  return text.includes('(') ? syntaxOf('verilog').instanceIn(withoutComment(text)) : undefined;
}
