import type { IntList } from './intList';
import { layoutOf, PositionField, type PackedTable } from './locatorTable';
import { Slot, type PositionSet } from './positionSet';

export interface Collected {
  readonly positions: PositionSet;
  readonly uses: IntList;
  readonly modules: IntList;
  readonly checkpoints: IntList;
  readonly moduleNames: readonly string[];
}

type Facts = Pick<PackedTable, 'banner' | 'instances' | 'lineCount' | 'byteLength'> & {
  readonly names?: Uint8Array;
};

/** Sorts what a scan collected into the layout that `PackedTable` describes. */
export function packTable(
  { positions, uses, modules, checkpoints, moduleNames }: Collected,
  internedPaths: readonly string[],
  { names: listed, ...facts }: Facts,
): PackedTable {
  const records = positions.records.values;
  const paths = renumberPaths(records, positions.size, internedPaths);
  const order = sortedRecords(records, positions.size, paths.length);

  const positionCount = positions.size;
  const locatorCount = uses.length / 2;
  const layout = layoutOf({ paths, moduleNames, positionCount, locatorCount });
  const count = layout.checkpoints + checkpoints.length;
  const buffer = new ArrayBuffer(4 * count + (listed?.length ?? 0));
  const numbers = new Int32Array(buffer, 0, count);
  const names = listed && new Uint8Array(buffer, 4 * count);
  if (listed) names?.set(listed);
  for (let index = order.length - 1; index >= 0; index--)
    numbers[records[order[index] + Slot.Path]] = index;
  numbers.set(modules.view(), layout.modules);
  numbers.set(checkpoints.view(), layout.checkpoints);
  countUses(records, uses);
  writePositions(numbers, layout.positions, layout.uses, records, order);
  writeUses(numbers, records, uses);
  return { ...facts, paths, moduleNames, positionCount, locatorCount, numbers, names };
}

/** Gives the paths that this file has, and numbers them in the order of their first use. */
function renumberPaths(records: Int32Array, count: number, interned: readonly string[]): string[] {
  const paths: string[] = [];
  const ids = new Map<number, number>();
  for (let at = Slot.Path; at < count * Slot.Count; at += Slot.Count) {
    let id = ids.get(records[at]);
    if (id === undefined) ids.set(records[at], (id = paths.push(interned[records[at]]) - 1));
    records[at] = id;
  }
  return paths;
}

/** The offsets of the records, by path, line and column. */
function sortedRecords(records: Int32Array, count: number, pathCount: number): Float64Array {
  const order = new Float64Array(count);
  const end = count * Slot.Count;
  let [lines, columns] = [1, 2];
  for (let at = 0; at < end; at += Slot.Count) {
    lines = Math.max(lines, records[at + Slot.Line] + 1);
    columns = Math.max(columns, records[at + Slot.Column] + 2);
    order[at / Slot.Count] = at;
  }
  if (pathCount * lines * columns * end > Number.MAX_SAFE_INTEGER) {
    const compare = (a: number, b: number, slot: Slot): number =>
      records[a + slot] - records[b + slot];
    return order.sort(
      (a, b) => compare(a, b, Slot.Path) || compare(a, b, Slot.Line) || compare(a, b, Slot.Column),
    );
  }
  // Where all of it fits in one double, the sort needs no callback and is several times faster.
  for (let at = 0; at < end; at += Slot.Count) {
    const line = records[at + Slot.Path] * lines + records[at + Slot.Line];
    order[at / Slot.Count] += (line * columns + records[at + Slot.Column] + 1) * end;
  }
  order.sort();
  for (let index = 0; index < count; index++) order[index] %= end;
  return order;
}

function countUses(records: Int32Array, { values, length }: IntList): void {
  for (let at = 0; at < length; at += 2) records[values[at] * Slot.Count + Slot.UseCount]++;
}

/** Leaves in each record's `LastUse` the index at which its first use belongs. */
function writePositions(
  numbers: Int32Array,
  at: number,
  usesAt: number,
  records: Int32Array,
  order: Float64Array,
): void {
  let firstUse = 0;
  for (let index = 0; index < order.length; index++) {
    const record = order[index] | 0;
    numbers[at + PositionField.Line] = records[record + Slot.Line];
    numbers[at + PositionField.Column] = records[record + Slot.Column];
    numbers[at + PositionField.StyleAndHint] = records[record + Slot.StyleAndHint];
    numbers[at + PositionField.FirstUse] = firstUse;
    records[record + Slot.LastUse] = usesAt + firstUse;
    firstUse += records[record + Slot.UseCount];
    at += PositionField.Count;
  }
}

function writeUses(numbers: Int32Array, records: Int32Array, { values, length }: IntList): void {
  for (let at = 0; at < length; at += 2) {
    numbers[records[values[at] * Slot.Count + Slot.LastUse]++] = values[at + 1];
  }
}
