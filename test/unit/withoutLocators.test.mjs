import { describe, expect, test } from 'vitest';
import { modulesByClass } from '../../server/src/queries/hardware';
import { answerFor, verilogFrom } from '../support/links.mjs';
import { TEMPLATE } from '../support/paths.mjs';
import { mavenJar, Project, TIMER, TIMER_SV, writeJar } from '../support/project.mjs';
import { newFolder, openWorkspace } from '../support/workspace.mjs';

const TALLY = 'src/main/scala/meter/Tally.scala';
const sv = (name) => `generated/chisel7/${name}.sv`;
const template = () => Project.copyOf(TEMPLATE);
const ask = (project, name, text, options) =>
  answerFor(openWorkspace(project, options), project, sv(name), text);
const stripped = (text) => text.replace(/\t\/\/ .*/g, '');

test.each([
  ['Meter', 'io_readings_bits_total,', 'val total'],
  ['Meter', '.io_right', 'compare.io.right := io.limit'],
  ['Tally', 'else if (io_step)', '.elsewhen(io.step)'],
  ['Tally', '$error', 'assert(count < 200.U'],
  ['Threshold', 'assign io_isAbove', 'io.isAbove := io.left > io.right'],
])('in %s, %s leads to %s, and back', async (name, verilog, scala) => {
  const project = template();
  const { texts, isClear, source } = await ask(project, name, verilog);
  expect([texts, isClear, source.origins[0].via]).toEqual([
    [expect.stringContaining(scala)],
    true,
    'name',
  ]);
  const path = name === 'Meter' ? 'src/main/scala/meter/Meter.scala' : TALLY;
  expect(await verilogFrom(openWorkspace(project), project, path, scala)).toContainEqual(
    expect.stringContaining(verilog),
  );
});

test('a class has its modules, under any name', async () => {
  const project = template();
  const workspace = openWorkspace(project);
  await workspace.refreshIndex();
  const found = await modulesByClass(workspace, project.path(TALLY));
  expect([...found].map(([line, [{ name }]]) => [line, name])).toEqual([
    [project.lineOf(TALLY, 'class Tally'), 'Tally'],
    [project.lineOf(TALLY, 'class Compare'), 'Threshold'],
  ]);
});

test("the class that the parent makes comes before one of the module's name", async () => {
  const project = template();
  const compare = project.read(TALLY).slice(project.read(TALLY).indexOf('class Compare'));
  project.write(
    'generated/Threshold.scala',
    compare.replace('Compare', 'Threshold').replace(/.*desiredName.*\n/, ''),
  );
  project.edit(TALLY, (text) => text.replace('"Threshold"', 'nameFor(this)'));
  expect((await ask(project, 'Threshold', 'assign')).places).toEqual(['Tally.scala:29']);
});

test("a library's module leads to its instance, and into the jar", async () => {
  const [project, home] = [template(), newFolder()];
  await writeJar(mavenJar(home, '7.14.0'), {
    'chisel3/util/Queue.scala': 'class QueueIO\n\nclass Queue[T]\n',
  });
  const { texts, route, source } = await ask(project, 'Queue2_Reading', 'reg        maybe', {
    home,
  });
  expect([texts, route]).toEqual([
    [expect.stringContaining('val waiting')],
    expect.stringContaining('your call that made this library module'),
  ]);
  const [{ source: library, line }] = source.origins[1].resolution.targets;
  expect([library.library.name, line]).toEqual(['chisel3/util/Queue.scala', 2]);
  expect((await ask(project, 'ram_2x9', 'reg [8:0]')).texts).toEqual(texts);
});

test('either class of a choice in `Module(…)` is one that the parent makes', async () => {
  const project = template();
  project.edit('src/main/scala/meter/Meter.scala', (text) =>
    text.replace(/Module\((new Compare.*)\)/, 'Module(if (fast) new Tally(8) else $1)'),
  );
  project.edit(TALLY, (text) => text.replace('"Threshold"', 'nameFor(this)'));
  expect(await ask(project, 'Threshold', 'assign')).toMatchObject({
    places: ['Tally.scala:29'],
    isClear: true,
  });
});

test("a module whose class cannot be told is not said to be a library's", async () => {
  const project = template();
  project.edit('src/main/scala/meter/Meter.scala', (text) =>
    text.replace(/Module\(new Compare.*\)/, 'Module(factory())'),
  );
  project.edit(TALLY, (text) => text.replace('"Threshold"', 'nameFor(this)'));
  expect(await ask(project, 'Threshold', 'assign')).toMatchObject({
    texts: [expect.stringContaining('Module(factory())')],
    isClear: false,
    route: 'from your call that made this module',
  });
});

test.each([
  ['val step', 'val tick', 'io_step,', 'no field for io_step was found'],
  [/(?<![.\w])count(?! = Output)/g, 'sum', 'reg [7:0] count', 'no count in class Tally was found'],
])('a name that has left the Scala says so: %s', async (old, renamed, verilog, words) => {
  const project = template();
  project.edit(TALLY, (text) => text.replace(old, renamed));
  expect((await ask(project, 'Tally', verilog)).route).toContain(words);
});

