export type Check = 'setup' | 'hold';

/** A cell's output or a port, on the way from a path's start to its end. */
export interface Stage {
  /** The arrival time there, in nanoseconds. */
  readonly time: number;
  /** Absent for a port of the design. */
  readonly cell?: string;
  /** With its cell's name. Where the hierarchy was kept, the cell may be an instance of a module. */
  readonly pin?: string;
  readonly cellType?: string;
  net?: string;
}

export interface TimingPath {
  readonly check: Check;
  /** In nanoseconds; `null` for a path that has no constraint. */
  readonly slack: number | null;
  /** A slack that is printed as 0 may be just below it. */
  readonly isViolated: boolean;
  readonly start: string;
  readonly end: string;
  /** Where it begins in the report. */
  readonly line: number;
  /** The report's own lines from the start to the end. Few paths need them read. */
  readonly table: readonly string[];
  readonly layout: Layout;
  /** Nanoseconds in the table's unit. */
  readonly unit: number;
}

export type Layout = 'sta' | 'vivado' | 'nextpnr';

/** Takes what a reader finds. */
export interface PathSink {
  /** `verdictLine` has the path's `VIOLATED`, which is thereby accounted for. */
  emit(path: TimingPath, verdictLine?: number): void;
  /** A line that tells of a violation for which there is no path. */
  miss(line: number): void;
}

/** Reads one tool's report, a line at a time. */
export interface PathReader {
  /** Whether the line is one of a path's, which no other reader then needs. */
  read(text: string, line: number): boolean;
  /** Gives the line of a path that the report ends in the middle of. */
  finish(): number | undefined;
}

/** A longer table is no path's. */
export const MOST_TABLE_LINES = 5000;

/** Columns are read as words, which takes linear time whatever a line holds. */
export function wordsOf(text: string): string[] {
  return text.match(/\S+/g) ?? [];
}

export function isNumber(word = ''): boolean {
  return /^[+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/.test(word);
}
