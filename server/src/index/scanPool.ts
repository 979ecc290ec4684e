import { Worker } from 'node:worker_threads';
import { reasonOf } from '../support/errors';
import { runScanJob, type ScanJob, type ScanResult } from './scanJob';

/** Scanning this much takes less time than starting a thread. */
const INLINE_BYTES = 1024 * 1024;
const BATCH_JOBS = 128;
const IDLE_MS = 2000;

interface Queued {
  readonly job: ScanJob;
  readonly resolve: (result: ScanResult | undefined) => void;
}

export interface PoolOptions {
  /** Without one, everything runs on the calling thread. */
  readonly workerScript?: string;
  readonly threads: number;
}

/** Runs scans on worker threads, which live only while there is work. */
export class ScanPool {
  private queue: Queued[] = [];
  private readonly idle: Worker[] = [];
  private readonly busy = new Set<Worker>();
  private idleTimer?: NodeJS.Timeout;

  constructor(private readonly options: PoolOptions) {}

  /** For a file that a user is waiting on: it never queues behind the index. */
  async scanNow(job: ScanJob, size: number): Promise<ScanResult> {
    const script = this.options.workerScript;
    if (script === undefined || size <= INLINE_BYTES) return runScanJob(job);
    const worker = new Worker(script);
    const [result] = await runOn(worker, [job]);
    void worker.terminate();
    return result;
  }

  /** Gives `undefined` when cancelled. */
  scanLater(job: ScanJob): Promise<ScanResult | undefined> {
    const script = this.options.workerScript;
    if (script === undefined) return Promise.resolve(runScanJob(job));
    return new Promise((resolve) => {
      if (this.queue.push({ job, resolve }) === 1) queueMicrotask(() => this.dispatch(script));
    });
  }

  cancel(): void {
    for (const { resolve } of this.queue) resolve(undefined);
    this.queue = [];
    for (const worker of [...this.busy, ...this.idle.splice(0)]) void worker.terminate();
    this.busy.clear();
  }

  private dispatch(script: string): void {
    clearTimeout(this.idleTimer);
    while (this.queue.length > 0 && this.busy.size < this.options.threads) {
      // Batches shrink with the queue, so that the threads finish together.
      const size = Math.min(BATCH_JOBS, Math.ceil(this.queue.length / this.options.threads / 4));
      void this.runBatch(script, this.queue.splice(0, size));
    }
    this.idleTimer = setTimeout(() => {
      for (const worker of this.idle.splice(0)) void worker.terminate();
    }, IDLE_MS).unref();
  }

  private async runBatch(script: string, batch: Queued[]): Promise<void> {
    const worker = this.idle.pop() ?? new Worker(script);
    this.busy.add(worker);
    worker.ref();
    const results = await runOn(
      worker,
      batch.map(({ job }) => job),
    );
    const wasCancelled = !this.busy.delete(worker);
    const isAlive = worker.threadId !== -1;
    worker.unref();
    if (!wasCancelled && isAlive) this.idle.push(worker);
    this.dispatch(script);
    batch.forEach(({ resolve }, index) => resolve(wasCancelled ? undefined : results[index]));
  }
}

function runOn(worker: Worker, jobs: ScanJob[]): Promise<ScanResult[]> {
  return new Promise((resolve) => {
    let failure = 'its scan was stopped';
    const onError = (error: unknown): void => void (failure = reasonOf(error));
    const onExit = (): void => resolve(jobs.map(() => ({ stamp: '', failure })));
    worker.on('error', onError).once('exit', onExit);
    worker.once('message', (results: ScanResult[]) => {
      worker.off('error', onError).off('exit', onExit);
      resolve(results);
    });
    worker.postMessage(jobs);
  });
}
