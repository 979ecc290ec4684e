import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { startServer, uriOf } from '../support/lspClient.mjs';
import { root } from '../support/paths.mjs';
import { copyProject, filesUnder } from './accuracy/projectFiles.mjs';
import { RIPGREP } from './check.mjs';
import {
  bundled,
  emptyCache,
  lastUsage,
  MEASURED,
  scratch,
  timedBin,
  timedProcess,
} from './process.mjs';
import { compare, limit, median, p99 } from './report.mjs';
import { timed } from './requests.mjs';
import { copies } from './soc.mjs';

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const MOST_MEBIBYTES = 500;
const OPENED =
  `rocket/RocketCore rocket/CSR rocket/DCache rocket/ICache rocket/TLB rocket/PTW rocket/Frontend
  rocket/BTB rocket/IBuf rocket/ALU rocket/Multiplier tile/FPU tilelink/Monitor tilelink/Xbar tilelink/Buffer
  tilelink/Broadcast tilelink/Bundles devices/debug/Debug devices/tilelink/Plic util/AsyncQueue`.split(
    /\s+/,
  );

const scalaIn = (folder, name) => join(folder, 'src/main/scala', `${name}.scala`);

/** All rows take turns with ripgrep, so that a slow spell of the machine falls on each. */
function inUnits(unitFolder, rows) {
  const units = [];
  const runs = rows.map(() => ({ cold: [], again: [] }));
  for (let round = 0; round < ROUNDS; round++) {
    rows.forEach(({ args, roots, status }, at) => {
      units.push(timedProcess('sh', ['-c', RIPGREP], { cwd: unitFolder }).seconds);
      emptyCache();
      const [cold, again] = [1, 2].map(() => timedBin(args, roots, status));
      if (cold.stdout !== again.stdout) throw new Error(`The cache changed the answer of ${args}.`);
      runs[at].cold.push(cold);
      runs[at].again.push(again);
    });
  }
  rows.forEach(({ what, targets }, at) => {
    const { cold, again } = runs[at];
    console.log(`\n${what}`);
    compare(
      'empty cache',
      cold.map(({ seconds }) => seconds),
      'one unit',
      units,
      's',
      targets[0],
    );
    compare(
      'again',
      again.map(({ seconds }) => seconds),
      'one unit',
      units,
      's',
      targets[1],
    );
    limit(
      'peak memory',
      cold.map(({ mebibytes }) => mebibytes),
      'MiB',
      MOST_MEBIBYTES,
    );
  });
}

/** Each file is opened and gets its marks, while a pointer rests on a locator again and again. */
export async function twentyFiles(rocket) {
  emptyCache();
  const server = await startServer([rocket], { env: MEASURED });
  const hdl = join(rocket, 'gen/sv/IBuf.sv');
  const lines = readFileSync(hdl, 'utf8').split('\n');
  const line = lines.findLastIndex((text) => text.includes('.scala:'));
  const hover = () => timed(() => server.hover(hdl, line, lines[line].indexOf('.scala')));
  await server.open(hdl);
  await Promise.all([hover(), server.request('hdlLocator/modules', {})]);
  const [alone, meanwhile, quick, whole] = [[], [], [], []];
  while (alone.length < 200) alone.push(await hover());
  for (const path of OPENED.map((name) => scalaIn(rocket, name))) {
    const marks = (isQuick) =>
      timed(async () => [await server.request('hdlLocator/marks', { uri: uriOf(path), isQuick })]);
    await server.open(path);
    let isDone = false;
    const work = Promise.all([marks(true), marks(false)]).finally(() => (isDone = true));
    for (; !isDone; await delay(20)) meanwhile.push(await hover());
    const [first, all] = await work;
    quick.push(first);
    whole.push(all);
  }
  await server.stop();
  console.log(`\n${OPENED.length} of Rocket Chip's files in one server, with an empty cache`);
  compare('first marks', quick, 'all marks', whole, 'ms');
  compare(
    `a hover meanwhile, median of ${meanwhile.length}`,
    median(meanwhile),
    'alone',
    median(alone),
    'ms',
  );
  compare('the same, p99', p99(meanwhile), 'alone', p99(alone), 'ms');
  limit('the slowest', Math.max(...meanwhile), 'ms');
  limit('peak memory', lastUsage().mebibytes, 'MiB', MOST_MEBIBYTES);
}

export function saves(stripped) {
  emptyCache();
  const args = [join(root, 'dist/parser.js'), scalaIn(stripped, 'rocket/IBuf'), stripped];
  const { before, after } = JSON.parse(
    execFileSync(process.execPath, ['--expose-gc', bundled('saves'), ...args]),
  );
  compare('\nthe heap after 300 saves of a class', after, 'before', before, 'MiB', 1.1);
}

/** `rocket` has its build in `gen`. `boomsRocket` is the Rocket Chip that BOOM's `hdl` was generated from. */
export async function wholeSoc(rocket, hdl, boom, boomsRocket) {
  const ten = copies('ten', hdl, 10);
  const stripped = copyProject(
    [rocket],
    filesUnder(join(rocket, 'gen'), /\.s?v$/),
    join(scratch, 'stripped'),
    true,
  )(rocket);
  const back = (what, folder, place, roots) => ({
    what: `generated, ${what}`,
    args: ['generated', join(folder, 'src/main/scala', place)],
    roots,
    targets: [3, 1],
  });
  const forth = (place) => ({
    what: `source, ${place}`,
    args: ['source', join(rocket, 'gen/sv', place)],
    roots: [rocket],
    targets: [1.5, 0.7],
  });
  const boomWithRocket = [join(ten, 'copy0'), boom, boomsRocket];
  inUnits(ten, [
    back('Rocket Chip', rocket, 'rocket/RocketCore.scala:660', [rocket]),
    back('a class of 35 modules', rocket, 'tilelink/Monitor.scala:108', [rocket]),
    back("BOOM with Rocket Chip's sources", boomsRocket, 'rocket/CSR.scala:1022', boomWithRocket),
    back('ten builds of BOOM', boom, 'exu/core.scala:600', [ten, boom]),
    ...['Rocket.sv:2000', 'DCache.sv:3000', 'CSRFile.sv:1500'].map(forth),
    {
      what: 'check, stripped Rocket Chip',
      args: ['check'],
      roots: [stripped],
      status: 1,
      targets: [10, 1],
    },
    { what: 'check, ten builds of BOOM', args: ['check'], roots: [ten], targets: [1, 0.4] },
  ]);
  await twentyFiles(rocket);
  saves(stripped);
}
