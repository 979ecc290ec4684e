import type { Conventions } from '../hdl/conventions';
import type { Generator } from '../hdl/generators';
import type { Netlist } from '../hdl/verilog/netlist';
import { Chisel } from './chisel/chisel';
import { CHISEL_CONVENTIONS } from './chisel/conventions';
import type { HardwareLibrary } from './running/evaluator';
import type { ScalaFile } from './running/scope';
import { spinalConventions } from './spinal/conventions';
import { Spinal } from './spinal/spinal';

/** The library that a file's classes are written in. */
export function libraryOfFile({ imports }: ScalaFile, netlist?: Netlist): HardwareLibrary {
  return imports.some((path) => /^spinal\./.test(path))
    ? new Spinal([...(netlist?.cells.values() ?? [])])
    : new Chisel();
}

export function conventionsOf(generator: Generator | undefined, netlist: Netlist): Conventions {
  return generator === 'spinal' ? spinalConventions(netlist) : CHISEL_CONVENTIONS;
}
