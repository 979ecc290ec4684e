// node test/bench/accuracy/draw.mjs OWNER/NAME CLONE KIND HDL... [--lines 20] [--skip 0]
// Draws 20 code lines of a clone's generated Verilog, for labelling. KIND is locators, stripped or
// spinal, and HDL is relative to the clone. The seed is the commit, so a draw cannot be repeated to taste.
// --skip passes over the lines of an earlier draw.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { parseArgs } from 'node:util';
import { filesUnder } from './projectFiles.mjs';
import { codeLinesIn } from './verilogLines.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { lines: { type: 'string', default: '20' }, skip: { type: 'string', default: '0' } },
});
const [repository, clone, kind, ...hdl] = positionals;
const commit = execFileSync('git', ['-C', clone, 'rev-parse', 'HEAD'], { encoding: 'utf8' }).trim();

const all = hdl
  .flatMap((path) => filesUnder(join(clone, path), /\.s?v$/))
  .flatMap((path) =>
    codeLinesIn(readFileSync(path, 'utf8').split(/\r?\n/))
      .flat()
      .map((line) => `${relative(clone, path)}:${line + 1}`),
  );
const drawn = all
  .map((place) => [createHash('sha256').update(`${commit} ${place}`).digest('hex'), place])
  .sort()
  .slice(Number(values.skip))
  .slice(0, Number(values.lines))
  .map(([, place]) => place)
  .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
const wanted = Object.fromEntries(drawn.map((place) => [place, []]));
console.log(JSON.stringify({ repository, commit, kind, hdl, wanted }, null, 2));
