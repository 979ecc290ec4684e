import { parentPort } from 'node:worker_threads';
import { bundleOptions } from '../bundle';
import type { Errand } from '../links/kept/errand';
import type { Setup } from '../workspace';
import { ErrandRunner } from './errandRunner';
import type { Reply } from './linkThread';

const reply = (message: Reply): void => parentPort?.postMessage(message);
const runner = new ErrandRunner(() => ({
  ...bundleOptions(1, (warning) => reply({ warning })),
  pool: undefined,
}));

// A failure ends the thread, and the asker does the work itself.
parentPort?.on('message', ([setup, errand]: [Setup, Errand]) => {
  void runner.work(setup, errand).then((worked) => reply({ json: JSON.stringify(worked ?? null) }));
});
