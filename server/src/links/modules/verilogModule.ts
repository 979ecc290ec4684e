import type { Conventions } from '../../hdl/conventions';
import type { Generator } from '../../hdl/generators';
import type { Netlist } from '../../hdl/verilog/netlist';
import { readNetlist } from '../../hdl/verilog/readNetlist';
import { NAMED_CONSTANT, Tokens } from '../../hdl/verilog/tokens';
import type { GeneratedFile } from '../../index/generatedFile';
import type { Module } from '../../index/locatorTable';
import { conventionsOf } from '../../scala/libraries';
import { getOrCreate } from '../../support/collections';
import { breathe } from '../../support/pacing';
import { Logic } from '../logic/logic';
import { TableReads } from '../logic/tableReads';
import type { Originals } from '../program/originals';
import { Comments } from './comments';

const LINES_IN_A_BREATH = 64;

/** All that is read from a module's own lines. Each design is compared with this. */
export interface VerilogModule {
  readonly netlist: Netlist;
  readonly logic: Logic;
  readonly tableReads: TableReads;
  readonly comments: Comments;
  readonly conventions: Conventions;
  /** Whether the generator made a name up, for an expression or for a signal that the Scala does not name. */
  readonly isTemporary: (name: string) => boolean;
}

const preambles = new WeakMap<GeneratedFile, string[]>();

function constantsAbove(file: GeneratedFile): string[] {
  return getOrCreate(preambles, file, () => {
    const length = file.table.packed.moduleNames.length > 0 ? file.moduleNumbered(0).first : 0;
    return Array.from({ length }, (_, line) => file.line(line)).filter((text) =>
      NAMED_CONSTANT.test(text),
    );
  });
}

export async function readVerilog(
  file: GeneratedFile,
  module: Module,
  originals: Originals,
  generator?: Generator,
): Promise<VerilogModule> {
  const tokens = new Tokens();
  for (const line of generator === 'spinal' ? constantsAbove(file) : []) tokens.add(line, 0);
  for (let line = module.first; line <= module.last; line++) {
    tokens.add(file.line(line), line);
    if (line % LINES_IN_A_BREATH === 0) await breathe();
  }
  const netlist = await readNetlist(tokens, breathe);
  const comments = new Comments(file, module, originals);
  const conventions = conventionsOf(generator, netlist);
  const { isTemporary } = conventions;
  const logic = new Logic(netlist);
  return {
    netlist,
    logic,
    tableReads: new TableReads(netlist, logic),
    comments,
    conventions,
    isTemporary,
  };
}
