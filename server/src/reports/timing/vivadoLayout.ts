import {
  isNumber,
  MOST_TABLE_LINES,
  wordsOf,
  type PathReader,
  type PathSink,
  type Stage,
  type TimingPath,
} from './timingPath';

const SLACK = /^Slack(?: \(\w+\))? *: +(?:(-?[\d.]+) ?ns|inf)/;
const FIELD = /^ {2}(Source|Destination|Path Type): +(\S+)/;
const RULE = /^ {2}-{20}/;
const LAST_ROW = /^\s+slack\s/;

interface Open {
  readonly slack: number | null;
  readonly isViolated: boolean;
  readonly line: number;
  readonly fields: Record<string, string>;
  readonly table: string[];
}

export class VivadoReader implements PathReader {
  private open?: Open;
  private hasTables = false;

  constructor(private readonly sink: PathSink) {}

  read(text: string, line: number): boolean {
    const slack = text.startsWith('Slack') ? SLACK.exec(text) : null;
    if (slack) {
      this.close();
      this.open = {
        slack: slack[1] === undefined ? null : Number(slack[1]),
        isViolated: text.includes('VIOLATED') || Number(slack[1]) < 0,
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
    } else if (
      table.push(text) > MOST_TABLE_LINES ||
      isEnd(text, fields.Destination) ||
      LAST_ROW.test(text)
    ) {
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
    this.sink.emit(
      {
        check,
        slack: open.slack,
        isViolated: open.isViolated,
        start,
        end,
        line: open.line,
        table: open.table,
        layout: 'vivado',
        unit: 1,
      },
      open.line,
    );
  }
}

function isEnd(text: string, end = ''): boolean {
  return text.includes(end) && rowOf(text).pin === end;
}

/** The resource is the last column. Others, such as a PBlock's or a partition's, may stand before it. */
function rowOf(text: string): { pin?: string; net?: string; arrival?: string } {
  const words = wordsOf(text);
  const net = words.findIndex((word, at) => word === 'net' && words[at + 1]?.startsWith('('));
  if (net >= 0) {
    const delay = words.findIndex(
      (word, at) => at > net && isNumber(word) && isNumber(words[at + 1]),
    );
    return delay < 0
      ? {}
      : { net: words.length > delay + 2 ? words.at(-1) : undefined, arrival: words[delay + 1] };
  }
  const edge = words.findIndex((word) => word === 'r' || word === 'f');
  if (edge < 0) return {};
  // Such as `(IN)`, or `(IS_INVERTED)`.
  const remark = words.findIndex((word, at) => at > edge && word.startsWith('('));
  return {
    pin: words.slice(edge + 1, remark < 0 ? undefined : remark).at(-1),
    arrival: isNumber(words[edge - 1]) ? words[edge - 1] : undefined,
  };
}

export function vivadoStages({ table, start }: TimingPath): Stage[] {
  const stages: Stage[] = [];
  let hasStarted = false;
  let time = 0;
  for (const text of table) {
    const { net, pin, arrival } = rowOf(text);
    if (arrival !== undefined) time = Number(arrival);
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
