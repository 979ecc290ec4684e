/** Lets synchronous work do without what is still being loaded, and repeats it once that is there. */
export class Pending {
  /** Rises with each answer that was missing for that reason. */
  count = 0;
  /** Rises each time that work is begun again. */
  attempt = 0;
  /** What the latest attempt has to wait for. */
  private readonly missed: Promise<unknown>[] = [];

  miss(loading?: Promise<unknown>): void {
    this.count++;
    if (loading) this.missed.push(loading);
  }

  /** Repeats `attempt` until nothing that it asks for is still being loaded. */
  async settled<T>(attempt: () => T): Promise<T> {
    for (;;) {
      const before = this.count;
      this.missed.length = 0;
      this.attempt++;
      const result = attempt();
      if (this.count === before) return result;
      await Promise.all(this.missed.splice(0));
    }
  }
}
