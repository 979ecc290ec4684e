import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../support/cli.mjs';
import { BIN, FAULTS, FIXTURES } from '../support/paths.mjs';
import { Project, TIMER, TIMER_SV } from '../support/project.mjs';

const example = Project.copyOf();
const PLUS = `  --> ${TIMER}:29:20: count := count + step`;
const QUEUE = /Logger.scala:15:7: val queue = .*your call that made this library module/;
const annotate = (input, project = example, options = {}) =>
  run(project, ['annotate'], { input, ...options }).stdout;
const start = (...args) =>
  spawn(process.execPath, [BIN, 'annotate', ...args], { cwd: example.root });
const node = (script) => ['--', process.execPath, '-e', script];

async function outputUntil(stream, text) {
  let output = '';
  for await (const data of stream.iterator({ destroyOnReturn: false }))
    if ((output += data).includes(text)) break;
  return output;
}

test.each([
  ['verilator-run.log', [/Timer.scala:32:9: assert\(count < 200.U/, /Timer.scala:32:9/]],
  ['verilator-lint.log', [QUEUE]],
  ['icarus.log', [QUEUE]],
  ['yosys.log', [QUEUE]],
  ['firtool.log', [/Timer.scala:29:20: count := count \+ step/]],
])('the real %s', (name, expected) => {
  const path = join(FIXTURES, 'tools', name);
  const { status, stdout } = run(example, ['annotate', path]);
  expect(stdout.match(/^ {2}--> .*/gm)).toEqual(
    expected.map((pattern) => expect.stringMatching(pattern)),
  );
  expect([status, stdout.replace(/^ {2}--> .*\n/gm, '')]).toEqual([0, readFileSync(path, 'utf8')]);
});

test.each([
  'Timer.sv:23',
  '../../generated/Timer.sv:23:5',
  '/other/machine/generated/Timer.sv(23)',
  'C:\\my hw\\generated\\Timer.sv:23',
])('%s is found', (position) => {
  expect(annotate(`at ${position}\n`)).toBe(`at ${position}\n${PLUS}\n`);
});

test('bytes pass through unchanged', () => {
  const first = Buffer.from('\x1b[31m\xff\xfe Timer.sv\x1b[0m:23\x00\r\n', 'latin1');
  const rest = Buffer.from(
    `${'\xc3'.repeat(200_000)} Timer.sv:23\nTimer.sv:9999\nGone.sv:1\nno newline`,
    'latin1',
  );
  expect(
    annotate(Buffer.concat([first, rest]), example, { encoding: 'buffer' }).equals(
      Buffer.concat([first, Buffer.from(`${PLUS}\r\n`), rest]),
    ),
  ).toBe(true);
});

test('control characters of a source do not reach the terminal', () => {
  const project = Project.copyOf();
  project.edit(TIMER, (text) => text.replace('+ step', '+ step // \x1b]0;x\x07\x9b'));
  expect(annotate('Timer.sv:23', project)).toBe(`Timer.sv:23\n${PLUS} // \ufffd]0;x\ufffd\ufffd\n`);
});

test('builds that disagree are called ambiguous, until the log says which', () => {
  const project = Project.copyOf();
  cpSync(project.path('generated'), project.path('other'), { recursive: true });
  project.edit('other/Timer.sv', (text) => `\n\n${text}`);
  const added = annotate(
    `Timer.sv:23\nmake: Entering directory '${project.path('other')}'\nTimer.sv:23\n`,
    project,
  ).match(/^ {2}--> .*/gm);
  expect(added).toEqual([
    expect.stringMatching(/:29:20: .*several builds have this file/),
    `  --> ${TIMER}:27:20: count := count - io.limit`,
  ]);
});

test('it streams: half a line at once, and the annotation before the input ends', async () => {
  const child = start();
  child.stdin.write('at Timer');
  expect(await outputUntil(child.stdout, 'Timer')).toBe('at Timer');
  child.stdin.write('.sv:23\n');
  expect(await outputUntil(child.stdout, 'step\n')).toBe(`.sv:23\n${PLUS}\n`);
  child.stdin.end();
  expect(await once(child, 'exit')).toEqual([0, null]);
});

describe('a command', () => {
  test('runs without a shell, and keeps its streams and its status', () => {
    const script =
      'console.log(process.argv[1]); console.error("Timer.sv:23"); process.exitCode = 7';
    expect(run(example, ['annotate', ...node(script), '$HOME; --json'])).toMatchObject({
      status: 7,
      stdout: '$HOME; --json\n',
      stderr: `Timer.sv:23\n${PLUS}\n`,
    });
  });

  test('that is absent, or killed, gives what a shell gives', () => {
    expect(run(example, ['annotate', '--', 'no-such-tool'])).toMatchObject({
      status: 127,
      stderr: expect.stringContaining('command not found'),
    });
    expect(run(example, ['annotate', ...node('process.kill(process.pid, "SIGKILL")')]).status).toBe(
      137,
    );
  });

  test('follows --run as well, which PowerShell leaves alone', () => {
    const args = ['annotate', '--run', process.execPath, '-p', 'process.argv[1]', '--', '--run'];
    expect(run(example, args)).toMatchObject({ status: 0, stdout: '--run\n' });
  });

  test('gets each Ctrl+C once', async () => {
    const counter = `let count = 0;
      process.on('SIGINT', () => console.log('got', ++count));
      process.on('SIGTERM', () => process.exit(count));
      console.log('ready');
      setTimeout(() => {}, 30000);`;
    const child = spawn(process.execPath, [BIN, 'annotate', ...node(counter)], { detached: true });
    await outputUntil(child.stdout, 'ready');
    // As a terminal does; then to us alone, which is passed on after the first was dealt with.
    process.kill(-child.pid, 'SIGINT');
    await outputUntil(child.stdout, 'got 1');
    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([1, null]);
  });

  test('gets our signals', async () => {
    const child = start(
      ...node(
        'process.on("SIGTERM", () => process.exit(42)); console.log("ready"); setTimeout(() => {}, 30000)',
      ),
    );
    await outputUntil(child.stdout, 'ready');
    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([42, null]);
  });
});

test.each([[['/dev/zero']], [['--', 'yes', 'Timer.sv:23']]])(
  'a closed pipe ends %j quietly',
  async (args) => {
    const child = start(...args);
    let errors = '';
    child.stderr.on('data', (data) => (errors += data));
    await once(child.stdout, 'data');
    child.stdout.destroy();
    await once(child, 'close');
    expect(errors).toBe('');
  },
);

test.each([
  [['gone.log'], /no such file/],
  [['generated'], /folder/],
  [['--'], /command must follow/],
  [['a', 'b'], /one log/],
])('%j is a wrong call', (args, message) => {
  expect(run(example, ['annotate', ...args])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

describe('a log', () => {
  const log = ['größer', '%Error: Timer.sv:23: x', 'done', ''];
  const annotated = log.toSpliced(2, 0, PLUS);
  test.each([
    ['UTF-16LE', Buffer.from(`\ufeff${log.join('\r\n')}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\ufeff${log.join('\r\n')}`, 'utf16le').swap16()],
    ['lone CRs', log.join('\r')],
  ])('with %s is annotated like any other', (_, input) => {
    expect(
      annotate(Buffer.from(input), example, { encoding: 'buffer' }).toString().split(/\r\n?/),
    ).toEqual(annotated);
  });

  test('whose CRLF is cut in two gets one line added', async () => {
    const child = start();
    child.stdin.write('Timer.sv:23\r');
    const first = await outputUntil(child.stdout, '\r');
    child.stdin.end('\ndone\r\n');
    expect(first + (await outputUntil(child.stdout, 'done'))).toBe(
      `Timer.sv:23\r\n${PLUS}\r\ndone\r\n`,
    );
  });

  test('is read from the folder that make has come back to', () => {
    const project = Project.copyOf();
    project.write('Timer.sv', project.read(TIMER_SV));
    project.write('sub/Timer.sv', `${'\n'.repeat(22)}wire t;\t// ${TIMER}:17:22\n`);
    const folder = (verb) => `make[1]: ${verb} directory '${project.path('sub')}'`;
    const lines = [folder('Entering'), 'Timer.sv:23', folder('Leaving'), 'Timer.sv:23', ''];
    expect(annotate(lines.join('\n'), project).match(/Timer\.scala:\d+/g)).toEqual([
      'Timer.scala:17',
      'Timer.scala:29',
    ]);
  });

  test('of another build names the file that was read', () => {
    const project = Project.copyOf(join(FAULTS, 'other-build'));
    const doubt = /Read from generated-src\/Small\/gen-collateral\/Valve_Verification_Assert\.sv/;
    expect(run(project, ['annotate', 'ci.log']).stdout).toMatch(doubt);
    const ofThisBuild = annotate(project.read('ci.log').replace('Large', 'Small'), project);
    expect(ofThisBuild).toContain('-->');
    expect(ofThisBuild).not.toContain('Read from');
  });
});

test.each([
  ['forms.log', Array(8).fill('Pump.scala:16')],
  ['firtool.log', ['Pump.scala:27']],
])("each message of the pump's %s gets its source", (name, sources) => {
  const { stdout } = run(Project.copyOf(join(FAULTS, 'pump')), ['annotate', `logs/${name}`]);
  expect(stdout.match(/(?<=^ {2}--> \S*)Pump\.scala:\d+/gm)).toEqual(sources);
});
