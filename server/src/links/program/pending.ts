import { ignore } from '../../support/errors';

/** Other work may go on starting loads. */
const MOST_ROUNDS = 8;

/** Lets synchronous work do without what is still being loaded, and repeats it once that is there. */
export class Pending {
  /** Rises with each answer that was missing for that reason. */
  count = 0;
  /** Rises each time that work is begun again. */
  attempt = 0;
  private readonly loads = new Set<Promise<unknown>>();

  track(loading: Promise<unknown>): void {
    this.loads.add(loading);
    loading.finally(() => this.loads.delete(loading)).catch(ignore);
  }

  /** Also waits for what is loaded ahead meanwhile: an attempt that lacked it would be wasted. */
  async loaded(): Promise<void> {
    for (let round = 0; round < MOST_ROUNDS && this.loads.size > 0; round++)
      await Promise.all(this.loads);
  }

  /** Repeats `attempt` until nothing that it asks for is still being loaded. */
  async settled<T>(attempt: () => T): Promise<T> {
    for (;;) {
      const before = this.count;
      this.attempt++;
      const result = attempt();
      if (this.count === before) return result;
      await this.loaded();
    }
  }
}
