import { formatNumber } from './wording';

export type Limit = 'steps' | 'depth';

/** Ends the work that is running. It is no `Error`, which would collect a stack each time. */
class Stop {}

let running: Budget | undefined;

/**
 * An allowance of steps and of depth for work whose end a user's text decides. It counts work and
 * not time, so a loaded machine gives the same answer. The work is synchronous, so `spend` and
 * `nested` find its budget without being handed it.
 */
export class Budget {
  used = 0;
  depth = 0;
  /** The first limit that stopped some work. */
  reached?: Limit;

  constructor(readonly limits: Readonly<Record<Limit, number>>) {}

  /** Gives nothing if a limit stopped `work`. Depth stops only this work; steps stop all that follows. */
  run<T>(work: () => T): T | undefined {
    const [outer, depth] = [running, this.depth];
    enter(this);
    try {
      return work();
    } catch (error) {
      if (error instanceof Stop) return undefined;
      throw error;
    } finally {
      enter(outer);
      this.depth = depth;
    }
  }

  stop(limit: Limit): never {
    this.reached ??= limit;
    throw new Stop();
  }

  /** Completes "it …". */
  describe(limit: Limit): string {
    const most = formatNumber(this.limits[limit]);
    return limit === 'steps'
      ? `takes more than the limit of ${most} steps`
      : `is nested deeper than the limit of ${most} levels`;
  }
}

function enter(budget: Budget | undefined): void {
  running = budget;
}

export function spend(steps = 1): void {
  if (running && (running.used += steps) > running.limits.steps) running.stop('steps');
}

/** One step, and one level deeper. Whatever may call itself goes through this. */
export function nested<T>(work: () => T): T {
  const budget = running;
  if (!budget) return work();
  spend();
  if (++budget.depth > budget.limits.depth) budget.stop('depth');
  const result = work();
  budget.depth--;
  return result;
}

/** By the work that is running. */
export function stepsSpent(): number {
  return running?.used ?? 0;
}
