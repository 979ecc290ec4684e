import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { root } from '../support/paths.mjs';
import { medians, timedBin, timedProcess } from './process.mjs';
import { compare, limit, median } from './report.mjs';

const RIPGREP = String.raw`rg -j1 -oNI -uu -g '*.{v,sv,fir}' '@\[[^\]]*\]' . | wc -l`;

function check(roots, scratch) {
  const run = timedBin(['check', '--json'], roots, mkdtempSync(join(scratch, 'cache-')));
  return { ...run, health: JSON.parse(run.stdout) };
}

/** The two take turns, so that a slow spell of the machine falls on both. */
export function againstRipgrep(roots, scratch, rounds = 9) {
  if (spawnSync('rg', ['--version']).error)
    throw new Error('The baseline needs ripgrep (rg) on the PATH.');
  const { files, locators, found } = check(roots, scratch).health;
  console.log(`\n${files} files, ${locators} locators, ${found} of them found`);
  const runs = Array.from({ length: rounds }, () => [
    timedProcess('sh', ['-c', RIPGREP], { cwd: roots[0] }),
    check(roots, scratch),
  ]);
  const ours = medians(runs.map(([, run]) => run));
  compare('check', ours.seconds, 'ripgrep', median(runs.map(([{ seconds }]) => seconds)), 's', 1);
  limit('peak memory', ours.mebibytes, 'MiB', 350);

  const outfile = join(scratch, 'indexMemory.cjs');
  buildSync({
    entryPoints: [join(root, 'test/bench/indexMemory.mjs')],
    bundle: true,
    platform: 'node',
    outfile,
  });
  const perLocator = execFileSync(process.execPath, [
    '--expose-gc',
    outfile,
    roots[0],
    join(root, 'dist/worker.js'),
  ]);
  limit('index, per locator', Number(perLocator), 'bytes', 24);
}

export function tenTimes(what, smallRoots, largeRoots, scratch) {
  const [small, large] = [smallRoots, largeRoots].map((roots) =>
    medians([1, 2, 3].map(() => check(roots, scratch))),
  );
  compare(`${what}, time`, large.seconds, 'a tenth of it', small.seconds, 's', 11);
  compare(`${what}, memory`, large.mebibytes, 'a tenth of it', small.mebibytes, 'MiB', 11);
}
