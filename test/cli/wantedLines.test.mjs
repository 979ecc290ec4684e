import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeMiss, isMiss, measure } from '../bench/accuracy/measure.mjs';
import { tally } from '../bench/accuracy/outcomes.mjs';
import { run } from '../support/cli.mjs';
import { FAULTS, IDIOMS } from '../support/paths.mjs';
import { Project, TIMER, TIMER_SV } from '../support/project.mjs';

const faulty = (name) => Project.copyOf(join(FAULTS, name));

describe.each(['chisel3', 'chisel6', 'chisel7'])('the idioms, from %s', (version) => {
  test.each([
    ['with', true],
    ['without', false],
  ])(
    '%s the .fir, every line leads to the wanted one and is found from it',
    async (_, showsFirrtl) => {
      const { results } = await measure({
        hdl: [join(IDIOMS, 'generated', version)],
        roots: [IDIOMS],
        showsFirrtl,
      });
      const misses = results.filter(isMiss);
      expect(misses.map(describeMiss)).toEqual([]);
      const { right, asChoice } = tally(results);
      expect(right).toBeGreaterThan(250);
      expect(asChoice).toBeLessThan(8);
    },
  );
});

test.each([
  ['pump', 'gen/Valve_Verification_Assert.sv:29', 19],
  ['pump', 'gen/Valve_Verification.sv:25', 24],
  ['pump', 'gen/Tank.sv:66', 42],
  ['bank', 'gen/Bank.sv:19', 13],
  ['bank', 'gen/Bank.sv:14', 18],
  ['bank', 'gen/Bank.sv:25', 26],
  ['bank', 'gen/Bank.sv:20', 21],
  ['latch', 'gen/Latch.v:12', 6],
  ['hold', 'gen/Hold.v:11', 5],
])('in %s, %s leads to line %i alone', (name, place, line) => {
  const [first] = run(faulty(name), ['source', '--json', place]).records;
  expect([first.targets[0].line, first.choice, first.doubt]).toEqual([line, undefined, undefined]);
});

test("the library's line follows the user's call", () => {
  const { records } = run(faulty('hold'), ['source', '--json', 'gen/Hold.v:11']);
  expect(records.map(({ written, role }) => `${written.path} ${role}`)).toEqual([
    'src/main/scala/Hold.scala statement',
    'Reg.scala library',
  ]);
});

test.each([true, false])(
  'a module that Chipyard renamed is linked; with a .fir: %s',
  (hasFirrtl) => {
    const project = faulty('pump');
    project.write(
      'gen/Copy.sv',
      project.read('gen/Valve.sv').replace('module Valve', '$&_TestHarness_UNIQUIFIED'),
    );
    if (!hasFirrtl) project.remove('gen/Pump.fir');
    const [{ targets, via }] = run(project, ['source', '--json', 'gen/Copy.sv:83']).records;
    expect([targets[0].line, via]).toEqual([26, hasFirrtl ? 'firrtl' : 'name']);
  },
);

test('a stop that never fired has no count from the block around it, and an assertion is not listed', () => {
  const counts = run(faulty('pump'), ['coverage', 'logs/coverage.info']).stdout.match(/^DA:.*/gm);
  expect(counts).toEqual(['DA:6,12', 'DA:21,0', 'DA:24,0']);
});

test('a record that no locator gave says what one would have', () => {
  const project = faulty('bank');
  const written = { path: 'src/main/scala/Bank.scala', line: 22, column: 10 };
  const generated = { path: project.path('gen/Bank.sv'), line: 21, column: 7 };
  const expected = { generated, written, status: 'found', freshness: 'current', via: 'name' };
  expect(run(project, ['source', '--json', 'gen/Bank.sv:21']).records[0]).toMatchObject(expected);
  expect(run(project, ['generated', '--json', `${written.path}:22`]).records).toMatchObject([
    expected,
  ]);
  expect(run(project, ['list', '--json', 'gen/Bank.sv']).records.some(({ via }) => via)).toBe(
    false,
  );
});

test('where several statements fit, each says so', () => {
  const project = Project.copyOf(IDIOMS);
  const place = `generated/chisel7/Store.sv:${project.lineOf('generated/chisel7/Store.sv', 'assign level') + 1}`;
  const choices = run(project, ['source', '--json', place]).records.filter(({ choice }) => choice);
  expect(choices.map(({ targets }) => targets[0].text.trim()).sort()).toEqual([
    'level := 0.U',
    'level := 1.U',
    'level := 2.U',
  ]);
  expect(run(project, ['source', place]).lines[0]).toContain('one of several that fit');
});

test('a connect is in the Verilog, and annotate leads to it', () => {
  const project = Project.copyOf();
  const line = project.lineOf(TIMER_SV, 'assign io_count') + 1;
  const found = run(project, ['generated', `${TIMER}:${project.lineOf(TIMER, 'io.count :=') + 1}`]);
  expect([found.lines[0], found.stderr]).toEqual([
    `${TIMER_SV}:${line}:3: assign io_count = count;`,
    '',
  ]);
  project.remove('generated/Top.fir');
  expect(
    run(project, ['annotate'], { input: `%Warning: Timer.sv:${line}: x\n` }).lines[1],
  ).toContain('io.count := count  [from the names in the Scala]');
});
