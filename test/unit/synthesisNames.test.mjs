import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { completeSignal } from '../../server/src/queries/signals/completion';
import { findSignal } from '../../server/src/queries/signals/signal';
import { run } from '../support/cli.mjs';
import { FAULTS, FIXTURES } from '../support/paths.mjs';
import { Project, TIMER } from '../support/project.mjs';
import { openWorkspace } from '../support/workspace.mjs';

const pump = Project.copyOf(join(FAULTS, 'pump'));

async function indexed(project = pump) {
  const workspace = openWorkspace(project);
  await workspace.index.ready();
  return workspace;
}

const find = async (name) => findSignal(await indexed(), name);
/** The Scala line that declares each. */
const linesOf = ({ signals }) =>
  signals.map(({ lines }) => lines[0].source.origins[0].resolution.targets[0].line + 1);

test.each([
  ['tank/taps_2_reg[3]/C', [39]],
  ['tank/taps_2_reg[3]_rep__0/Q', [39]],
  ['tank/taps_2_reg[3]_lopt_replica/C', [39]],
  ['tank/taps_reg[2][3]/D', [39]],
  ['tank/FSM_sequential_taps_2_reg[1]', [39]],
  ['tank/taps_2[3]$_DFFE_PP_/D', [39]],
  ['tank/taps_2\\[3\\]$_DFFE_PP_', [39]],
  ['\\tank.taps_2[3] ', [39]],
  ['tank.taps_2_SB_DFFE_Q_1', [39]],
  ['tank.taps_2_TRELLIS_FF_Q.Q', [39]],
  ['Tank:tank|taps_2[3]', [39]],
  ['Tank:tank|taps_2[3]~DUPLICATE', [39]],
  ['tank_taps_2_reg_3_', [39]],
  ['tank/store_ext/Memory_reg_3_7/d', [38]],
  ['tank/store_ext/Memory_reg_r1_0_15_0_5/RAMA/CLK', [38]],
  ['tank.store_ext.Memory.0.0_RAM.RCLK', [38]],
  ['inlet.io.late', [11]],
  ['io.sum', [52]],
  ['tank.taps(3)', [39]],
  ['tank.store(3)', [38]],
  ['tank.taps', [39, 39, 39, 39]],
  ['inlet/level_reg[3]', [13, 14]],
  ['inlet/level_reg[3]/D', [13]],
  ['inlet/level_reg_reg[3]/D', [14]],
  ['inlet/level_reg[3]$_DFF_P_', [14]],
  ['TOP.Pump.inlet.level_reg[7:0]', [14]],
  // Yosys names a flip-flop after any wire that it drives.
  ['_inlet_io_late[3]$_DFF_P_', [14]],
  ['tank.io_addr[0]$_SDFF_PP0_', [13]],
])('%s is declared on %j', async (name, lines) => {
  const found = await find(name);
  expect(linesOf(found)).toEqual(lines);
  expect(found.signals.filter(({ doubt }) => doubt)).toEqual([]);
});

test.each([
  'tank/taps_2[3]_i_2',
  'tank/taps_2_reg[3]_i_2/O',
  'tank.taps_2_SB_DFFE_Q_9_D_SB_LUT4_O',
  'Tank:tank|taps_2~4',
])('%s is only a hint', async (name) => {
  expect((await find(name)).signals).toMatchObject([
    { name: 'taps_2', isHint: true, doubt: expect.stringContaining('hint') },
  ]);
});

describe('a level that is skipped', () => {
  test('above the design is said', async () => {
    expect(await find('tb.dut.inlet.level')).toMatchObject({
      signals: [{ doubt: undefined }],
      skipped: ['tb', 'dut'],
      message: expect.stringContaining('Skipped tb.dut,'),
    });
  });

  test('where nothing shows that the design begins is a doubt', () => {
    const [record] = run(pump, ['signal', 'tb.dut.inlett.level', '--json']).records;
    expect(record).toMatchObject({
      skipped: ['tb', 'dut', 'inlett'],
      doubt: expect.stringMatching(/"inlett" was found; is it inlet\?/),
    });
  });
});

test.each([
  ['tank.io.adr', 'No signal "io_adr" in module Tank.', 'io_addr'],
  ['tank/tap_2_reg[1]/D', 'No signal "tap_2_reg" in module Tank.', 'taps_2'],
  ['tank/stor_ext/Memory_reg/D', 'No instance "stor_ext" in module Tank.', 'store_ext'],
])('%s is not found', async (name, message, nearest) => {
  const { signals, suggestions, ...rest } = await find(name);
  expect([signals, rest.message, suggestions[0]]).toEqual([[], message, nearest]);
});

test('any name gets an answer or a message', async () => {
  const workspace = await indexed();
  const pieces = fc.constantFrom(
    ...'tank inlet Pump TOP io level taps _reg _ . / | [ ] 3 ( ) $ \\ : ~ D'.split(' '),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(pieces, { maxLength: 12 }), async (parts) => {
      const { signals, message } = await findSignal(workspace, parts.join(''));
      expect(signals.length > 0 || message !== undefined).toBe(true);
      expect(await completeSignal(workspace, parts.join(''))).toBeInstanceOf(Array);
    }),
  );
});

test.each([
  ['Pump.', ['Pump.inlet', 'Pump.outlet', 'Pump.tank', 'Pump.clock']],
  ['ta', ['tank', 'Tank', 'taps_0']],
  ['TOP.Pump.tank.s', ['TOP.Pump.tank.store_ext']],
  ['tb/dut/inlet/le', ['tb/dut/inlet/level', 'tb/dut/inlet/level_reg']],
  ['tank.io.a', ['tank.io_addr']],
])('"%s" is completed', async (typed, first) => {
  const completions = await completeSignal(await indexed(), typed);
  expect(completions.slice(0, first.length).map(({ text }) => text)).toEqual(first);
});

test.each([
  ['anonymous.v', '.Q(\\timer.count[3]', 0],
  ['anonymous.v', '.Q(\\timer.count[3]', -3],
  ['netlist.v', 'always @(posedge clock)', -1],
  ['netlist.v', 'count <= _03_', 0],
])('a flip-flop in %s leads to its register, from %s %i', (name, text, offset) => {
  const project = Project.copyOf();
  project.write(name, readFileSync(join(FIXTURES, 'tools', name)));
  const { lines } = run(project, ['source', `${name}:${project.lineOf(name, text) + 1 + offset}`]);
  expect(lines[0]).toContain(`${TIMER}:17:22: val count`);
});

test.each([
  [13, [], ['Pump.inlet.level', 'Pump.outlet.level']],
  [16, ['--top', 'tb.dut'], ['tb.dut.inlet.level', 'tb.dut.outlet.level']],
  [39, [], [0, 1, 2, 3].map((index) => `Pump.tank.taps_${index}`)],
  [62, [], ['Pump.tank.io_addr']],
])('the signals of line %i', (line, flags, names) => {
  const args = ['generated', '--signals', `src/main/scala/pump/Pump.scala:${line}`, ...flags];
  expect(run(pump, args).lines).toEqual(names);
});
