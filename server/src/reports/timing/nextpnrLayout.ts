import { MOST_TABLE_LINES, type PathReader, type Stage, type TimingPath } from './timingPath';

const HEADING =
  /^Info: Critical path report for (?:clock '(.*)' \((\w+) -> (\w+)\)|cross-domain path .*):/;
/** Later versions put the kind of step before the numbers. */
const STEP = /^Info: +(?:([a-z-]+) +)?(-?[\d.]+) +(-?[\d.]+) +(Source|Setup|Net) (\S+)/;
const SINK = /^Info: +Sink (\S+)/;
const TOTAL = /^Info: [\d.]+ ns logic, /;
const FREQUENCY = /^\w+: Max frequency for clock +'(.*)': ([\d.]+) MHz \(\w+ at ([\d.]+) MHz\)/;

interface Open {
  readonly heading: string;
  readonly line: number;
  readonly clock?: string;
  /** Of a clock's period: a half between opposite edges. */
  readonly share: number;
  readonly table: string[];
  slack?: number;
}

/** nextpnr prints one path for each pair of clocks, and their slack only as a frequency afterwards. */
export class NextpnrReader implements PathReader {
  private open?: Open;
  /** A later stage's report replaces an earlier one's. */
  private readonly byHeading = new Map<string, Open>();

  constructor(private readonly emit: (path: TimingPath) => void) {}

  read(text: string, line: number): boolean {
    const [heading, clock, from, to] = HEADING.exec(text) ?? [];
    if (heading) this.open = { heading, line, clock, share: from === to ? 1 : 0.5, table: [] };
    const { open } = this;
    if (open && TOTAL.test(text)) {
      this.byHeading.set(open.heading, open);
      this.open = undefined;
    } else if (
      open &&
      open.table.length < MOST_TABLE_LINES &&
      (STEP.test(text) || SINK.test(text))
    ) {
      open.table.push(text);
    }
    const [, timed, reached, wanted] = (!open && FREQUENCY.exec(text)) || [];
    for (const path of timed ? this.byHeading.values() : [])
      if (path.clock === timed)
        path.slack = path.share * (1000 / Number(wanted) - 1000 / Number(reached));
    return open !== undefined;
  }

  finish(): number | undefined {
    let cut = this.open?.line;
    for (const { clock, slack = null, table, line } of this.byHeading.values()) {
      if (clock !== undefined && slack === null) cut ??= line;
      const [start, end] = [table[0], table.at(-1)].map(
        (text = '') => STEP.exec(text)?.[5] ?? SINK.exec(text)?.[1],
      );
      if (start && end)
        this.emit({ check: 'setup', slack, start, end, line, table, layout: 'nextpnr', unit: 1 });
    }
    return cut;
  }
}

export function nextpnrStages({ table }: TimingPath): Stage[] {
  const stages: Stage[] = [];
  let time = 0;
  for (const [at, text] of table.entries()) {
    const [, , , total, step, name] = STEP.exec(text) ?? [];
    if (step) time = Number(total);
    const last = stages.at(-1);
    if (step === 'Net' && last) last.net = name;
    else if (step || at === table.length - 1) stages.push({ time, cell: name ?? '' });
  }
  return stages;
}

/** The start or the end that a line names: a path starts where the step's time is the total. */
export function nextpnrEndIn(text: string): string | undefined {
  const [, kind, delay, total, step, name] = STEP.exec(text) ?? [];
  const isEnd = kind
    ? ['clk-to-q', 'source', 'setup'].includes(kind)
    : step === 'Setup' || (step === 'Source' && delay === total);
  return isEnd ? name : undefined;
}
