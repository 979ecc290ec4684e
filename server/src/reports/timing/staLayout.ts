// OpenSTA and OpenROAD; and PrimeTime and Design Compiler, which have the numbers after the name.

import {
  isNumber,
  MOST_TABLE_LINES,
  wordsOf,
  type Check,
  type PathReader,
  type PathSink,
  type Stage,
  type TimingPath,
} from './timingPath';

const END = /^\s*(Start|End)point: +(\S+)/;
const UNITS = /^\s*time +(1|10|100)([fpnu])s\s*$/;
const NANOSECONDS: Record<string, number> = { f: 1e-6, p: 1e-3, n: 1, u: 1e3 };
const PORT_TYPES = new Set(['in', 'out', 'inout']);

interface Open {
  readonly start: string;
  readonly line: number;
  end?: string;
  check: Check;
  readonly table: string[];
  hasArrived: boolean;
}

export class StaReader implements PathReader {
  private open?: Open;
  private unit = 1;

  /** The first path that the next one began in the middle of. */
  private broken?: number;

  constructor(private readonly sink: PathSink) {}

  read(text: string, line: number): boolean {
    const [, side, name] = (text.includes('point: ') && END.exec(text)) || [];
    if (side === 'Start') {
      this.broken ??= this.open?.line;
      this.open = { start: name, line, check: 'setup', table: [], hasArrived: false };
    }
    const { open } = this;
    if (!open) {
      const [, factor, prefix] = UNITS.exec(text) ?? [];
      if (prefix) this.unit = Number(factor) * NANOSECONDS[prefix];
      return false;
    }
    const slack = text.includes('slack') ? slackIn(text) : undefined;
    if (side === 'End') open.end = name;
    else if (slack !== undefined)
      this.close(open, slack, text.includes('VIOLATED') ? line : undefined);
    else if (open.hasArrived) {
      if (text.includes('Path is unconstrained')) this.close(open, null);
    } else if (text.includes('data arrival time')) open.hasArrived = true;
    else if (/^\s*Path Type: +min/.test(text)) open.check = 'hold';
    else if (open.table.length < MOST_TABLE_LINES) open.table.push(text);
    return true;
  }

  finish(): number | undefined {
    return this.broken ?? this.open?.line;
  }

  private close(
    { start, end, line, check, table }: Open,
    printed: number | null,
    verdictLine?: number,
  ): void {
    this.open = undefined;
    if (end === undefined) return void (this.broken ??= line);
    const { unit } = this;
    const slack = printed === null ? null : printed * unit;
    const isViolated = verdictLine !== undefined || (slack ?? 0) < 0;
    this.sink.emit(
      { check, slack, isViolated, start, end, line, table, layout: 'sta', unit },
      verdictLine,
    );
  }
}

/** Of `-0.30 slack (VIOLATED)`, or the same with its numbers behind. It is `null` for `INF`. */
function slackIn(text: string): number | null | undefined {
  const words = wordsOf(text.replace(/\([^()]*\)/g, ' '));
  const values = words.filter((word) => word !== 'slack');
  if (
    values.length !== words.length - 1 ||
    !values.every((word) => isNumber(word) || /^-?INF$/i.test(word))
  )
    return undefined;
  const value = values.findLast(isNumber);
  return value === undefined ? null : Number(value);
}

export function staStages({ table, start, unit }: TimingPath): Stage[] {
  const stages: Stage[] = [];
  for (const [at, text] of table.entries()) {
    const words = wordsOf(text);
    const typeAt = words.findIndex((word, index) => index > 0 && /^\(\S+\)$/.test(word));
    if (typeAt < 0) continue;
    const [name, type] = [words[typeAt - 1], words[typeAt].slice(1, -1)];
    const cell = PORT_TYPES.has(type)
      ? undefined
      : name.slice(0, Math.max(0, name.lastIndexOf('/')));
    // The clock's own way comes first.
    if (stages.length === 0 && name !== start && cell !== start) continue;
    const last = stages.at(-1);
    if (type === 'net') {
      if (last) last.net ??= name;
      continue;
    }
    // OpenSTA may have other columns after the name. Elsewhere, a long name pushes its numbers onto the next line.
    const printed =
      words.slice(0, typeAt - 1).findLast(isNumber) ??
      timeAmong(words.slice(typeAt + 1)) ??
      timeAmong(wordsOf(table[at + 1] ?? ''));
    const time = Number(printed) * unit;
    if (Number.isNaN(time) || cell === '') continue;
    // With input pins shown, a cell has two lines.
    if (cell !== undefined && last?.cell === cell && last.net === undefined) stages.pop();
    stages.push(
      cell === undefined ? { time, net: name } : { time, cell, cellType: type, pin: name },
    );
  }
  return stages;
}

/** PrimeTime may print a voltage or a location after the edge. */
function timeAmong(words: readonly string[]): string | undefined {
  const edge = words.findIndex((word) => word === 'r' || word === 'f');
  return words.slice(0, edge < 0 ? undefined : edge).findLast(isNumber);
}
