import {
  MOST_TABLE_LINES,
  type PathReader,
  type PathSink,
  type Stage,
  type TimingPath,
} from './timingPath';

const OF_ONE_CLOCK = /^Info: Critical path report for clock '(.*)' \((\w+) -> (\w+)\):/;
const ACROSS_CLOCKS = /^Info: Critical path report for cross-domain path '(.*)':/;
const OF_HOLD = /^\w+: Hold\/min time violation for /;
const HOLD_COUNT = /^Info: (\d+) Hold\/min time violations/;
/** Later versions put the kind of step before the numbers. */
const STEP = /^Info: +(?:([a-z-]+) +)?(-?[\d.]+) +(-?[\d.]+) +(Source|Setup|Net) +(\S+)/;
const SINK = /^Info: +Sink (\S+)/;
const TOTAL = /^Info: -?[\d.]+ ns logic, /;
const FREQUENCY = /^\w+: Max frequency for (.*): ([\d.]+|inf) MHz \((\w+) at ([\d.]+) MHz\)/;
/** These steps are the clock's way, and no part of the data's. */
const CLOCK_STEPS = ['clk-skew', 'clk-to-clk'];

interface Open {
  /** As its `Max frequency` line names it. A hold path has none. */
  readonly clocks?: string;
  readonly line: number;
  /** Of a clock's period: a half between opposite edges. */
  readonly share: number;
  readonly table: string[];
  isOnClock?: boolean;
  verdict?: Verdict;
}

interface Verdict {
  readonly slack: number;
  readonly isViolated: boolean;
  readonly line: number;
}

function opened(text: string, line: number): Open | undefined {
  const [, clock, from, to] = OF_ONE_CLOCK.exec(text) ?? [];
  if (clock !== undefined)
    return { clocks: `clock '${clock}'`, line, share: from === to ? 1 : 0.5, table: [] };
  const clocks = ACROSS_CLOCKS.exec(text)?.[1].replace("' -> '", ' -> ');
  return clocks !== undefined || OF_HOLD.test(text)
    ? { clocks, line, share: 1, table: [] }
    : undefined;
}

/** nextpnr prints one path for each pair of clocks, and their slack only as a frequency afterwards. A later stage's report replaces an earlier one's. */
export class NextpnrReader implements PathReader {
  private open?: Open;
  private broken?: number;
  private readonly setups = new Map<string, Open>();
  private readonly verdicts = new Map<string, Verdict>();
  private holds: Open[] = [];
  private holdCount?: { readonly count: number; readonly line: number };

  constructor(private readonly sink: PathSink) {}

  read(text: string, line: number): boolean {
    const next = opened(text, line);
    if (next) [this.broken, this.open] = [this.broken ?? this.open?.line, next];
    const { open } = this;
    if (!open) this.readSummary(text, line);
    else if (TOTAL.test(text)) {
      if (open.clocks === undefined) this.holds.push(open);
      else this.setups.set(open.clocks, open);
      this.open = undefined;
    } else {
      const step = STEP.exec(text);
      if (step) open.isOnClock = CLOCK_STEPS.includes(step[1]);
      if ((step ?? SINK.test(text)) && !open.isOnClock && open.table.length < MOST_TABLE_LINES)
        open.table.push(text);
    }
    return open !== undefined;
  }

  finish(): number | undefined {
    let cut = this.broken ?? this.open?.line;
    for (const path of this.setups.values()) {
      const { clocks = '', verdict, share, line } = path;
      if (!verdict && clocks.startsWith("clock '")) cut ??= line;
      this.emit(
        path,
        'setup',
        verdict ? share * verdict.slack : null,
        verdict?.isViolated ?? false,
      );
    }
    for (const [clocks, { isViolated, line }] of this.verdicts)
      if (isViolated && !this.setups.has(clocks)) this.sink.miss(line);
    for (const path of this.holds) {
      const total = STEP.exec(path.table.findLast((text) => STEP.test(text)) ?? '')?.[3];
      this.emit(path, 'hold', total === undefined ? null : Number(total), true);
    }
    if (this.holdCount && this.holdCount.count > this.holds.length)
      this.sink.miss(this.holdCount.line);
    return cut;
  }

  private readSummary(text: string, line: number): void {
    const count = HOLD_COUNT.exec(text)?.[1];
    if (count !== undefined) [this.holdCount, this.holds] = [{ count: Number(count), line }, []];
    const [, named, reached, outcome, wanted] = FREQUENCY.exec(text) ?? [];
    if (named === undefined) return;
    // The names are padded to stand in columns.
    const clocks = named.trim().replace(/ +/g, ' ');
    const slack = 1000 / Number(wanted) - (reached === 'inf' ? 0 : 1000 / Number(reached));
    const verdict = { slack, isViolated: outcome === 'FAIL', line };
    this.verdicts.set(clocks, verdict);
    const path = this.setups.get(clocks);
    if (path) path.verdict = verdict;
  }

  private emit(
    { table, line }: Open,
    check: TimingPath['check'],
    slack: number | null,
    isViolated: boolean,
  ): void {
    const [start, end] = [table[0], table.at(-1)].map(
      (text = '') => STEP.exec(text)?.[5] ?? SINK.exec(text)?.[1],
    );
    if (start && end)
      this.sink.emit({
        check,
        slack,
        isViolated,
        start,
        end,
        line,
        table,
        layout: 'nextpnr',
        unit: 1,
      });
    else if (isViolated) this.sink.miss(line);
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
    ? ['clk-to-q', 'source', 'setup', 'hold'].includes(kind)
    : step === 'Setup' || (step === 'Source' && delay === total);
  return isEnd ? name : undefined;
}
