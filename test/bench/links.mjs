import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { startServer, uriOf } from '../support/lspClient.mjs';
import { emptyCache } from './process.mjs';
import { compare, limit, median, p99 } from './report.mjs';
import { timed } from './requests.mjs';

const STARTS = Number(process.env.STARTS ?? 5);
const SAMPLES = 1000;
const KEYSTROKES = 40;
const SCREEN_LINES = 100;

async function keepTables(roots) {
  const server = await startServer(roots);
  await server.request('hdlLocator/modules', {});
  await server.stop();
}

/** What an engineer does in one generated file and its source. */
export async function links(hdl, scala, roots) {
  const lines = readFileSync(hdl, 'utf8').split('\n');
  const [uri, scalaUri] = [hdl, scala].map(uriOf);
  const body = lines.findIndex((text) => text.startsWith('module '));
  const lineOf = (sample) => body + ((sample * 7919) % (lines.length - body - 1));
  const located = [...lines.keys()].filter((line) => /\.scala[: ]\d/.test(lines[line]));
  const hasLocators = located.length > 0;
  const entryOf = (sample) => {
    const line = located[(sample * 7919) % located.length];
    return [hdl, line, lines[line].indexOf('.scala')];
  };
  // Without locators there is nothing to hover, but the request still has to be served.
  const hover = (server, sample) =>
    timed(async () =>
      hasLocators ? server.hover(...entryOf(sample)) : [await server.hover(hdl, lineOf(sample), 0)],
    );
  const jump = (server, sample) =>
    timed(() => server.request('hdlLocator/source', { uri, line: lineOf(sample) }));
  const hints = (server, sample) => {
    const range = {
      start: { line: lineOf(sample), character: 0 },
      end: { line: lineOf(sample) + SCREEN_LINES, character: 0 },
    };
    return timed(async () => [
      await server.request('textDocument/inlayHint', { textDocument: { uri }, range }),
    ]);
  };
  const marks = (server) =>
    timed(async () => [await server.request('hdlLocator/marks', { uri: scalaUri })]);
  const statements = readFileSync(scala, 'utf8')
    .split('\n')
    .flatMap((text, line) => (/:=|^ +val /.test(text) ? line : []));
  const reverse = (server, sample) => {
    const line = statements[(sample * 7919) % statements.length];
    return timed(async () => [
      await server.request('hdlLocator/generated', { uri: scalaUri, first: line, last: line }),
    ]);
  };
  console.log(`\nlinks in ${basename(hdl)}, ${lines.length} lines, and ${basename(scala)}`);

  // Each is the first request about links to a new server.
  for (const [what, ask, state, most] of [
    ['first jump, as indexing starts', jump, 'cold', 1000],
    ['a hover on an entry then', hover, 'cold'],
    ['first jump, at a second start', jump, 'kept', 1000],
    ['first jump, once indexed', jump, 'indexed', 1000],
    ['first marks, once indexed', marks, 'indexed'],
    ['first reverse query, once indexed', reverse, 'indexed'],
  ]) {
    const times = [];
    if (state === 'kept') await keepTables(roots);
    for (let start = 1; start <= STARTS; start++) {
      if (state === 'cold') emptyCache();
      const server = await startServer(roots);
      if (state === 'indexed') await server.request('hdlLocator/modules', {});
      await server.open(hdl);
      times.push(await ask(server, start));
      await server.stop();
    }
    limit(what, times, 'ms', most);
  }

  const server = await startServer(roots);
  await Promise.all([
    server.open(hdl),
    server.open(scala),
    jump(server, 0),
    server.request('hdlLocator/modules', {}),
  ]);
  const [jumps, hovers, screens] = [[], [], []];
  for (let sample = 1; sample <= SAMPLES; sample++) {
    jumps.push(await jump(server, sample));
    hovers.push(await hover(server, sample));
  }
  limit('later jumps, p99', p99(jumps), 'ms', 20, { name: 'median', value: median(jumps) });
  for (let sample = 0; sample < KEYSTROKES; sample++)
    screens.push(await hints(server, SAMPLES + sample));
  compare(
    `hints for ${SCREEN_LINES} lines, median`,
    median(screens),
    'a hover',
    median(hovers),
    'ms',
  );

  await marks(server);
  const reverses = [];
  for (let sample = 0; sample < SAMPLES / 5; sample++) reverses.push(await reverse(server, sample));
  limit('later reverse queries', reverses, 'ms');
  const [meanwhile, afterKeystroke, alone] = [[], [], []];
  for (let sample = 0; sample < 2 * KEYSTROKES; sample++) {
    await server.edit(scala, [0, 0], ' ');
    if (sample % 2 === 0) {
      alone.push(await hover(server, sample));
      continue;
    }
    let isDone = false;
    const work = Promise.all([marks(server), hints(server, sample)]).finally(() => (isDone = true));
    do meanwhile.push(await hover(server, meanwhile.length));
    while (!isDone);
    afterKeystroke.push((await work)[0]);
  }
  compare(
    'marks after a keystroke, median',
    median(afterKeystroke),
    'a hover after one',
    median(alone),
    'ms',
  );
  compare(
    `hover during marks and hints, p99 of ${meanwhile.length}`,
    p99(meanwhile),
    'after a keystroke alone',
    p99(alone),
    'ms',
  );
  compare('the same, median', median(meanwhile), 'with nothing going on', median(hovers), 'ms');
  await server.stop();
}
