import { parseModule, parsePorts, readPreamble } from '../../hdl/firrtl/circuit';
import { FirrtlDesign, type TypedModule } from '../../hdl/firrtl/design';
import type { ParsedModule } from '../../hdl/firrtl/tree';
import { Types, type Preamble } from '../../hdl/firrtl/types';
import type { Netlist } from '../../hdl/verilog/netlist';
import type { GeneratedFile } from '../../index/generatedFile';
import type { Module } from '../../index/locatorTable';
import { getOrCreate } from '../../support/collections';
import { breathe } from '../../support/pacing';
import type { FirrtlModule } from '../modules/firrtlTwin';
import { Inlining } from './inlining';

/** Also ends the reading of modules that hold each other. */
const DEEPEST_INLINING = 8;
const MOST_INLINED = 256;

const preambles = new WeakMap<GeneratedFile, Preamble>();

/** Reads a module of a `.fir`, with the modules that the Verilog shows to be inlined into it. */
export async function readFirrtlDesign(
  { file, module }: FirrtlModule,
  netlist: Netlist,
): Promise<FirrtlDesign> {
  const preamble = getOrCreate(preambles, file, () =>
    readPreamble(file, file.moduleNumbered(0).first),
  );
  const inlining = new Inlining(netlist);
  let room = MOST_INLINED;

  const read = async (own: Module, path: readonly string[]): Promise<TypedModule> => {
    const parsed = await parseModule(file, own, breathe);
    const flat = (name: string): string => [...path, name.replace(/^_/, '')].join('_');
    const names = new Set(
      parsed.statements.flatMap((one) => ('name' in one ? flat(one.name) : [])),
    );
    const inlined = new Map<string, TypedModule>();
    const children = new Map<string, ParsedModule>();
    for (const instance of parsed.statements.filter((one) => one.kind === 'instance')) {
      const child = file.moduleNamed(instance.module);
      if (!child || child.name === own.name) continue;
      if (!children.has(child.name))
        children.set(child.name, await parsePorts(file, child, breathe));
      const mayInline = path.length < DEEPEST_INLINING && room > 0;
      if (!mayInline || !inlining.has(flat(instance.name), (name) => names.has(name))) continue;
      room--;
      inlined.set(instance.name, await read(child, [...path, instance.name]));
    }
    const types = await Types.of([parsed, ...children.values()], preamble, breathe);
    return { module: parsed, types, inlined };
  };

  const design = new FirrtlDesign(file.path, ({ line, start, end }) =>
    file.line(line).slice(start, end),
  );
  await design.add(await read(module, []), breathe);
  return design;
}
