import type { Bytes } from './fileBytes';
import { Cursor } from './fstCursor';
import { damaged, inflate, unpackFastLz, unpackLz4 } from './unpack';
import { addChange, bitsOf, type Changes } from './wave';

const LONGEST_HEAD = 64;
const TIMES_IN_A_PART = 128;
const MOST_PARTS = 1024;
const TAIL_BYTES = 24;
const MOST_PACKED_BYTES = 256 * 1024 * 1024;
const UNPACKERS: Record<string, typeof inflate> = { '4': unpackLz4, F: unpackFastLz };
/** Later writers give signed numbers in the table of chains. */
export const NEWEST_CHANGES = 8;

/** Where a block's content lies in the file. */
export interface Extent {
  readonly type: number;
  readonly start: number;
  readonly end: number;
}

/** One signal's changes in a block, with the place and the time's index at which each part starts. */
export interface Chain {
  readonly data: Buffer;
  readonly offsets: Uint32Array;
  readonly indices: Uint32Array;
}

const NO_CHAIN: Chain = {
  data: Buffer.alloc(0),
  offsets: new Uint32Array(),
  indices: new Uint32Array(),
};

/** How many times further on a change is than the one before. */
function stepOf(head: number, width: number): number {
  return Math.floor(head / (width > 1 ? 2 : head % 2 === 0 ? 4 : 16));
}

function maybeInflated(packed: Buffer, size: number): Buffer {
  return packed.length === size ? packed : inflate(packed, size);
}

/** One block of changes: a chain for each signal, with a table of those and one of times at its end. */
export class FstBlock {
  readonly startTime: number;
  readonly endTime: number;
  private readonly frame: { start: number; length: number; size: number };
  private readonly chainsStart: number;
  private readonly unpack: typeof inflate;
  private readonly timeTable: { start: number; length: number; size: number };
  private times?: Float64Array;
  /** Where each signal's chain starts and ends, counted from `chainsStart`. */
  private chains?: Uint32Array;

  constructor(
    private readonly bytes: Bytes,
    private readonly extent: Extent,
    private readonly signalCount: number,
  ) {
    const head = new Cursor(bytes.read(extent.start, LONGEST_HEAD));
    [this.startTime, this.endTime] = [head.long(), head.long()];
    head.long();
    const [size, length] = [head.number(), head.number(), head.number()];
    this.frame = { start: extent.start + head.at, length, size };
    const afterFrame = new Cursor(
      this.read(
        this.frame.start + length,
        Math.min(LONGEST_HEAD, extent.end - this.frame.start - length),
      ),
    );
    afterFrame.number();
    this.chainsStart = this.frame.start + length + afterFrame.at;
    this.unpack = UNPACKERS[String.fromCharCode(afterFrame.byte())] ?? inflate;
    const tail = new Cursor(this.read(extent.end - TAIL_BYTES, TAIL_BYTES));
    const [timesSize, timesLength] = [tail.long(), tail.long()];
    this.timeTable = {
      start: extent.end - TAIL_BYTES - timesLength,
      length: timesLength,
      size: timesSize,
    };
  }

  /** Gives back the memory of its tables. */
  forget(): void {
    this.times = this.chains = undefined;
  }

  /** Each signal's digits at the block's start, one after another. */
  firstValues(): Buffer {
    return maybeInflated(this.read(this.frame.start, this.frame.length), this.frame.size);
  }

  /** A block may hold a million times, of which a question needs a few, so it is read in parts. */
  partStarts(limit: number): number[] {
    const span = Math.max(0, Math.min(this.endTime, limit) - this.startTime);
    const count = Math.max(
      1,
      Math.min(MOST_PARTS, span, Math.ceil(this.timeTable.size / TIMES_IN_A_PART)),
    );
    return Array.from(
      { length: count },
      (_, part) => this.startTime + Math.floor((span * part) / count),
    );
  }

