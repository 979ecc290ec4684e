// npm run bench                                every figure, on a generated design
// npm run bench -- requests                    those of the language server alone
// npm run bench -- timing                      a timing report of 1 GB
// npm run bench -- FOLDER [SOURCES]            `check` against ripgrep, on a folder of yours
// npm run bench -- links HDL SCALA ROOT...     jumps, hints and marks, in a file of yours and its source
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { sourcePath, writeSources, writeVerilog } from '../support/design.mjs';
import { againstRipgrep, tenTimes } from './check.mjs';
import { links } from './links.mjs';
import { requests } from './requests.mjs';
import { timingReports } from './timing.mjs';

const MB = 1_000_000;
const UNITS = 100;
const scratch = mkdtempSync(join(tmpdir(), 'hdl-locator-bench-'));
const at = (...parts) => join(scratch, ...parts);
process.env.HDL_LOCATOR_CACHE = at('cache');

function writeDesign(name, files, bytesEach, units = UNITS) {
  for (let file = 0, module = 0; file < files; file++) {
    module = writeVerilog(at(name, `Part${file}.sv`), bytesEach, units, module);
  }
  return at(name);
}

function checking(sources, design) {
  againstRipgrep([design, sources], scratch);
  tenTimes(
    '300 MB in 600 files',
    [writeDesign('tenth', 60, MB / 2), sources],
    [design, sources],
    scratch,
  );
  const [large, huge] = [100, 1000].map((size) => writeDesign(`file-${size}`, 1, size * MB));
  tenTimes('one 1 GB file', [large, sources], [huge, sources], scratch);
  rmSync(huge, { recursive: true });
  timingReports(scratch);
}

async function generated({ checks }) {
  const sources = at('sources');
  writeSources(sources, UNITS);
  const design = writeDesign('design', 600, MB / 2);
  if (checks) checking(sources, design);
  const [smallFile, largeFile] = [
    ['small', 1],
    ['large', 45 * MB],
  ].map(([name, bytes]) => join(writeDesign(name, 1, bytes), 'Part0.sv'));
  // 250 modules of one source, in 250 files: each of its lines then has 1,000 results.
  await requests({
    sources,
    smallFile,
    largeFile,
    design,
    units: 1,
    reverseDesign: writeDesign('reverse', 250, 1, 1),
  });
  await links(smallFile, join(sources, sourcePath(0)), [sources, at('small')]);
}

try {
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
  const folders = process.argv
    .slice(2)
    .map((folder) => resolve(process.env.INIT_CWD ?? '.', folder));
  if (process.argv[2] === 'links') await links(folders[1], folders[2], folders.slice(3));
  else if (process.argv[2] === 'requests') await generated({ checks: false });
  else if (process.argv[2] === 'timing') timingReports(scratch);
  else if (folders.length > 0) againstRipgrep(folders, scratch);
  else await generated({ checks: true });
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
