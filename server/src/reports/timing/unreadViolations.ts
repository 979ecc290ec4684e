import { count } from '../../support/wording';
import type { TimingPath } from './timingPath';

const MOST_LINES = 10_000;
/** Vivado's sums for a pair of clocks. `PW` is the pulse width, which has no path. */
const FAILING_ENDPOINTS = /^(Setup|Hold|PW) *: +[1-9]\d* +Failing Endpoints/;
const FAILS_SOMEWHERE =
  /^(?:Timing constraints are not met|(?:wns|tns|worst slack)(?: m(?:ax|in))? +-[\d.]*[1-9])/;

/** Keeps account of what a report says is violated, against the paths that were read from it. */
export class UnreadViolations {
  private readonly lines = new Set<number>();
  /** The first line that says so of a whole check, or of `any`. */
  private readonly claims = new Map<string, number>();
  private readonly shown = new Set<string>();

  read(text: string, line: number): void {
    if (text.includes('VIOLATED')) return this.add(line);
    const check =
      FAILING_ENDPOINTS.exec(text)?.[1].toLowerCase() ?? (FAILS_SOMEWHERE.test(text) && 'any');
    if (check && !this.claims.has(check)) this.claims.set(check, line);
  }

  add(line: number): void {
    if (this.lines.size < MOST_LINES) this.lines.add(line);
  }

  account({ check, isViolated }: TimingPath, verdictLine = -1): void {
    this.lines.delete(verdictLine);
    if (isViolated) this.shown.add(check).add('any');
  }

  /** Completes "The report …". */
  describe(): string | undefined {
    const unshown = [...this.claims].flatMap(([check, line]) =>
      this.shown.has(check) ? [] : line,
    );
    const lines = [...this.lines, ...unshown].sort((a, b) => a - b);
    if (lines.length === 0) return undefined;
    const others = lines.length > 1 ? ` and ${count(lines.length - 1, 'other line')}` : '';
    return `tells of a violation that is not shown here, on line ${lines[0] + 1}${others}. Read it there`;
  }
}