  chainOf(id: number, width: number, partStarts: readonly number[]): Chain {
    const [start, end] = (this.chains ??= this.readChains()).subarray(2 * id, 2 * id + 2);
    if (!start) return NO_CHAIN;
    const packed = new Cursor(this.read(this.chainsStart + start, end - start));
    const size = packed.number();
    const data = size === 0 ? packed.take() : this.unpack(packed.take(), size);
    const times = (this.times ??= this.readTimes());
    const [offsets, indices] = [0, 1].map(() => new Uint32Array(partStarts.length + 1));
    const cursor = new Cursor(data);
    let part = 1;
    for (let index = 0; !cursor.isAtEnd;) {
      const [at, head] = [cursor.at, cursor.number()];
      const next = index + stepOf(head, width);
      if (next >= times.length) throw damaged();
      for (; part < partStarts.length && times[next] >= partStarts[part]; part++)
        [offsets[part], indices[part]] = [at, index];
      if (width > 1) cursor.at += head % 2 === 0 ? Math.ceil(width / 8) : width;
      index = next;
    }
    return { data, offsets: offsets.fill(data.length, part), indices };
  }

  addChanges(
    changes: Changes,
    { data, offsets, indices }: Chain,
    part: number,
    width: number,
  ): void {
    const cursor = new Cursor(data.subarray(offsets[part], offsets[part + 1]));
    for (let index = indices[part]; !cursor.isAtEnd;) {
      const head = cursor.number();
      const isBinary = head % 2 === 0;
      let bits: bigint | undefined;
      if (width === 1) bits = isBinary ? BigInt((head / 2) % 2) : undefined;
      else if (!isBinary) bits = bitsOf(cursor.take(width).toString('latin1'));
      else
        bits =
          BigInt(`0x${cursor.take(Math.ceil(width / 8)).toString('hex')}`) >> BigInt(-width & 7);
      addChange(changes, (this.times ??= this.readTimes())[(index += stepOf(head, width))], bits);
    }
  }

  private read(start: number, length: number): Buffer {
    if (!(
      start >= this.extent.start &&
      length >= 0 &&
      length <= MOST_PACKED_BYTES &&
      start + length <= this.extent.end
    ))
      throw damaged();
    return this.bytes.read(start, length);
  }

  private readTimes(): Float64Array {
    const { start, length, size } = this.timeTable;
    const steps = maybeInflated(this.read(start, length), size);
    const times = new Float64Array(steps.reduce((sum, byte) => sum + Number(byte < 128), 0));
    const cursor = new Cursor(steps);
    for (let at = 0, time = 0; at < times.length; at++) times[at] = time += cursor.number();
    return times;
  }

  private readChains(): Uint32Array {
    const length = new Cursor(this.read(this.timeTable.start - 8, 8)).long();
    const tableStart = this.timeTable.start - 8 - length;
    const table = new Cursor(this.read(tableStart, length));
    const chains = new Uint32Array(2 * this.signalCount);
    /** Signals that change alike share the chain of the first. */
    const aliases: [id: number, first: number][] = [];
    let [id, offset, last, alias] = [0, 0, -1, 0];
    const begin = (step: number): void => {
      chains[2 * id] = offset += step;
      if (last >= 0) chains[2 * last + 1] = offset;
      last = id++;
    };
    while (!table.isAtEnd && id < this.signalCount) {
      const isOdd = table.peek() % 2 === 1;
      const value = Math.floor(table.number(isOdd && this.extent.type === NEWEST_CHANGES) / 2);
      if (isOdd && value > 0) begin(value);
      else if (isOdd) aliases.push([id++, (alias = value < 0 ? -value - 1 : alias)]);
      else if (value > 0) id += value;
      else aliases.push([id++, table.number() - 1]);
    }
    if (last >= 0) chains[2 * last + 1] = tableStart - this.chainsStart;
    for (const [own, first] of aliases)
      if (first >= 0 && first < own) chains.copyWithin(2 * own, 2 * first, 2 * first + 2);
    return chains;
  }
}
