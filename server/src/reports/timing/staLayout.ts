// OpenSTA and OpenROAD; and PrimeTime and Design Compiler, which have the numbers after the name.

import {
  MOST_TABLE_LINES,
  type Check,
  type PathReader,
  type Stage,
  type TimingPath,
} from './timingPath';

const END = /^\s*(Start|End)point: +(\S+)/;
const NUMBER = /(?<![\w.])-?\d+\.\d+|(?<![\w.])-?\d+(?![\w.])/g;
const SLACK = /^\s*(?:(-?[\d.]+) +)?slack(?: \([^)]*\))?(?: +(-?[\d.]+))?\s*$/;
const UNITS = /^\s*time +1([pnu])s\s*$/;
const NANOSECONDS: Record<string, number> = { p: 1e-3, n: 1, u: 1e3 };
const POINT = /(\S+) \((\S+)\)/;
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

  constructor(private readonly emit: (path: TimingPath) => void) {}

  read(text: string, line: number): boolean {
    const [, side, name] = (text.includes('point: ') && END.exec(text)) || [];
    if (side === 'Start')
      this.open = { start: name, line, check: 'setup', table: [], hasArrived: false };
    const { open } = this;
    if (!open) {
      this.unit = NANOSECONDS[UNITS.exec(text)?.[1] ?? ''] ?? this.unit;
      return false;
    }
    if (side === 'End') open.end = name;
    else if (text.includes('slack') && SLACK.test(text))
      this.close(open, Number(text.match(NUMBER)?.[0]) * this.unit);
    else if (open.hasArrived) {
      if (text.includes('Path is unconstrained')) this.close(open, NaN);
    } else if (text.includes('data arrival time')) open.hasArrived = true;
    else if (open.table.length < 10 && /^\s*Path Type: +min/.test(text)) open.check = 'hold';
    else if (open.table.length < MOST_TABLE_LINES) open.table.push(text);
    return true;
  }

  finish(): number | undefined {
    return this.open?.line;
  }

  private close({ start, end, line, check, table }: Open, slack: number): void {
    this.open = undefined;
    if (end === undefined) return;
    const { unit } = this;
    this.emit({
      check,
      slack: Number.isNaN(slack) ? null : slack,
      start,
      end,
      line,
      table,
      layout: 'sta',
      unit,
    });
  }
}

export function staStages({ table, start, unit }: TimingPath): Stage[] {
  const stages: Stage[] = [];
  for (const [at, text] of table.entries()) {
    const [point, name, type] = POINT.exec(text) ?? [];
    if (point === undefined) continue;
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
    // A long name pushes its numbers onto the next line.
    const numbers = text.replace(point, '').match(NUMBER) ?? table[at + 1]?.match(NUMBER);
    const time = Number(numbers?.at(-1)) * unit;
    if (Number.isNaN(time) || cell === '') continue;
    // With input pins shown, a cell has two lines.
    if (cell !== undefined && last?.cell === cell && last.net === undefined) stages.pop();
    stages.push(
      cell === undefined ? { time, net: name } : { time, cell, cellType: type, pin: name },
    );
  }
  return stages;
}
