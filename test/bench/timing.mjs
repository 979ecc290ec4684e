import { closeSync, openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { FIXTURES, root } from '../support/paths.mjs';
import { scratch, timedBin } from './process.mjs';
import { compare } from './report.mjs';

/** OpenSTA's report on the example, over and over, with new names as a large design would have. */
function timeReport(path, bytes) {
  const report = readFileSync(join(FIXTURES, 'tools/sta.rpt'), 'utf8');
  const file = openSync(path, 'w');
  for (let written = 0, copy = 0; written < bytes; copy++)
    written += writeSync(file, report.replace(/\b_(\d+)_\b/g, `_${copy}$1_`));
  closeSync(file);
  const run = timedBin(['timing', '--json', path], [join(root, 'examples')]);
  rmSync(path);
  return run;
}

export function timingReports() {
  const [small, large] = [1e8, 1e9].map((bytes) => timeReport(join(scratch, 'sta.rpt'), bytes));
  compare('\ntiming, a 1 GB report', large.seconds, 'a tenth of it', small.seconds, 's', 11);
  compare('the same, memory', large.mebibytes, 'a tenth of it', small.mebibytes, 'MiB', 1.5);
}
