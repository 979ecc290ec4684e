import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sourceLine, sourcePath, STATEMENTS } from '../support/design.mjs';
import { startServer, uriOf } from '../support/lspClient.mjs';
import { emptyCache } from './process.mjs';
import { compare, limit, median, p99 } from './report.mjs';

const SAMPLES = 1000;

export async function timed(request) {
  const start = performance.now();
  const answer = await request();
  if (!answer || answer.length === 0) throw new Error('The server gave no answer.');
  return performance.now() - start;
}

async function opened(server, path) {
  const text = readFileSync(path, 'utf8');
  const lines = text.split('\n');
  const places = Array.from({ length: SAMPLES }, (_, sample) => {
    let line = (sample * 7919 * 13) % (lines.length - 2);
    while (!lines[line].includes('@[')) line++;
    return [path, line, lines[line].length - 2];
  });
  const openings = places.map(([, line]) => [path, line, lines[line].indexOf('@[')]);
  await server.open(path, text);
  const firstMs = await timed(() => server.hover(...places[0]));
  return { places, openings, firstMs };
}

/** Round trips over stdio, so they include the protocol. */
export async function requests({ sources, smallFile, largeFile, design, units, reverseDesign }) {
  const server = await startServer([sources]);
  const [small, large] = [await opened(server, smallFile), await opened(server, largeFile)];
  console.log(`\nfirst hover after opening the 45 MB file: ${large.firstMs.toFixed(0)} ms`);
  for (const feature of ['hover', 'definition']) {
    const [inSmall, inLarge] = [[], []];
    for (let sample = 0; sample < SAMPLES; sample++) {
      inSmall.push(await timed(() => server[feature](...small.places[sample])));
      inLarge.push(await timed(() => server[feature](...large.places[sample])));
    }
    compare(`${feature} in 45 MB, median`, median(inLarge), 'in 45 KB', median(inSmall), 'ms', 2);
    limit(`${feature} in 45 MB, p99`, p99(inLarge), 'ms', 10, {
      name: 'in 45 KB',
      value: p99(inSmall),
    });
  }

  // The opening answers from the links, which the first question about a module has made.
  const [first, again] = [[], []];
  for (const opening of large.openings.slice(0, 300)) {
    first.push(await timed(() => server.hover(...opening)));
    again.push(await timed(() => server.hover(...opening)));
  }
  compare('hover on an opening in a new module, median', median(first), 'p99', p99(first), 'ms');
  limit('the same again, p99', p99(again), 'ms', 10, { name: 'median', value: median(again) });

  const edits = async ({ places }) => {
    const times = [];
    for (const [path, line, character] of places.slice(0, 300)) {
      times.push(
        await timed(() =>
          server.edit(path, [line, 0], ' ').then(() => server.hover(path, line, character + 1)),
        ),
      );
      await server.edit(path, [line, 0], '', [line, 1]);
    }
    return p99(times);
  };
  limit('an edit and a hover in 45 MB, p99', await edits(large), 'ms', 20, {
    name: 'in 45 KB',
    value: await edits(small),
  });

  emptyCache();
  let isIndexed = false;
  const whileIndexing = [];
  await server.notify('workspace/didChangeWorkspaceFolders', {
    event: { added: [{ uri: uriOf(design), name: 'design' }], removed: [] },
  });
  const indexing = server.request('hdlLocator/modules', {}).then(() => (isIndexed = true));
  while (!isIndexed)
    whileIndexing.push(
      await timed(() => server.hover(...large.places[whileIndexing.length % SAMPLES])),
    );
  await indexing;
  limit(
    `hover in 45 MB while indexing, p99 of ${whileIndexing.length}`,
    p99(whileIndexing),
    'ms',
    10,
  );
  await server.stop();
  await reverse([sources, reverseDesign], units);
}

async function reverse(roots, units) {
  const server = await startServer(roots);
  const source = join(roots[0], sourcePath(units - 1));
  const uri = uriOf(source);
  const firstMs = await timed(() => server.references(source, sourceLine(0)));
  const lineOf = (sample) => sourceLine(1 + (sample % (STATEMENTS / 2 - 1)));
  const results = (await server.references(source, lineOf(0))).length;
  console.log(`first reverse query, which waits for the index: ${firstMs.toFixed(0)} ms`);
  const queries = {
    references: (line) => server.references(source, line),
    'Jump to Generated HDL': (line) =>
      server.request('hdlLocator/generated', { uri, first: line, last: line }),
  };
  for (const [name, query] of Object.entries(queries)) {
    const times = [];
    for (let sample = 0; sample < SAMPLES; sample++)
      times.push(await timed(() => query(lineOf(sample))));
    limit(`${name} with ${results} results, p99`, p99(times), 'ms', 20, {
      name: 'median',
      value: median(times),
    });
  }
  await server.stop();
}
