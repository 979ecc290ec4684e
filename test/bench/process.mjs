import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { BIN, root } from '../support/paths.mjs';

export const scratch = mkdtempSync(join(tmpdir(), 'hdl-locator-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
process.env.HDL_LOCATOR_CACHE = join(scratch, 'cache');
// Where it is set, Node takes a tenth of a second to read the certificates before any script runs.
delete process.env.NODE_EXTRA_CA_CERTS;

export function emptyCache() {
  rmSync(process.env.HDL_LOCATOR_CACHE, { recursive: true, force: true });
}

/** The environment of a process whose `lastUsage` is wanted. */
export const MEASURED = {
  NODE_OPTIONS: `--require ${JSON.stringify(join(root, 'test/bench/usage.cjs'))}`,
  USAGE_FILE: join(scratch, 'usage.json'),
};

export function lastUsage() {
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(readFileSync(MEASURED.USAGE_FILE));
  return { mebibytes: maxRSS / 1024, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6 };
}

export function timedProcess(command, args, options, status = 0) {
  const start = performance.now();
  const result = spawnSync(command, args, { encoding: 'utf8', maxBuffer: 1 << 28, ...options });
  if (result.status !== status)
    throw new Error(`${command} failed: ${result.error ?? result.stderr}`);
  return { stdout: result.stdout, seconds: (performance.now() - start) / 1000 };
}

/** The bin as a new process. The files that it reads are in the system's cache. */
export function timedBin(args, roots = [], status = 0) {
  const run = timedProcess(
    process.execPath,
    [BIN, ...args, ...roots.flatMap((at) => ['--root', at])],
    { env: { ...process.env, ...MEASURED } },
    status,
  );
  return { ...run, ...lastUsage() };
}

/** A script of this folder that imports the server's sources, as one that Node can run. */
export function bundled(name) {
  const outfile = join(scratch, `${name}.cjs`);
  const entryPoints = [join(root, 'test/bench', `${name}.mjs`)];
  buildSync({
    entryPoints,
    bundle: true,
    platform: 'node',
    mainFields: ['module', 'main'],
    outfile,
  });
  return outfile;
}
