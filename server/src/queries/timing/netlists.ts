import { readFile } from 'node:fs/promises';
import { statGenerated } from '../../index/byteSource';
import { extensionOf } from '../../locators/fileKinds';
import { VerilogNetlist, jsonNetlist, type GateNetlist } from '../../reports/timing/gateNetlist';
import type { Stage } from '../../reports/timing/timingPath';
import { decodeText } from '../../support/encoding';
import { InputError, reasonOf } from '../../support/errors';
import { linesIn } from '../../support/streams';

const LARGEST_JSON_BYTES = 400 * 1024 * 1024;

export async function readGateNetlist(path: string): Promise<GateNetlist> {
  if (extensionOf(path) === 'json') return readJson(path);
  const netlist = new VerilogNetlist();
  for await (const lines of linesIn(path, 'a netlist'))
    for (const line of lines) netlist.read(line);
  if (netlist.isEmpty) throw new InputError(`${path} has no cells, so it is no netlist in Verilog`);
  return netlist;
}

async function readJson(path: string): Promise<GateNetlist> {
  try {
    const stats = statGenerated(path);
    if (stats.size > LARGEST_JSON_BYTES) throw new Error('it is above the limit of 400 MiB');
    const netlist = jsonNetlist(JSON.parse(decodeText(await readFile(path))));
    if (!netlist) throw new Error("it has no top module with cells, as Yosys's JSON has");
    return netlist;
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${reasonOf(error)}`);
  }
}

/** Every netlist of Yosys's has a `_431_`, so another run's would name the wrong registers. */
export function requireSameRun(netlist: GateNetlist, stages: readonly Stage[]): void {
  // Placement changes a cell's strength, which ends its type's name.
  const family = (type: string): string => type.replace(/(?:_|[xX]p?)\d\w*$/, '');
  for (const { cell, cellType } of stages) {
    const type = cell === undefined ? undefined : netlist.cell(cell)?.type;
    if (type !== undefined && cellType !== undefined && family(type) !== family(cellType))
      throw new InputError(
        `the netlist is not the report's: its ${cell} is a ${type}, and the report's a ${cellType}`,
      );
  }
}
