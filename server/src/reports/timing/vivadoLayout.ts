import { MOST_TABLE_LINES, type PathReader, type Stage, type TimingPath } from './timingPath';

const SLACK = /^Slack(?: \(\w+\))? *: +(?:(-?[\d.]+)ns|inf)/;
const FIELD = /^ {2}(Source|Destination|Path Type): +(\S+)/;
const RULE = /^ {2}-{20}/;
const NET = /^\s+net \(.*\) +-?[\d.]+ +-?[\d.]+ +(\S+)/;
const PIN = /(?:(-?\d+\.\d+) )?[rf] {2}(\S+)(?: \((?:IN|OUT|INOUT)\))?\s*$/;

interface Open {
  readonly slack: number | null;
  readonly line: number;
  readonly fields: Record<string, string>;
  readonly table: string[];
}

export class VivadoReader implements PathReader {
  private open?: Open;
  private hasTables = false;

  constructor(private readonly emit: (path: TimingPath) => void) {}

  read(text: string, line: number): boolean {
    const slack = text.startsWith('Slack') ? SLACK.exec(text) : null;
    if (slack) {
      this.close();
      this.open = {
        slack: slack[1] === undefined ? null : Number(slack[1]),
        line,
        fields: {},
        table: [],
      };
    }
    const { open } = this;
    if (!open) return false;
    const { fields, table } = open;
    if (table.length === 0 && !RULE.test(text)) {
      const [, field, value] = FIELD.exec(text) ?? [];
      if (field) fields[field] = value;
    } else if (table.push(text) > MOST_TABLE_LINES || isEnd(text, fields.Destination)) {
      this.hasTables = true;
      this.close();
    }
    return true;
  }

  /** `-path_type summary` and `short` print no table, so a report without any is whole. */
  finish(): number | undefined {
    const { open } = this;
    if (open && (this.hasTables || open.table.length > 0 || !open.fields['Path Type']))
      return open.line;
    this.close();
    return undefined;
  }

  private close(): void {
    const { open } = this;
    this.open = undefined;
    const { Source: start, Destination: end, 'Path Type': type = '' } = open?.fields ?? {};
    if (!open || !start || !end) return;
    const check = /^(?:Hold|Min|Removal)/.test(type) ? 'hold' : 'setup';
    this.emit({
      check,
      slack: open.slack,
      start,
      end,
      line: open.line,
      table: open.table,
      layout: 'vivado',
      unit: 1,
    });
  }
}

function isEnd(text: string, end = ''): boolean {
  return text.includes(end) && PIN.exec(text)?.[2] === end;
}

export function vivadoStages({ table, start }: TimingPath): Stage[] {
  const stages: Stage[] = [];
  let hasStarted = false;
  let time = 0;
  for (const text of table) {
    const net = NET.exec(text)?.[1];
    const [, arrival, pin] = PIN.exec(text) ?? [];
    if (net !== undefined) time = Number(text.trim().split(/ +/).at(-2));
    else if (arrival !== undefined) time = Number(arrival);
    const last = stages.at(-1);
    if (last && net !== undefined) last.net ??= net;
    hasStarted ||= pin === start;
    if (!hasStarted || pin === undefined) continue;
    const cell = pin.includes('/') ? pin.slice(0, pin.lastIndexOf('/')) : undefined;
    if (cell !== undefined && last?.cell === cell && last.net === undefined) stages.pop();
    stages.push({ time, cell });
  }
  return stages;
}
