import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findSignal } from '../../server/src/queries/signals/signal';
import { CHISEL, FIXTURES } from '../support/paths.mjs';
import { Project } from '../support/project.mjs';
import { openWorkspace } from '../support/workspace.mjs';

async function finder(project = Project.copyOf(), options = {}) {
  const workspace = openWorkspace(project, options);
  await workspace.index.ready();
  return (name) => findSignal(workspace, name);
}

const namesOf = ({ signals }) => signals.map(({ module, name }) => `${module.name}.${name}`);
const textsOf = ({ signals: [{ lines }] }) =>
  lines
    .map(({ source }) => source.origins[0].resolution.targets[0])
    .map(({ source, line }) => source.text.line(line).trim());

test.each([
  ['TOP.Top.timer.count', 'Timer.count'],
  ['TOP.Top.timer.count[7:0]', 'Timer.count'],
  ['Top.timer.count [3]', 'Timer.count'],
  ['timer/count_reg[3]', 'Timer.count'],
  ['timer/count_reg_3_', 'Timer.count'],
  ['sim:/bench/dut/timer/count', 'Timer.count'],
  ['TOP.bench.dut.logger.dropped', 'Logger.dropped'],
  ['Top__DOT__logger__DOT__io_dropped', 'Logger.io_dropped'],
  ['TOP.Top.logger.queue.unnamedblk1.do_deq', 'Queue2_UInt8.do_deq'],
  ['_timer_io_fired', 'Top._timer_io_fired'],
  ['halfway', 'Timer.halfway'],
])('%s is %s', async (printed, expected) => {
  expect(namesOf(await (await finder())(printed))).toEqual([expected]);
});

test('the declaration comes first, then what drives it', async () => {
  const find = await finder();
  expect(textsOf(await find('Top.timer.count'))).toEqual([
    ...Array(2).fill('val count = RegInit(0.U(width.W))'),
    ...['0.U', 'count - io.limit', 'count + step'].map((value) => `count := ${value}`),
  ]);
  expect(textsOf(await find('Top.timer.io_limit'))).toEqual([
    'val limit = Input(UInt(width.W))',
    'timer.io.limit := io.limit',
  ]);
  expect(textsOf(await find('Top.io_led'))).toEqual(['val led = Output(Bool())', 'io.led := led']);
});

test('a bare name lists its modules', async () => {
  expect(namesOf(await (await finder())('io_dropped'))).toEqual([
    'Logger.io_dropped',
    'Top.io_dropped',
  ]);
});

test.each([
  ['Top.timer.cuont', 'No signal "cuont" in module Timer.', 'count'],
  ['TOP.Top.timr.count', 'No instance "timr" in module Top.', 'timer'],
  ['reachd', 'No signal "reachd" in the generated HDL.', 'reached'],
])('%s gets suggestions', async (printed, message, suggestion) => {
  expect(await (await finder())(printed)).toMatchObject({
    signals: [],
    message,
    suggestions: expect.arrayContaining([suggestion]),
  });
});

test('a path goes through bind', async () => {
  const project = Project.copyOf();
  project.edit('generated/verification/assert/Timer_Verification_Assert.sv', (text) =>
    text.replace('  `ifndef SYNTHESIS', '  wire ok;\t// src/main/scala/demo/Timer.scala:32:16\n$&'),
  );
  expect(namesOf(await (await finder(project))('TOP.Top.timer.verification_assert.ok'))).toEqual([
    'Timer_Verification_Assert.ok',
  ]);
});

test('each build keeps to its own modules', async () => {
  const { signals } = await (await finder(Project.copyOf(CHISEL)))('Core.alu.sum');
  expect(signals.map(({ module }) => /generated.([^\\/]+)/.exec(module.file.path)[1])).toEqual([
    'chisel3',
    'chisel6',
    'chisel7-bracketed',
    'chisel7',
  ]);
});

test("Chisel 3.5's ports have no locator, and are found through what drives them", async () => {
  const find = await finder(Project.copyOf(CHISEL), { settings: { generatedFiles: ['chisel3'] } });
  const { signals } = await find('Core.alu.io_op');
  expect(signals[0].lines.at(-1).source.origins[0].locator).toMatchObject({
    path: 'Core.scala',
    line: 22,
  });
});

test("every design signal in Verilator's VCD of the example resolves", async () => {
  const find = await finder();
  const scopes = [];
  let signals = 0;
  for (const line of readFileSync(join(FIXTURES, 'tools/waves-header.vcd'), 'utf8').split('\n')) {
    const words = line.trim().split(/\s+/);
    if (words[0] === '$scope') scopes.push(words[2]);
    if (words[0] === '$upscope') scopes.pop();
    if (words[0] !== '$var') continue;
    const name = [...scopes, words.slice(4, -1).join('')].join('.');
    const found = (await find(name)).signals;
    expect(
      found.map(({ lines }) => lines[0].source.origins.length > 0),
      name,
    ).toEqual([true]);
    signals++;
  }
  expect(signals).toBeGreaterThan(60);
});

test('each definition of the FIRRTL specification ends the module before it', async () => {
  const project = new Project({
    'Top.fir': `FIRRTL version 6.0.0
circuit Top :
  layer A, bind :
    layer B, inline :
  module First :
    wire type : UInt<1>
    class is invalid
  extmodule Box enablelayer A.B knownlayer A.B, A :
    input in : UInt<1>
  class Facts :
    output count : Integer
  public module Top enablelayer A.B enablelayer A : @[Top.scala 1:1]
    wire inner : UInt<1>
  formal check of Top :
    bound = 3
  module \`2nd\` :
    module.io <= x @[A.scala 3:4]
  type Word = UInt<8>
`,
  });
  const file = await openWorkspace(project).generated.get(project.path('Top.fir'));
  expect(file.modules().map(({ name, first, last }) => `${name} ${first}-${last}`)).toEqual([
    'First 4-6',
    'Box 7-8',
    'Top 11-12',
    '2nd 15-16',
  ]);
});
