import { firstIndex } from '../support/collections';

/** A signal's bits as a number. Absent if any of them is `x` or `z`. */
export type Bits = bigint | undefined;

export interface Variable {
  /** Variables with the same value have the same. */
  readonly id: number;
  readonly width: number;
}

export interface WaveScope {
  /** With the scopes above it, between dots. */
  readonly path: string;
  readonly variables: Map<string, Variable>;
  readonly children: Map<string, WaveScope>;
}

/** Of one variable, in order. Each time is there once. */
export interface Changes {
  readonly times: number[];
  readonly values: Bits[];
}

/** A file's value changes, in stretches of time that can be read one by one. */
export interface Segments {
  readonly starts: readonly number[];
  /** Cheap, and never false for a segment that has any. */
  mayChange(segment: number, id: number): boolean;
  changesIn(segment: number, id: number): Changes;
}

export interface WaveFile {
  readonly root: WaveScope;
  readonly segments: Segments;
  readonly end: number;
  /** The unit of time is ten to this power, in seconds. */
  readonly exponent: number;
  /** Why it was not read to its end. Completes "The waveform …". */
  readonly fault?: string;
}

const MOST_KEPT_CHANGES = 400_000;
const CHANGES_OF_AN_ENTRY = 8;

export function addChange({ times, values }: Changes, time: number, bits: Bits): void {
  if (times.at(-1) === time) values[values.length - 1] = bits;
  else [times[times.length], values[values.length]] = [time, bits];
}

export function bitsOf(digits: string): Bits {
  return /^[01]+$/.test(digits) ? BigInt(`0b${digits}`) : undefined;
}

/** The values of a waveform at any time, in memory that does not grow with its changes. */
export class Wave {
  readonly root: WaveScope;
  readonly start: number;
  readonly end: number;
  readonly exponent: number;
  readonly fault?: string;
  private readonly segments: Segments;
  private readonly kept = new Map<string, Changes>();
  private keptChanges = 0;
  private reads?: Set<Variable>;

  constructor(file: WaveFile) {
    [this.root, this.segments, this.end, this.exponent, this.fault] = [
      file.root,
      file.segments,
      file.end,
      file.exponent,
      file.fault,
    ];
    this.start = file.segments.starts[0] ?? 0;
  }

  /** After all changes at that time. */
  valueAt(variable: Variable, time: number): Bits {
    this.reads?.add(variable);
    return this.lastRecord(variable, time)?.bits;
  }

  /** What some work gives, and the variables that it has read. */
  watching<T>(work: () => T): [result: T, read: Variable[]] {
    const reads = (this.reads = new Set<Variable>());
    try {
      return [work(), [...reads]];
    } finally {
      this.reads = undefined;
    }
  }

  /** The latest time, up to this one, at which the value became another. */
  changeUpTo(variable: Variable, time: number): number | undefined {
    for (let record = this.lastRecord(variable, time); record;) {
      const before = this.lastRecord(variable, record.time - 1);
      if (!before) return undefined;
      if (before.bits !== record.bits) return record.time;
      record = before;
    }
    return undefined;
  }

  changeAfter(variable: Variable, time: number): number | undefined {
    const now = this.valueAt(variable, time);
    for (
      let segment = Math.max(0, this.segmentAt(time));
      segment < this.segments.starts.length;
      segment++
    ) {
      if (!this.segments.mayChange(segment, variable.id)) continue;
      const { times, values } = this.changesIn(segment, variable.id);
      for (
        let at = firstIndex(0, times.length, (index) => times[index] > time);
        at < times.length;
        at++
      )
        if (values[at] !== now) return times[at] <= this.end ? times[at] : undefined;
    }
    return undefined;
  }

  riseUpTo(clock: Variable, time: number): number | undefined {
    let edge = this.changeUpTo(clock, time);
    while (edge !== undefined && this.valueAt(clock, edge) !== 1n)
      edge = this.changeUpTo(clock, edge - 1);
    return edge;
  }

  riseAfter(clock: Variable, time: number): number | undefined {
    let edge = this.changeAfter(clock, time);
    while (edge !== undefined && this.valueAt(clock, edge) !== 1n)
      edge = this.changeAfter(clock, edge);
    return edge;
  }

  private lastRecord({ id }: Variable, time: number): { time: number; bits: Bits } | undefined {
    for (let segment = this.segmentAt(time); segment >= 0; segment--) {
      if (!this.segments.mayChange(segment, id)) continue;
      const { times, values } = this.changesIn(segment, id);
      const at = firstIndex(0, times.length, (index) => times[index] > time) - 1;
      if (at >= 0) return { time: times[at], bits: values[at] };
    }
    return undefined;
  }

  private segmentAt(time: number): number {
    const { starts } = this.segments;
    return firstIndex(0, starts.length, (index) => starts[index] > time) - 1;
  }

  private changesIn(segment: number, id: number): Changes {
    const key = `${segment} ${id}`;
    const known = this.kept.get(key);
    if (known) return known;
    const changes = this.segments.changesIn(segment, id);
    for (const [oldest, { times }] of this.kept) {
      if (this.keptChanges <= MOST_KEPT_CHANGES) break;
      this.keptChanges -= CHANGES_OF_AN_ENTRY + times.length;
      this.kept.delete(oldest);
    }
    this.keptChanges += CHANGES_OF_AN_ENTRY + changes.times.length;
    this.kept.set(key, changes);
    return changes;
  }
}
