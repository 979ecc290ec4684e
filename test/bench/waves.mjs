import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { startServer, uriOf } from '../support/lspClient.mjs';
import { scratch, timedBin, timedProcess } from './process.mjs';
import { compare, limit, median, p99 } from './report.mjs';
import { timed } from './requests.mjs';

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const SCREEN = 60;

/** `large` is a simulation of 300 MB of the design in `root`, and `scala` has a screen of values from `line` on. */
export async function waves(large, root, scala, line) {
  const small = join(scratch, 'tenth.vcd');
  const bytes = readFileSync(large);
  const file = openSync(small, 'w');
  writeSync(file, bytes.subarray(0, bytes.indexOf('\n#', Math.floor(bytes.length / 10)) + 1));
  closeSync(file);
  const [ours, theirs] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    theirs.push(timedProcess('vcd2fst', [large, join(scratch, 'large.fst')]).seconds);
    ours.push(
      timedBin(['values', large, `${scala}:${line}-${line + SCREEN}`, '--at', '1000'], [root]),
    );
  }
  compare(
    `\`values\` in ${(bytes.length / 1e6).toFixed(0)} MB`,
    ours.map(({ seconds }) => seconds),
    'vcd2fst',
    theirs,
    's',
    0.5,
  );
  limit(
    'peak memory',
    ours.map(({ mebibytes }) => mebibytes),
    'MiB',
    300,
  );

  const server = await startServer([root]);
  const range = { start: { line, character: 0 }, end: { line: line + SCREEN, character: 0 } };
  const stepsIn = async (path) => {
    const { span } = await server.request('hdlLocator/openWave', { path });
    const [, end, unit] = /(\d+) (\w+)$/.exec(span);
    await server.request('hdlLocator/moveInWave', { time: `${Math.floor(end * 0.9)}${unit}` });
    const times = [];
    while (times.length < 200)
      times.push(
        await timed(async () => {
          await server.request('hdlLocator/moveInWave', { step: { by: 'cycle', isBack: false } });
          return server.request('textDocument/inlayHint', {
            textDocument: { uri: uriOf(scala) },
            range,
          });
        }),
      );
    return times;
  };
  const [inSmall, inLarge, inFst] = [
    await stepsIn(small),
    await stepsIn(large),
    await stepsIn(join(scratch, 'large.fst')),
  ];
  compare(
    'a step with a screen of values',
    median(inLarge),
    'in a tenth',
    median(inSmall),
    'ms',
    2,
  );
  limit('the same, p99', p99(inLarge), 'ms', 100);
  limit('in the FST, p99', p99(inFst), 'ms', 100, { name: 'median', value: median(inFst) });
  await server.stop();
}
