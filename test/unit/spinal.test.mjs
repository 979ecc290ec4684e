import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectAnswersAfterDamage } from '../support/damage.mjs';
import { answerFor, verilogFrom } from '../support/links.mjs';
import { FIXTURES } from '../support/paths.mjs';
import { Project } from '../support/project.mjs';
import { openWorkspace } from '../support/workspace.mjs';

const SCALA = 'hw/spinal/Feeder.scala';
const VERILOG = 'hw/gen/Feeder.v';
const feeder = () => Project.copyOf(join(FIXTURES, 'spinal'));

test.each([
  ['module Feeder (', 'case class Feeder()'],
  ['io_orders_ready,', 'val orders'],
  ['io_parts_payload_size,', 'val size'],
  ['io_mode,', 'val mode'],
  ['level,', 'val level'],
  ['StreamFifo fifo', 'val fifo'],
  ['.io_push_payload_size', 'fifo.io.push << io.orders'],
  ['.io_pop_payload_size', 'fifo.io.pop >> io.parts'],
  ['assign io_orders_ready', 'fifo.io.push << io.orders'],
  ['assign io_parts_valid', 'fifo.io.pop >> io.parts'],
  ['  meter_count;', 'val count = Reg(UInt'],
  ['  count;', 'val count = RegNext'],
  ['count <= meter_count', 'val count = RegNext'],
  ['assign level', 'level := count'],
  ["meter_seen <= 1'b1", 'setWhen'],
  ['assign io_parts_fire', 'setWhen'],
  ['case(io_mode)', 'switch(io.mode)'],
  ['Mode_hold :', 'is(Mode.hold)'],
  ['meter_count + ', 'count := count + 1'],
  ["waiting = 1'b0", 'val waiting = False'],
  ["waiting = 1'b1", 'waiting := True'],
  ['fsm_enumDef_feeding :', 'feeding.whenIsActive'],
  ['fsm_stateNext = fsm_enumDef_idle', 'goto(idle)'],
  ['fsm_stateNext = fsm_enumDef_feeding', 'goto(feeding)'],
  ['fsm_stateReg <= fsm_stateNext', 'new StateMachine'],
  ['assign when_Feeder_l43', 'when(meter.seen'],
])('%s leads to %s, and back', async (verilog, scala) => {
  const project = feeder();
  const workspace = openWorkspace(project);
  const { texts, isClear, route } = await answerFor(workspace, project, VERILOG, verilog);
  expect([texts, isClear, route]).toEqual([
    [expect.stringContaining(scala)],
    true,
    'from the names in the Scala',
  ]);
  expect(await verilogFrom(workspace, project, SCALA, scala)).toContainEqual(
    expect.stringContaining(verilog.trim()),
  );
});

test('a spelled line is not believed once another `when` has moved there', async () => {
  const project = feeder();
  const other = 'when(io.parts.ready) { level := 0 }\n';
  project.edit(SCALA, (text) => text.replace('        when(meter.seen', `${other}$&`));
  const { texts } = await answerFor(openWorkspace(project), project, VERILOG, 'if(when_Feeder');
  expect(texts).toEqual([expect.stringContaining('when(meter.seen')]);
});

test('a spelled line answers in a module whose class is not there, in both directions', async () => {
  const project = feeder();
  project.edit(SCALA, (text) => text.replace('class Feeder() extends Component', 'class Plug()'));
  const workspace = openWorkspace(project);
  expect((await answerFor(workspace, project, VERILOG, 'if(when_Feeder')).places).toEqual([
    'Feeder.scala:43',
  ]);
  expect((await answerFor(workspace, project, VERILOG, 'assign level')).places).toEqual([]);
  expect(await verilogFrom(workspace, project, SCALA, 'when(meter.seen')).toContain(
    'if(when_Feeder_l43) begin',
  );
});

test("a Chisel class is not taken for SpinalHDL's module", async () => {
  const project = feeder();
  project.edit(SCALA, (text) => `\n${text.replace(/import spinal.*/g, 'import chisel3._')}`);
  expect((await answerFor(openWorkspace(project), project, VERILOG, 'io_mode,')).places).toEqual(
    [],
  );
});

test('no damage to the Scala or the Verilog makes a question fail', async () => {
  const project = feeder();
  await expectAnswersAfterDamage(openWorkspace(project), project, VERILOG, [SCALA]);
});
