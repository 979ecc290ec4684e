import { nested } from '../../support/budget';
import type { Program } from './scope';

/**
 * A result that is worked out once. One that lacked a class which is still loading is kept only
 * until the next attempt, and whatever uses it meanwhile is as provisional.
 */
export class Kept<T> {
  private result?: T;
  private isStarted = false;
  private provisionalIn?: number;

  constructor(private readonly program: Program) {}

  /** While `compute` runs, whatever needs the result gets `meanwhile`. */
  get(compute: () => T, meanwhile?: () => T): T | undefined {
    const { program } = this;
    if (this.provisionalIn === program.attempt) program.notePending();
    else if (this.provisionalIn !== undefined) this.forget();
    if (this.isStarted) return this.result;
    [this.isStarted, this.result] = [true, meanwhile?.()];
    const pending = program.pendingCount;
    let isDone = false;
    try {
      this.result = nested(compute);
      isDone = true;
    } finally {
      if (!isDone) this.forget();
    }
    if (program.pendingCount !== pending) this.provisionalIn = program.attempt;
    return this.result;
  }

  forget(): void {
    [this.isStarted, this.result, this.provisionalIn] = [false, undefined, undefined];
  }
}
