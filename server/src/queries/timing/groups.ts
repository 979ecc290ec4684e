import type { Check, TimingPath } from '../../reports/timing/timingPath';
import { getOrCreate } from '../../support/collections';
import { sourceLineKey } from '../origin';
import type { Placed } from './placer';

/** Paths that start and end at the same lines of Scala. */
export interface Group {
  worst: TimingPath;
  paths: number;
  start: Placed;
  end: Placed;
}

const keys = new WeakMap<Placed, string>();

/** Equal for what leads to the same lines. What leads nowhere goes by its name, without bit or pin. */
export function keyOf(placed: Placed, name: string): string {
  if (placed.origins.length === 0)
    return placed.signal ?? name.replace(/\\?\[\d+\\?\]|\/[A-Z]{1,3}$/g, '');
  return getOrCreate(keys, placed, () => placed.origins.map(sourceLineKey).join());
}

/** Keeps the worst groups of each check, in memory that does not grow with the report. */
export class Groups {
  /** How many paths belong to no group that was kept. */
  omitted = 0;
  hasOmittedViolations = false;
  private readonly byCheck: Record<Check, Map<string, Group>> = {
    setup: new Map(),
    hold: new Map(),
  };

  constructor(private readonly most: number) {}

  add(path: TimingPath, start: Placed, end: Placed): void {
    const groups = this.byCheck[path.check];
    const key = `${keyOf(start, path.start)} ${keyOf(end, path.end)}`;
    const known = groups.get(key);
    if (known) known.paths++;
    if (known && slackOf(path) >= slackOf(known.worst)) return;
    // Its texts are slices, each of which would keep a whole chunk of the report alive.
    const group = { worst: structuredClone(path), paths: known?.paths ?? 1, start, end };
    groups.set(known ? key : structuredClone(key), group);
    if (groups.size > 2 * this.most) this.trim(groups);
  }

  worstFirst(): Group[] {
    return [...this.trim(this.byCheck.setup), ...this.trim(this.byCheck.hold)];
  }

  private trim(groups: Map<string, Group>): Group[] {
    const sorted = [...groups].sort(
      ([, a], [, b]) => slackOf(a.worst) - slackOf(b.worst) || a.worst.line - b.worst.line,
    );
    for (const [key, { paths, worst }] of sorted.splice(this.most)) {
      this.omitted += paths;
      this.hasOmittedViolations ||= worst.isViolated;
      groups.delete(key);
    }
    return sorted.map(([, group]) => group);
  }
}

function slackOf({ slack, isViolated }: TimingPath): number {
  return isViolated ? Math.min(slack ?? 0, -Number.MIN_VALUE) : (slack ?? Number.MAX_VALUE);
}
