import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../support/cli.mjs';
import { FIXTURES } from '../support/paths.mjs';
import { Project, TIMER, TIMER_SV } from '../support/project.mjs';
import { ADDER } from '../support/samples.mjs';

const REAL = join(FIXTURES, 'tools/coverage.info');
const countsOf = (lcov, name) =>
  lcov
    .split('end_of_record')
    .find((record) => record.includes(name))
    .match(/^DA:.*/gm)
    .map((line) => line.slice(3));

test("Verilator's coverage shows the branch that never ran, and nothing that it did not measure", () => {
  const { status, stdout, stderr } = run(Project.copyOf(), ['coverage', REAL]);
  expect([status, countsOf(stdout, TIMER)]).toEqual([
    0,
    ['7,600', '17,2', '24,0', '25,0', '26,27', '27,27', '28,271', '29,271'],
  ]);
  expect(stderr).toMatch(
    /19 of 38 measured lines could not be mapped: 16 in library code; 3 of assertions/,
  );
});

test('it follows edits, and leaves out what it cannot follow', () => {
  const project = Project.copyOf();
  project.commit();
  project.edit(TIMER, (text) => `\n${text.replace('+ step', '+ 1.U')}`);
  const { stdout, stderr } = run(project, ['coverage', REAL]);
  expect([countsOf(stdout, TIMER), stderr]).toEqual([
    ['8,600', '18,2', '25,0', '26,0', '27,27', '28,27', '29,271'],
    expect.stringContaining('1 whose Scala has changed since'),
  ]);
});

test('a line takes the highest count of its assignments, and none from the if around them', () => {
  const lines = ['if (go)', '  a <= b;', 'c <= d;', 'e <= f;'].map(
    (code, index) => `${code} // @[Adder.scala ${index < 2 ? '7:9' : '6:24'}]`,
  );
  const project = new Project({ 'Adder.scala': ADDER, 'a.v': lines.join('\n') });
  const input =
    'SF:a.v\nDA:1,50\nDA:2,0\nDA:3,0\nDA:4,3\nDA:99,1\nend_of_record\nSF:gone.v\nDA:1,1\nend_of_record\n';
  const { stdout, stderr } = run(project, ['coverage', '-'], { input });
  expect([countsOf(stdout, 'Adder'), stderr]).toEqual([
    ['6,3', '7,0'],
    expect.stringMatching(/2 of 6 .*past the end.*gone.v, which was not found/),
  ]);
});

test('--output is written whole or not at all', () => {
  const project = Project.copyOf();
  project.write('out/scala.info', 'earlier');
  project.write('bad.info', `SF:${TIMER_SV}\nDA:x\n`);
  expect(run(project, ['coverage', 'bad.info', '--output', 'out/scala.info'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('bad.info:2:'),
  });
  expect(project.read('out/scala.info')).toBe('earlier');

  project.write(
    'utf16.info',
    Buffer.from(`\ufeff${readFileSync(REAL, 'utf8').replaceAll('\n', '\r\n')}`, 'utf16le'),
  );
  expect(run(project, ['coverage', 'utf16.info', '-o', 'out/scala.info'])).toMatchObject({
    status: 0,
    stdout: '',
  });
  expect([project.read('out/scala.info'), readdirSync(project.path('out'))]).toEqual([
    run(project, ['coverage', REAL]).stdout,
    ['scala.info'],
  ]);
  expect(run(project, ['coverage', REAL, '-o', 'gone/scala.info'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('cannot write'),
  });
});

test('a file without counts says so', () => {
  expect(run(new Project({ 'empty.info': '' }), ['coverage', 'empty.info'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no line counts'),
  });
});
