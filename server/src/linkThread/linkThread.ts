import { Worker } from 'node:worker_threads';
import type { Errand, Worked } from '../links/kept/errand';
import { reasonOf } from '../support/errors';
import type { LinkHelper, Setup } from '../workspace';

export type Reply = { readonly json: string } | { readonly warning: string };

/** About 20,000 lines. The classes of a smaller design are linked in less time than a thread takes to start. */
const HELPED_FROM_BYTES = 1024 * 1024;
const IDLE_MS = 30_000;
const MOST_FAILURES = 3;
/** Twice as much was no faster, and took a whole SoC's server to 510 MiB. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 12 };

/** Links modules on a thread of its own: one statement of a large class can take half a second, which no hover may wait for. */
export class LinkThread implements LinkHelper {
  private worker?: Worker;
  private settle?: (json?: string) => void;
  private turn: Promise<unknown> = Promise.resolve();
  private failures = 0;
  private isDisposed = false;
  private idleTimer?: NodeJS.Timeout;

  constructor(
    private readonly script: string,
    private readonly warn: (message: string) => void,
  ) {}

  helpsWith(generatedBytes: number): boolean {
    return generatedBytes >= HELPED_FROM_BYTES;
  }

  work(setup: Setup, errand: Errand): Promise<Worked<unknown> | undefined> {
    const worked = this.turn.then(() => this.send(setup, errand));
    this.turn = worked;
    return worked;
  }

  dispose(): void {
    this.isDisposed = true;
    this.stop();
  }

  private async send(setup: Setup, errand: Errand): Promise<Worked<unknown> | undefined> {
    if (this.isDisposed || this.failures >= MOST_FAILURES) return undefined;
    const worker = this.started();
    clearTimeout(this.idleTimer);
    worker.ref();
    const json = await new Promise<string | undefined>((resolve) => {
      this.settle = resolve;
      worker.postMessage([setup, errand]);
    });
    worker.unref();
    this.idleTimer = setTimeout(() => this.stop(), IDLE_MS).unref();
    return (JSON.parse(json ?? 'null') as Worked<unknown> | null) ?? undefined;
  }

  private started(): Worker {
    if (this.worker) return this.worker;
    const worker = (this.worker = new Worker(this.script, { resourceLimits: RESOURCE_LIMITS }));
    worker.on('message', (reply: Reply) =>
      'json' in reply ? this.settle?.(reply.json) : this.warn(reply.warning),
    );
    worker.on('error', (error) => {
      if (worker !== this.worker) return;
      this.failures++;
      this.warn(
        `the thread that links modules failed, so hovers may wait for that work: ${reasonOf(error)}`,
      );
      this.stop();
    });
    return worker;
  }

  /** All of its memory is given back. */
  private stop(): void {
    clearTimeout(this.idleTimer);
    void this.worker?.terminate();
    this.worker = undefined;
    this.settle?.();
  }
}
