import { HINT_BITS } from '../hdl/skimming/nameHints';
import { Column, type Style } from '../locators/entries';
import type { WrittenPosition } from '../locators/parseLine';
import { firstIndex } from '../support/collections';

export enum PositionField {
  Line,
  Column,
  StyleAndHint,
  FirstUse,
  Count,
}

export enum ModuleField {
  FirstLine,
  LastLine,
  Count,
}

/** An offset may pass 32 bits, so it is kept in two parts. */
enum CheckpointField {
  Line,
  OffsetHigh,
  OffsetLow,
  Count,
}
export const OFFSET_UNIT = 2 ** 30;

/**
 * One file's locators, ready to pass between threads. `numbers` holds, in order: each path's first
 * position; the distinct positions, by path, line and column; each position's uses, as ascending
 * generated lines; the modules; and the checkpoints from which any line can be found.
 */
export interface PackedTable {
  readonly paths: readonly string[];
  readonly moduleNames: readonly string[];
  /** As `InstanceLines` packs them. */
  readonly instances: string;
  /** The first line, where generators name themselves. */
  readonly banner: string;
  readonly lineCount: number;
  readonly byteLength: number;
  readonly positionCount: number;
  readonly locatorCount: number;
  readonly numbers: Int32Array<ArrayBuffer>;
  /** As `DeclaredNames` packs them, in the buffer of `numbers`. Absent unless they were asked for. */
  readonly names?: Uint8Array<ArrayBuffer>;
}

export function layoutOf(
  table: Pick<PackedTable, 'paths' | 'moduleNames' | 'positionCount' | 'locatorCount'>,
): Record<'positions' | 'uses' | 'modules' | 'checkpoints', number> {
  const positions = table.paths.length;
  const uses = positions + table.positionCount * PositionField.Count;
  const modules = uses + table.locatorCount;
  const checkpoints = modules + table.moduleNames.length * ModuleField.Count;
  return { positions, uses, modules, checkpoints };
}

export interface Module {
  readonly name: string;
  readonly first: number;
  readonly last: number;
}

export interface Block {
  readonly firstLine: number;
  readonly endLine: number;
  readonly start: number;
  readonly end: number;
}

export class LocatorTable {
  private readonly numbers: Int32Array;
  private readonly layout: ReturnType<typeof layoutOf>;

  constructor(readonly packed: PackedTable) {
    this.numbers = packed.numbers;
    this.layout = layoutOf(packed);
  }

  firstPosition(path: number): number {
    return path < this.packed.paths.length ? this.numbers[path] : this.packed.positionCount;
  }

  position(index: number): WrittenPosition {
    const column = this.field(index, PositionField.Column);
    return {
      line: this.field(index, PositionField.Line),
      column: column === Column.None ? null : column,
      style: (this.field(index, PositionField.StyleAndHint) >>> HINT_BITS) satisfies Style,
    };
  }

  hint(position: number): number {
    return this.field(position, PositionField.StyleAndHint) & ((1 << HINT_BITS) - 1);
  }

  find(path: number, { line, column }: WrittenPosition): number | undefined {
    const end = this.firstPosition(path + 1);
    const order = (index: number): number =>
      this.field(index, PositionField.Line) - line ||
      this.field(index, PositionField.Column) - (column ?? Column.None);
    const index = firstIndex(this.firstPosition(path), end, (at) => order(at) >= 0);
    return index < end && order(index) === 0 ? index : undefined;
  }

  /** A 52-bit hash of the positions from `first` up to `end`, with their styles and hints. */
  signature(first: number, end: number): number {
    let high = 1;
    let low = 1;
    for (let position = first; position < end; position++) {
      for (let field = 0; field < PositionField.FirstUse; field++) {
        const value = this.field(position, field);
        high = Math.imul(high ^ value, 0x9e3779b1);
        high ^= high >>> 15;
        low = Math.imul(low + value, 0x85ebca6b);
        low ^= low >>> 13;
      }
    }
    return (high >>> 12) * 2 ** 32 + (low >>> 0);
  }

  /** How many locators hold the positions from `first` up to `end`. */
  useCount(first: number, end: number): number {
    return this.firstUse(end) - this.firstUse(first);
  }

  uses(position: number): Int32Array {
    const start = this.layout.uses;
    return this.numbers.subarray(
      start + this.firstUse(position),
      start + this.firstUse(position + 1),
    );
  }

  module(index: number): Module {
    const at = this.layout.modules + index * ModuleField.Count;
    return {
      name: this.packed.moduleNames[index],
      first: this.numbers[at + ModuleField.FirstLine],
      last: this.numbers[at + ModuleField.LastLine],
    };
  }

  moduleAt(line: number): Module | undefined {
    const number = this.moduleNumberAt(line);
    return number === undefined ? undefined : this.module(number);
  }

  moduleNumberAt(line: number): number | undefined {
    const count = this.packed.moduleNames.length;
    const next = firstIndex(0, count, (index) => this.module(index).first > line);
    return next > 0 && line <= this.module(next - 1).last ? next - 1 : undefined;
  }

  /** The few kilobytes between the checkpoints around a line. */
  blockOfLine(line: number): Block {
    return this.blockBefore((index) => this.checkpointLine(index) > line);
  }

  blockOfOffset(offset: number): Block {
    return this.blockBefore((index) => this.checkpointOffset(index) > offset);
  }

  /** The last checkpoint marks the end of the file. */
  private blockBefore(isPast: (checkpoint: number) => boolean): Block {
    const count = (this.numbers.length - this.layout.checkpoints) / CheckpointField.Count;
    const next = firstIndex(1, count - 1, isPast);
    return {
      firstLine: this.checkpointLine(next - 1),
      endLine: this.checkpointLine(next),
      start: this.checkpointOffset(next - 1),
      end: this.checkpointOffset(next),
    };
  }

  private checkpointLine(index: number): number {
    return this.numbers[this.layout.checkpoints + index * CheckpointField.Count];
  }

  private checkpointOffset(index: number): number {
    const at = this.layout.checkpoints + index * CheckpointField.Count;
    const high = this.numbers[at + CheckpointField.OffsetHigh];
    return high * OFFSET_UNIT + this.numbers[at + CheckpointField.OffsetLow];
  }

  private firstUse(position: number): number {
    const isPastEnd = position === this.packed.positionCount;
    return isPastEnd ? this.packed.locatorCount : this.field(position, PositionField.FirstUse);
  }

  private field(position: number, field: PositionField): number {
    return this.numbers[this.layout.positions + position * PositionField.Count + field];
  }
}
