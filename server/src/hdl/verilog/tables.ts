import type { NetTerm } from './expressions';
import type { Netlist, Write } from './netlist';
import { partsOf } from './termLayout';

/** firtool puts each row in braces of its own, unless all are constants. */
export function isTable({ nets }: Netlist, { target, value }: Write): boolean {
  if (value.kind !== 'operation' || value.operator !== 'concat') return false;
  const isRow = (row: NetTerm): boolean => row.kind === 'operation' && row.operator === 'concat';
  return nets.get(target)?.width === undefined || value.operands.every(isRow);
}

/** A table is written from its last row to its first. */
export function rowNumberOf(part: NetTerm, table: NetTerm): number | undefined {
  for (const [operation, place] of partsOf(table).around(part))
    if (operation === table) return operation.operands.length - 1 - place;
  return undefined;
}
