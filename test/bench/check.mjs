import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from '../support/paths.mjs';
import { bundled, emptyCache, timedBin, timedProcess } from './process.mjs';
import { compare, limit } from './report.mjs';

export const RIPGREP = String.raw`rg -j1 -oNI -uu -g '*.{v,sv,fir}' '@\[[^\]]*\]' . | wc -l`;

const ROUNDS = Number(process.env.ROUNDS ?? 9);

const each = (runs, field) => runs.map((run) => run[field]);
const check = (roots) => timedBin(['check', '--json'], roots);

function coldCheck(roots) {
  emptyCache();
  return check(roots);
}

export function startUp() {
  const [node, bin] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    node.push(timedProcess(process.execPath, ['-e', '']).seconds);
    bin.push(timedBin(['--version']).seconds);
  }
  compare('\n--version', bin, 'Node alone', node, 's');
}

/** They take turns, so that a slow spell of the machine falls on all. */
export function againstRipgrep(roots) {
  if (spawnSync('rg', ['--version']).error)
    throw new Error('The baseline needs ripgrep (rg) on the PATH.');
  const { files, locators, found } = JSON.parse(coldCheck(roots).stdout);
  console.log(`\n${files} files, ${locators} locators, ${found} of them found`);
  const [ripgrep, cold, again] = [[], [], []];
  for (let round = 0; round < ROUNDS; round++) {
    ripgrep.push(timedProcess('sh', ['-c', RIPGREP], { cwd: roots[0] }).seconds);
    cold.push(coldCheck(roots));
    again.push(check(roots));
    if (again[round].stdout !== cold[round].stdout)
      throw new Error('Kept tables changed the answer.');
  }
  compare('check, empty cache', each(cold, 'seconds'), 'ripgrep', ripgrep, 's', 1);
  compare('check, run again', each(again, 'seconds'), 'ripgrep', ripgrep, 's', 0.5);
  compare(
    'processor time, empty cache',
    each(cold, 'cpuSeconds'),
    'again',
    each(again, 'cpuSeconds'),
    's',
  );
  limit('peak memory', each(cold, 'mebibytes'), 'MiB', 350);

  emptyCache();
  const perLocator = execFileSync(process.execPath, [
    '--expose-gc',
    bundled('indexMemory'),
    roots[0],
    join(root, 'dist/worker.js'),
  ]);
  limit('index, per locator', Number(perLocator), 'bytes', 24);
}

export function tenTimes(what, smallRoots, largeRoots) {
  const [small, large] = [smallRoots, largeRoots].map((roots) =>
    [1, 2, 3].map(() => coldCheck(roots)),
  );
  for (const [field, unit] of [
    ['seconds', 's'],
    ['mebibytes', 'MiB'],
  ])
    compare(what, each(large, field), 'a tenth of it', each(small, field), unit, 11);
}
