import { setImmediate as nextTurn } from 'node:timers/promises';

export interface Cancellation {
  readonly isCancellationRequested: boolean;
}

/** Ends work that nobody waits for any more. */
export class Cancelled extends Error {}

export type Pause = () => Promise<void>;

const SLICE_MS = 2;
let sliceStart = performance.now();

/** Long work awaits this between steps, so that a hover never queues behind it. */
export async function breathe(): Promise<void> {
  if (performance.now() - sliceStart < SLICE_MS) return;
  await nextTurn();
  sliceStart = performance.now();
}

/** Up to this many `stat` calls take about a millisecond. */
const CHEAP_POLL = 200;
const REST_MS_PER_STAT = 0.5;

/**
 * Repeats a look at the disk for changes that no watcher reported. A small look runs before every
 * request; a large one runs beside the requests, and rests so as to take about 1% of the time.
 */
export class Poll {
  private finishedAt = -Infinity;
  private running = false;

  constructor(
    private readonly size: () => number,
    private readonly look: (pause: Pause) => Promise<void>,
  ) {}

  async run(): Promise<void> {
    const size = this.size();
    // A request waits for this look, so it must not give way to background work.
    if (size <= CHEAP_POLL) return this.look(async () => {});
    if (this.running || performance.now() - this.finishedAt < size * REST_MS_PER_STAT) return;
    this.running = true;
    void nextTurn()
      .then(() => this.look(breathe))
      .finally(() => {
        this.running = false;
        this.finishedAt = performance.now();
      });
  }
}
