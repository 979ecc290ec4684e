import { expect, onTestFinished, test } from 'vitest';
import { CancellationTokenSource } from 'vscode-languageserver-protocol';
import { run } from '../support/cli.mjs';
import { startServer, uriOf } from '../support/lspClient.mjs';
import { Project, TIMER } from '../support/project.mjs';

const WAVE = 'sim/waves.vcd';

test('`values` and `why` print the fields that scripts read', () => {
  const project = Project.copyOf();
  expect(
    run(project, ['values', WAVE, `${TIMER}:22`, '--at', '15ps', '--json']).records[0],
  ).toEqual({
    name: 'halfway',
    line: 22,
    signal: 'TOP.Top.timer.halfway',
    value: '0',
    text: 'false',
    basis: 'recomputed',
  });
  expect(
    run(project, ['why', WAVE, 'TOP.Top.timer.count[7:0]', '--at', '26', '--json']).records,
  ).toMatchObject([
    {
      signal: 'TOP.Top.timer.count',
      value: '0',
      time: '25',
      targets: [{ line: 27, column: 11 }],
      conditions: [
        { holds: false, targets: [{ line: 24 }] },
        { holds: true, targets: [{ line: 26 }] },
      ],
      inputs: [
        { name: 'count', value: '10' },
        { name: 'io.limit', value: '10' },
      ],
    },
  ]);
});

test.each([
  [[WAVE, `${TIMER}:22`, '--at', '1us'], 2, 'runs from 0 ps to 599 ps'],
  [[WAVE, `${TIMER}:22`, '--at', '5', '--instance', 'TOP.Top'], 2, 'one of TOP.Top.timer'],
  [['pom.xml', `${TIMER}:22`, '--at', '5'], 2, 'neither a VCD nor an FST'],
  [[WAVE, `${TIMER}:1`, '--at', '5'], 1, 'names no signal'],
])('`values %s` says what is wrong', (args, status, message) => {
  expect(run(Project.copyOf(), ['values', ...args])).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
});

test('any client gets hints and hovers, which follow steps, edits and a new simulation', async () => {
  const project = Project.copyOf();
  const server = await startServer([project.root]);
  onTestFinished(() => server.stop());
  const uri = uriOf(project.path(TIMER));
  const hintOn = async (line) => {
    const range = { start: { line, character: 0 }, end: { line, character: 99 } };
    const hints = await server.request('textDocument/inlayHint', { textDocument: { uri }, range });
    return hints?.[0]?.label.map(({ value }) => value).join('');
  };
  const move = (wanted) => server.request('hdlLocator/moveInWave', wanted);
  expect(await hintOn(28)).toBeUndefined();
  await server.request('hdlLocator/openWave', { path: WAVE });
  await move({ time: '12', isFailure: true });
  expect(await hintOn(28)).toBe('count = 4, step = 1*');
  await Promise.all([1, 2].map(() => move({ step: { by: 'cycle', isBack: false } })));
  expect(await hintOn(28)).toBe('count = 6, step = 1*');
  expect(await server.hover(project.path(TIMER), 7, 7)).toMatch(/io.limit += 10 +\/\/ recorded/);
  expect(await server.request('hdlLocator/waveLines', { uri, first: 20, last: 30 })).toMatchObject({
    idle: [24, 26],
    instance: 'TOP.Top.timer',
  });

  await server.open(project.path(TIMER), `\n${project.read(TIMER)}`);
  expect(await hintOn(29)).toBe('count = 6, step = 1*');
  project.edit(WAVE, (text) => text.slice(0, text.indexOf('#10\n')));
  expect(await move({})).toMatchObject({ time: 9 });
  await server.request('hdlLocator/closeWave', {});
  expect(await hintOn(29)).toBeUndefined();
});

test('a waveform with three million changes is read in a small heap', () => {
  const project = Project.copyOf();
  const cycles = Array.from(
    { length: 30_000 },
    (_, at) => `#${600 + at}\n${'b1 zz\nb0 zz\n'.repeat(50)}`,
  );
  project.edit(
    WAVE,
    (text) => text.replace('$enddefinitions', '$var wire 1 zz noise $end $&') + cycles.join(''),
  );
  const env = { ...process.env, NODE_OPTIONS: '--max-old-space-size=64' };
  const { stdout } = run(project, ['values', WAVE, `${TIMER}:12`, '--at', '30000'], { env });
  expect(stdout).toMatch('io.limit = 10');
});

test('an opening that is cancelled leaves the earlier waveform open', async () => {
  const project = Project.copyOf();
  project.write('sim/other.vcd', project.read(WAVE));
  const server = await startServer([project.root]);
  onTestFinished(() => server.stop());
  await server.request('hdlLocator/openWave', { path: WAVE });
  const request = new CancellationTokenSource();
  const opening = server.request('hdlLocator/openWave', { path: 'sim/other.vcd' }, request.token);
  request.cancel();
  await expect(opening).rejects.toThrow('Cancelled');
  const { path } = await server.request('hdlLocator/moveInWave', { time: '23ps' });
  expect(path).toBe(project.path(WAVE));
});
