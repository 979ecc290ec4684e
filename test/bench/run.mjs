// The forms of the call are in docs/performance.md.
import { rmSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { sourcePath, writeSources, writeVerilog } from '../support/design.mjs';
import { againstRipgrep, startUp, tenTimes } from './check.mjs';
import { growth } from './growth.mjs';
import { links } from './links.mjs';
import { bundled, scratch, timedProcess } from './process.mjs';
import { requests } from './requests.mjs';
import { signalBeside, signals } from './signals.mjs';
import { soc } from './soc.mjs';
import { timingReports } from './timing.mjs';
import { waves } from './waves.mjs';
import { wholeSoc } from './wholeSoc.mjs';

const MB = 1_000_000;
const UNITS = 100;
const at = (...parts) => join(scratch, ...parts);
const given = (path) => resolve(process.env.INIT_CWD ?? '.', path);

function writeDesign(name, files, bytesEach, units = UNITS) {
  for (let file = 0, module = 0; file < files; file++) {
    module = writeVerilog(at(name, `Part${file}.sv`), bytesEach, units, module);
  }
  return at(name);
}

async function checking(sources, design) {
  startUp();
  againstRipgrep([design, sources]);
  const tenth = writeDesign('tenth', 60, MB / 2);
  tenTimes('300 MB in 600 files', [tenth, sources], [design, sources]);
  const [large, huge] = [100, 1000].map((size) => writeDesign(`file-${size}`, 1, size * MB));
  tenTimes('one 1 GB file', [large, sources], [huge, sources]);
  rmSync(huge, { recursive: true });
  timingReports();
  await growth();
  await signalBeside(design, tenth);
}

async function generated({ checks }) {
  const sources = at('sources');
  writeSources(sources, UNITS);
  const design = writeDesign('design', 600, MB / 2);
  if (checks) await checking(sources, design);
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

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
const [part, ...rest] = process.argv.slice(2);
if (part === undefined) await generated({ checks: true });
else if (part === 'requests') await generated({ checks: false });
else if (part === 'timing') timingReports();
else if (part === 'growth') await growth();
else if (part === 'links') await links(given(rest[0]), given(rest[1]), rest.slice(2).map(given));
else if (part === 'signals') await signals(rest[0], rest.slice(1).map(given));
else if (part === 'soc') await soc(rest[0], ...rest.slice(1).map(given));
else if (part === 'waves') await waves(...rest.slice(0, 3).map(given), Number(rest[3]));
else if (part === 'values')
  console.log(
    timedProcess(process.execPath, [bundled('valueTruth'), ...rest], { cwd: given('.') }).stdout,
  );
else if (part === 'whole') await wholeSoc(...rest.map(given));
else againstRipgrep([part, ...rest].map(given));
