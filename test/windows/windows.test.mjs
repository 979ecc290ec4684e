import { cpSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { EXAMPLE } from '../support/paths.mjs';
import { Project, TIMER_SV } from '../support/project.mjs';
import { ADDER, adderVerilog } from '../support/samples.mjs';
import { startWindows } from './windows.mjs';

const windows = startWindows();
afterAll(windows.stop);
const parent = join(windows.scratch, 'Work (x86)');
mkdirSync(parent);
const example = Project.copyOf(EXAMPLE, parent);
const PLUS = 'src\\main\\scala\\demo\\Timer.scala:29:20: count := count + step';

const withDrive = (path, change) => windows.spell(path).replace(/^\w/, change);
const lowerDrive = (path) => withDrive(path, (letter) => letter.toLowerCase());
/** As VS Code writes one. */
const uriOf = (path) => `file:///${lowerDrive(path).split('\\').map(encodeURIComponent).join('/')}`;

test('source and generated answer, whichever way the drive is spelt', () => {
  const source = windows.run(example, ['source', `${lowerDrive(example.path(TIMER_SV))}:23`]);
  expect(source.stdout).toContain(PLUS);
  const scala = lowerDrive(example.path('src/main/scala/demo/Timer.scala'));
  expect(windows.run(example, ['generated', `${scala}:29`]).stdout).toContain(
    'generated\\Timer.sv:23',
  );
});

test('the server answers an editor', () => {
  const [path, line, character] = example.place(TIMER_SV, 'count <= count +', ':29:20');
  const args = [uriOf(example.root), uriOf(path), String(line), String(character)];
  expect(
    JSON.parse(windows.runScript('scripts/definition.cjs', args, example.root).stdout),
  ).toMatchObject([
    { uri: expect.stringMatching(/Timer\.scala$/), range: { start: { line: 28, character: 19 } } },
  ]);
});

describe('annotate', () => {
  example.write('sim.bat', '@echo off\r\necho %%Error: Timer.sv:23: %1 %2 %3\r\nexit /b 3\r\n');

  test.each([
    ['--', 'sim.bat'],
    ['--run', 'sim'],
  ])('%s %s runs the batch file, with its arguments as text', (separator, command) => {
    const args = ['annotate', separator, command, 'a b', 'c"&mkdir injected', 'plain'];
    const { status, stdout } = windows.run(example, args);
    expect(stdout).toBe(
      `%Error: Timer.sv:23: "a b" "c""&mkdir injected" plain\r\n  --> ${PLUS}\r\n`,
    );
    expect(status).toBe(3);
  });

  test.each([
    [['no-such-tool'], 127, /command not found/],
    [['sim.bat', 'a\nb'], 2, /line break/],
    [['sim.bat', '5%%OS%'], 2, /%OS%, which cmd.exe would replace/],
  ])('%j is refused', (command, status, message) => {
    expect(windows.run(example, ['annotate', '--', ...command])).toMatchObject({
      status,
      stderr: expect.stringMatching(message),
    });
  });
});

test.each([
  ['backslashes', 'generated\\Timer*.sv'],
  ['a drive', `${windows.spell(example.path('generated'))}\\Timer*.sv`],
  ['a drive in lower case', `${lowerDrive(example.path('generated'))}\\timer*.sv`],
])('a glob with %s matches', (_, glob) => {
  const { stdout } = windows.run(example, ['check', '--json', '--generated-files', glob]);
  expect(JSON.parse(stdout).files).toBe(1);
});

test("the user's profile is not searched, whichever way the drive is spelt", () => {
  const stray = new Project({ 'Adder.v': adderVerilog('Adder.scala') }, windows.profile);
  const unrelated = new Project({ 'Adder.scala': ADDER }, windows.scratch);
  cpSync(unrelated.root, join(windows.profile, 'src'), { recursive: true });
  const { stdout } = windows.run(example, ['list', '--json', lowerDrive(stray.path('Adder.v'))]);
  expect(JSON.parse(stdout.split('\n')[0]).status).toBe('missing');
});
