import { Worker } from 'node:worker_threads';
import { unread, type Expression } from '../../scala/syntax/tree';
import { reasonOf } from '../../support/errors';

/** Gives the statements of a Scala text. */
export type ParseScala = (text: string) => Promise<Expression[]>;

export interface ScalaParser {
  readonly parse: ParseScala;
  /** Starts loading, so that it runs beside the work that comes before the first parse. */
  warmUp?(): void;
  dispose?(): void;
}

const IDLE_MS = 60_000;
/** V8 would let the thread's short-lived garbage take 48 MiB. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 6 };

/** Parses on a thread of its own: a large class takes a fifth of a second, which no hover may wait for. */
export class ParserThread implements ScalaParser {
  private worker?: Worker;
  private readonly waiting: { text: string; resolve: (statements: Expression[]) => void }[] = [];
  private isDisposed = false;
  private idleTimer?: NodeJS.Timeout;

  constructor(
    private readonly script: string,
    private readonly warn: (message: string) => void,
  ) {}

  readonly parse: ParseScala = (text) =>
    new Promise((resolve) => {
      // Work that was begun ahead must not start a thread that keeps the process alive.
      if (this.isDisposed) return resolve([]);
      const worker = this.started();
      clearTimeout(this.idleTimer);
      this.waiting.push({ text, resolve });
      worker.ref();
      worker.postMessage(text);
    });

  warmUp(): void {
    if (!this.isDisposed) this.started();
  }

  dispose(): void {
    this.isDisposed = true;
    this.stop();
    for (const { resolve } of this.waiting.splice(0)) resolve([]);
  }

  private stop(): void {
    clearTimeout(this.idleTimer);
    void this.worker?.terminate();
    this.worker = undefined;
  }

  private started(): Worker {
    if (this.worker) return this.worker;
    const worker = (this.worker = new Worker(this.script, { resourceLimits: RESOURCE_LIMITS }));
    worker.on('message', (json: string) => {
      this.waiting.shift()?.resolve(JSON.parse(json) as Expression[]);
      if (this.waiting.length === 0) this.rest(worker);
    });
    worker.on('error', (error) => {
      this.warn(
        `the Scala parser failed, so some answers come from locators alone: ${reasonOf(error)}`,
      );
      this.worker = undefined;
      // The texts behind the one that it failed on go to a new thread.
      const [failed, ...others] = this.waiting.splice(0);
      failed?.resolve([unread(failed.text, 'made the parser fail')]);
      for (const { text, resolve } of others) void this.parse(text).then(resolve);
    });
    this.rest(worker);
    return worker;
  }

  /** The parser's memory is given back when it has not been needed for a while. */
  private rest(worker: Worker): void {
    worker.unref();
    clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(() => this.stop(), IDLE_MS).unref();
  }
}
