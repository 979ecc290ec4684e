import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FORMS, SHAPES } from '../support/largeModules.mjs';
import { startServer, uriOf } from '../support/lspClient.mjs';
import { emptyCache, scratch } from './process.mjs';
import { compare } from './report.mjs';
import { timed } from './requests.mjs';

const SMALL = Number(process.env.SIZE ?? 500);
const STARTS = Number(process.env.STARTS ?? 3);
/** Ten times the time, and a fifth for noise. */
const MOST_TIMES = 12;

function write(name, files) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  return folder;
}

/** A jump back links every line of the module. A small design goes first, so that no start-up is timed. */
async function jumpBack(warmUp, folder, line) {
  emptyCache();
  const server = await startServer([warmUp, folder]);
  const ask = async (root, first) => {
    const uri = uriOf(join(root, 'Big.scala'));
    return (await server.request('hdlLocator/generated', { uri, first, last: first })).groups;
  };
  await server.request('hdlLocator/source', { uri: uriOf(join(warmUp, 'Big.sv')), line: 9 });
  await server.request('hdlLocator/modules', {});
  const milliseconds = await timed(() => ask(folder, line - 1));
  await server.stop();
  return milliseconds;
}

/** How the time to link a module grows with a `switch`, a chain of `.elsewhen`s, and its registers. */
export async function growth() {
  console.log(`\nthe first jump back, with ${10 * SMALL} cases, branches or registers`);
  const tiny = Object.entries(FORMS['with locators'](SHAPES.switch(4).files));
  const renamed = tiny.map(([name, text]) => [name, text.replace(/(class|module) Big/, '$1 Wee')]);
  const warmUp = write('warm-up', Object.fromEntries(renamed));
  for (const [shape, design] of Object.entries(SHAPES)) {
    for (const [form, select] of Object.entries(FORMS)) {
      const times = [];
      for (const size of [SMALL, 10 * SMALL]) {
        const { files, pairs } = design(size);
        const folder = write(`${shape} ${form} ${size}`, select(files));
        const samples = [];
        for (let start = 0; start < STARTS; start++)
          samples.push(await jumpBack(warmUp, folder, pairs.at(-2)[1]));
        times.push(samples);
      }
      compare(`${shape}, ${form}`, times[1], `with ${SMALL}`, times[0], 'ms', MOST_TIMES);
    }
  }
}
