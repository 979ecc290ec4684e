// npm run accuracy                                      the fixtures
// npm run accuracy -- HDL... --root FOLDER [--root …]   a project of yours, whose HDL is in sync
// Every code line counts. One for which the script finds no truth is unchecked if it has an answer, and a miss if not.
// --strip removes the Verilog's locators, --misses lists each miss, --checked leaves out the lines
// without a truth, and --most N takes an even sample.
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { IDIOMS } from '../../support/paths.mjs';
import { describeMiss, isMiss, KINDS, measure, WITHOUT_TRUTH } from './measure.mjs';
import { tally } from './outcomes.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    root: { type: 'string', multiple: true },
    misses: { type: 'boolean' },
    strip: { type: 'boolean' },
    checked: { type: 'boolean' },
    most: { type: 'string' },
  },
});
const typed = (path) => resolve(process.env.INIT_CWD ?? '.', path);
const projects =
  positionals.length > 0
    ? [{ hdl: positionals.map(typed), roots: (values.root ?? ['.']).map(typed) }]
    : ['chisel3', 'chisel6', 'chisel7'].map((name) => ({
        hdl: [join(IDIOMS, 'generated', name)],
        roots: [IDIOMS],
      }));

function report(title, results) {
  console.log(`\n${title}`);
  const rows = [
    ...[...KINDS, WITHOUT_TRUTH].map((kind) => [kind, results.filter((one) => one.kind === kind)]),
    ['all', results],
  ];
  console.table(
    Object.fromEntries(
      rows.filter(([, own]) => own.length > 0).map(([kind, own]) => [kind, tally(own)]),
    ),
  );
  if (!values.misses) return;
  for (const miss of results.filter(isMiss)) console.log(describeMiss(miss));
}

for (const project of projects) {
  const options = {
    ...project,
    strips: values.strip,
    needsTruth: values.checked,
    most: Number(values.most ?? Infinity),
  };
  const { results, hasFirrtl } = await measure(options);
  report(`${project.hdl[0]}, without a .fir`, results);
  if (hasFirrtl)
    report(
      `${project.hdl[0]}, with its .fir`,
      (await measure({ ...options, showsFirrtl: true })).results,
    );
}
