// Questions to the lists that `DeclaredNames` packs. An SoC has a million names, so they stay bytes.

import { Byte } from '../locators/bytes';
import { breathe } from '../support/pacing';
import type { PackedTable } from './locatorTable';

const MOST_SIMILAR = 200;

function bytesOf({ names }: PackedTable): Buffer {
  return names ? Buffer.from(names.buffer, names.byteOffset, names.length) : Buffer.alloc(0);
}

/** The numbers of the modules that may declare a name. Absent where the file has no list. */
export function modulesListing(table: PackedTable, name: Buffer): number[] | undefined {
  const list = bytesOf(table);
  if (list.length === 0) return undefined;
  const numbers: number[] = [];
  let [module, nextMark] = [-1, 0];
  for (let at = list.indexOf(name); at >= 0; at = list.indexOf(name, at + 1)) {
    if (list[at - 1] !== Byte.Newline || list[at + name.length] !== Byte.Newline) continue;
    for (; (nextMark = list.indexOf(Byte.Nul, nextMark)) >= 0 && nextMark < at; nextMark++)
      module++;
    if (module >= 0) numbers.push(module);
    if (nextMark < 0) break;
    at = nextMark;
  }
  return numbers;
}

/** The names that the module of this number may declare, each between two newlines. Absent where the file has no list. */
export function namesListed(table: PackedTable, module: number): Buffer | undefined {
  const list = bytesOf(table);
  let mark = -1;
  for (let at = 0; at <= module; at++) if ((mark = list.indexOf(Byte.Nul, mark + 1)) < 0) return;
  const next = list.indexOf(Byte.Nul, mark + 1);
  return list.subarray(mark + 1, next < 0 ? list.length : next);
}

/** Two letters in a row, whatever their case. The newlines around a name count as letters. */
function pairOf(first: number, second: number): number {
  return ((first & 31) << 5) | (second & 31);
}

/** The names that share most pairs of letters with `wanted`: few enough to be compared closely. */
export async function similarNames(
  tables: readonly PackedTable[],
  wanted: string,
): Promise<string[]> {
  const search = new SimilarNames(Buffer.from(`\n${wanted}\n`));
  for (const table of tables) {
    search.read(bytesOf(table));
    await breathe();
  }
  return [...search.scores.keys()];
}

class SimilarNames {
  scores = new Map<string, number>();
  private readonly isWanted = new Uint8Array(1 << 10);
  private readonly pairs: number;
  private lowest = 0;

  constructor(wanted: Uint8Array) {
    this.pairs = wanted.length - 1;
    for (let at = 1; at < wanted.length; at++)
      this.isWanted[pairOf(wanted[at - 1], wanted[at])] = 1;
  }

  read(list: Buffer): void {
    const { isWanted, pairs } = this;
    const { length } = list;
    for (let start = 1, at = 1; at < length; start = ++at) {
      let before: number = Byte.Newline;
      let shared = 0;
      for (let byte = list[at]; byte !== Byte.Newline && at < length; byte = list[++at]) {
        shared += isWanted[pairOf(before, byte)];
        before = byte;
      }
      shared += isWanted[pairOf(before, Byte.Newline)];
      // Dice's coefficient, halved.
      const score = Math.min(shared, pairs) / (pairs + at - start + 1);
      if (score > this.lowest && list[start] !== Byte.Nul)
        this.add(list.toString('utf8', start, at), score);
    }
  }

  private add(name: string, score: number): void {
    if (this.scores.set(name, score).size <= 2 * MOST_SIMILAR) return;
    const best = [...this.scores].sort(([, a], [, b]) => b - a).slice(0, MOST_SIMILAR);
    this.scores = new Map(best);
    this.lowest = best[best.length - 1][1];
  }
}

/** The names that hold `part`, as it is spelt, each with the number of its module. */
export function* namesHolding(
  table: PackedTable,
  part: Buffer,
): Generator<[name: string, module: number]> {
  const list = bytesOf(table);
  let [module, nextMark] = [-1, list.indexOf(Byte.Nul)];
  for (let at = list.indexOf(part); at >= 0; at = list.indexOf(part, at)) {
    for (; nextMark >= 0 && nextMark < at; nextMark = list.indexOf(Byte.Nul, nextMark + 1))
      module++;
    const start = list.lastIndexOf(Byte.Newline, at) + 1;
    at = list.indexOf(Byte.Newline, at + 1);
    if (at < 0) return;
    if (module >= 0) yield [list.toString('utf8', start, at), module];
  }
}
