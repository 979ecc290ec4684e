import { join } from 'node:path';
import { startServer } from '../support/lspClient.mjs';
import { root } from '../support/paths.mjs';
import { emptyCache, lastUsage, MEASURED } from './process.mjs';
import { compare, limit, p99 } from './report.mjs';
import { timed } from './requests.mjs';

const STARTS = Number(process.env.STARTS ?? 5);
const SIGNALS = 60;

async function indexedServer(roots) {
  const start = performance.now();
  const server = await startServer(roots, { env: MEASURED });
  // The cheapest request that waits for the index.
  await server.request('hdlLocator/modules', {});
  return { server, startMs: performance.now() - start };
}

const find = (server, name, field = 'places') =>
  timed(async () => {
    const answer = await server.request('hdlLocator/signal', { name });
    return field === 'places' ? answer.places : [answer.message];
  });

/** The example's signal, in a workspace that holds many other modules. */
export async function signalBeside(largeDesign, smallDesign) {
  const [large, small] = [0, 1].map(() => ({ first: [], later: [] }));
  for (let start = 0; start < STARTS; start++) {
    for (const [times, design] of [
      [large, largeDesign],
      [small, smallDesign],
    ]) {
      const { server } = await indexedServer([join(root, 'examples'), design]);
      times.first.push(await find(server, 'Top.timer.count'));
      for (const name of ['Top.logger.dropped', 'Top.led', 'Top.timer.io_fired'])
        times.later.push(await find(server, name));
      await server.stop();
    }
  }
  compare(
    '\nthe first signal by its path, beside 300 MB',
    large.first,
    '30 MB',
    small.first,
    'ms',
    2,
  );
  compare('later ones', large.later, '30 MB', small.later, 'ms', 2);
}

/** One signal each in modules from all over the design below `top`, as completion offers them. */
async function pathsBelow(server, top) {
  const byModule = new Map([[top, top]]);
  const paths = [];
  for (const scope of byModule.values()) {
    const offered = await server.request('hdlLocator/completeSignal', { text: `${scope}.` });
    for (const { module, text } of offered)
      if (module && !byModule.has(module)) byModule.set(module, text);
    const own = offered.filter(({ module }) => !module);
    if (own.length > 0) paths.push(own[(paths.length * 7919) % own.length]);
  }
  const step = Math.ceil(paths.length / SIGNALS);
  const sample = [];
  for (const path of paths.filter((_, at) => at % step === 0)) {
    // Without a path, a name is not looked for in modules that were written by hand.
    const { places } = await server.request('hdlLocator/signal', { name: path.name });
    if (places.length > 0) sample.push(path);
  }
  return sample;
}

const misspelt = (name) => `${name.slice(0, -2)}q${name.slice(-1)}`;

function report(what, times) {
  const within = times.filter((time) => time <= 200).length;
  limit(`${what}, ${within} of ${times.length} within the target`, times, 'ms', 200);
}

export async function signals(top, roots) {
  const [cold, again] = [[], []];
  for (let start = 0; start < STARTS; start++) {
    emptyCache();
    for (const times of [cold, again]) {
      const { server, startMs } = await indexedServer(roots);
      times.push(startMs);
      await server.stop();
    }
  }
  compare(`\nthe server's second start, until indexed`, again, 'its first', cold, 'ms');

  const scout = (await indexedServer(roots)).server;
  const paths = await pathsBelow(scout, top);
  await scout.stop();

  emptyCache();
  const { server } = await indexedServer(roots);
  const keystrokes = [];
  for (const { text } of paths.slice(0, 10))
    for (let typed = 0; typed <= text.length; typed++) {
      const question = { text: text.slice(0, typed) };
      keystrokes.push(
        await timed(async () => [await server.request('hdlLocator/completeSignal', question)]),
      );
    }
  limit('completion, p99', p99(keystrokes), 'ms', 50, { name: 'all', value: keystrokes });
  for (const [what, nameOf, field] of [
    ['a signal by its path', ({ text }) => text],
    ['the same again', ({ text }) => text],
    ['a misspelt path', ({ text }) => misspelt(text), 'message'],
    ['a misspelt name without a path', ({ name }) => misspelt(name), 'message'],
    ['a name without a path', ({ name }) => name],
  ]) {
    const times = [];
    for (const path of paths) times.push(await find(server, nameOf(path), field));
    report(what, times);
  }
  const picks = [];
  for (const { text: name } of paths) {
    const { places, isProvisional } = await server.request('hdlLocator/signal', { name });
    const question = { name, group: places[0].group.key };
    if (isProvisional)
      picks.push(await timed(async () => [await server.request('hdlLocator/signal', question)]));
  }
  if (picks.length > 0) report('the pick of one build', picks);
  await server.stop();
  limit("the server's peak memory after those", lastUsage().mebibytes, 'MiB', 350);
}
