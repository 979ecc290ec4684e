import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { BIN, root } from '../support/paths.mjs';
import { median } from './report.mjs';

export function timedProcess(command, args, options) {
  const start = performance.now();
  const result = spawnSync(command, args, { encoding: 'utf8', maxBuffer: 1 << 28, ...options });
  if (result.status !== 0) throw new Error(`${command} failed: ${result.error ?? result.stderr}`);
  return { ...result, seconds: (performance.now() - start) / 1000 };
}

/** The bin as a new process. The files that it reads are in the system's cache. */
export function timedBin(args, roots, cache = process.env.HDL_LOCATOR_CACHE) {
  const { seconds, stdout, output } = timedProcess(
    process.execPath,
    [
      ...['--require', join(root, 'test/bench/peakMemory.cjs'), BIN, ...args],
      ...roots.flatMap((at) => ['--root', at]),
    ],
    {
      env: { ...process.env, HDL_LOCATOR_CACHE: cache },
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    },
  );
  return { seconds, mebibytes: Number(output[3]) / 1024, stdout };
}

export function medians(runs) {
  return {
    seconds: median(runs.map(({ seconds }) => seconds)),
    mebibytes: median(runs.map(({ mebibytes }) => mebibytes)),
  };
}