describe('no answer is given for', () => {
  const alone = (change, scala = (text) => text) => {
    const own = template();
    return new Project({
      [TALLY]: scala(own.read(TALLY)),
      [sv('Tally')]: change(own.read(sv('Tally'))),
    });
  };
  const unsigned = (text) => text.replace(/.*CIRCT.*\n/, '');
  const other = (body) => (text) => text.replace(/ {2}val count = Reg[^]*?io.count := count/, body);

  test.each([
    [
      'a class with other ports',
      unsigned,
      (text) => text.replaceAll('step', 'en').replaceAll('clear', 'zero'),
    ],
    [
      'a class with the same ports around other hardware',
      String,
      other('val sum = Reg(UInt())\nio.count := sum'),
    ],
    ['a black box', String, (text) => text.replace('Int) extends Module', 'Int) extends BlackBox')],
    [
      'Verilog that was written by hand',
      (text) => unsigned(text).replace('Tally(', 'Tally #(parameter W = 8) ('),
    ],
    [
      'the same in the layout of generated Verilog',
      (text) => unsigned(text).replace('output [7:0]', 'output reg [7:0]'),
    ],
    [
      'a netlist',
      (text) =>
        `/* Generated by Yosys */\n${unsigned(text).replace('Tally(', 'Tally(clock, io_count);')}`,
    ],
  ])('%s', async (_, change, scala) => {
    expect((await ask(alone(change, scala), 'Tally', 'assign io_count')).places).toEqual([]);
  });

  test('nothing else: a lost banner does no harm', async () => {
    expect((await ask(alone(unsigned), 'Tally', 'assign io_count')).places).toEqual([
      'Tally.scala:19',
    ]);
  });
});

test('two versions of a class are a choice, until one is picked', async () => {
  const own = template();
  const project = new Project({
    'one/Tally.scala': own.read(TALLY),
    'two/Tally.scala': `\n${own.read(TALLY)}`,
    [sv('Tally')]: own.read(sv('Tally')),
  });
  const workspace = openWorkspace(project);
  const answer = () => answerFor(workspace, project, sv('Tally'), 'assign io_count');
  const { places, isClear, source } = await answer();
  expect([places.sort(), isClear]).toEqual([['Tally.scala:19', 'Tally.scala:20'], false]);
  const written = source.origins[0].choiceKey;
  workspace.setChoices([
    { folder: project.path('generated/chisel7'), written, target: project.path('two/Tally.scala') },
  ]);
  expect(await answer()).toMatchObject({ places: ['Tally.scala:20'], isClear: true });
  expect(await verilogFrom(workspace, project, 'one/Tally.scala', 'io.count :=')).toEqual([]);
});

test('modules that hold each other end the search for a parent', async () => {
  const holding = (name, child) =>
    `module ${name}(\n  input clock\n);\n  ${child} inner (\n    .clock (clock)\n  );\nendmodule\n`;
  const project = new Project({ [sv('Loop')]: holding('Ping', 'Pong') + holding('Pong', 'Ping') });
  expect((await ask(project, 'Loop', 'Pong inner')).source.absence).toContain('module Ping');
});

describe('with the example stripped', () => {
  test.each([
    ['of the same build is used', String, 'from the matching connect in Top.fir'],
    [
      'of another build is not',
      (text) => text.replace(/\bcount\b/g, 'ticks'),
      'from the names in the Scala',
    ],
  ])('a .fir %s', async (_, change, route) => {
    const project = Project.copyOf();
    project.edit(TIMER_SV, stripped);
    project.edit('generated/Top.fir', change);
    expect(
      await answerFor(openWorkspace(project), project, TIMER_SV, 'count - io_limit'),
    ).toMatchObject({ places: ['Timer.scala:27'], route });
  });

  test.each([
    ['as it is', String],
    ['on a line of its own', (text) => text.replace(' "the timer ran away"', '\n$&')],
    [
      'beside a longer one',
      (text) => `${text}\nobject Log { val text = "the timer ran away twice" }`,
    ],
  ])('an assertion in a module of its own is found by its message, %s', async (_, change) => {
    const project = Project.copyOf();
    project.edit(TIMER, change);
    const name = 'generated/verification/assert/Timer_Verification_Assert.sv';
    project.edit(name, stripped);
    project.remove('generated/Top.fir');
    expect((await answerFor(openWorkspace(project), project, name, '$error')).places).toEqual([
      'Timer.scala:32',
    ]);
  });
});

test('ports that were bored into a module do not hide its class', async () => {
  const project = template();
  project.edit(sv('Tally'), (text) =>
    text.replace('  output [7:0]', '  input        a__bore,\n               b__bore,\n$&'),
  );
  expect((await ask(project, 'Tally', 'assign io_count')).places).toEqual(['Tally.scala:19']);
  project.remove('generated/chisel7/Meter.sv');
  expect((await ask(project, 'Tally', 'assign io_count')).places).toEqual(['Tally.scala:19']);
});
