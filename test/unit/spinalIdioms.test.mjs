import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { answerFor, verilogFrom } from '../support/links.mjs';
import { FAULTS, FIXTURES } from '../support/paths.mjs';
import { Project } from '../support/project.mjs';
import { openWorkspace } from '../support/workspace.mjs';

function opened() {
  const project = Project.copyOf(join(FIXTURES, 'spinal-idioms'));
  const workspace = openWorkspace(project);
  return {
    project,
    ask: (module, ...line) => answerFor(workspace, project, `gen/${module}.v`, ...line),
    back: (module, ...line) => verilogFrom(workspace, project, `src/${module}.scala`, ...line),
  };
}

/** Each row is a line of Verilog, the one Scala line that it jumps to, and which such Verilog line is meant. */
function jumps(module, rows) {
  test.each(rows)(`${module}: %s leads to %s`, async (verilog, scala, occurrence) => {
    const { texts, isClear } = await opened().ask(module, verilog, occurrence);
    expect([texts, isClear]).toEqual([[expect.stringContaining(scala)], true]);
  });
}

describe('names that the Scala changes', () => {
  jumps('Turnstile', [
    ['coin,', 'val coin ='],
    ['assign free', 'io.free := paid'],
    ['coins <= (coins', 'coins := coins + 1'],
  ]);
  jumps('Scales', [
    ['assign tmp_weight =', 'weight := io.left'],
    ['weight <= (tmp', 'weight := io.left'],
  ]);
  jumps('Washer', [
    ['  LED,', 'val lamp'],
    ['assign LED', 'io.lamp := io.start.rise()'],
    ['tally_seen <=', 'val seen'],
    ['  valves_1_open;', 'val open'],
    ['valves_1_open <= io', 'open := io.program(i)'],
  ]);
});

describe('connects and branches', () => {
  jumps('Shelf', [
    ['if(io_sell)', 'elsewhen (io.sell)'],
    ['end else begin', 'elsewhen (io.sell)'],
    ["stock <= 6'h28", 'stock := 40'],
  ]);
  jumps('Meter', [
    ['.io_level', 'asUInt <> io.level'],
    ['.io_low', 'resized <> io.wide'],
    ['io_lamps[0] =', 'asBool <> io.lamps(0)'],
    ['io_lamps[1] =', 'io.lamps(1) := io.swap'],
    ['io_shown_tens = io_first', 'assignFromBits(io.first)'],
  ]);
  jumps('Beacon', [['lights_red = io_dayCode', 'assignFromBits(io.dayCode)']]);
  jumps('Washer', [
    ["2'b00 : begin", 'is(0)'],
    ['default : begin', 'default {'],
    ['case(io_program)', 'switch(io.program)'],
    ["io_heat = 2'b00", 'io.heat := 0'],
  ]);

  test('equal connects in two cases are told apart', async () => {
    const { ask, project } = opened();
    const lineOf = (occurrence) =>
      project.lineOf('src/Washer.scala', 'io.drain := False', occurrence) + 1;
    expect((await ask('Washer', 'when it heats')).places).toEqual([`Washer.scala:${lineOf()}`]);
    expect((await ask('Washer', '// otherwise')).places).toEqual([`Washer.scala:${lineOf() + 3}`]);
  });
});

describe("what the library's functions make", () => {
  jumps('Washer', [
    ['io_loads_payload_fragment_kilos,', 'val kilos'],
    ['assign io_heavy', 'io.heavy :='],
    ['  io_loads_rValid;', 'm2sPipe()'],
    ['io_loads_rData_fragment_kilos <=', 'm2sPipe()'],
    ["io_loads_ready = 1'b1", 'm2sPipe()'],
    ['if(when_Stream_l477)', 'm2sPipe()'],
    ['io_start_regNext <=', 'io.start.rise()'],
    ["turns_willIncrement = 1'b1", 'turns.increment()'],
    ["turns_willIncrement = 1'b0", 'Counter(8)'],
    ['assign _zz_turns_valueNext', 'Counter(8)'],
  ]);

  test('the jump back from a call lists what it made', async () => {
    expect(await opened().back('Washer', 'm2sPipe()')).toEqual(
      expect.arrayContaining([
        'reg io_loads_rValid;',
        'assign io_washed_valid = io_loads_m2sPipe_valid;',
      ]),
    );
  });
});

describe('state machines', () => {
  jumps('Washer', [
    ['cycle_stateNext = cycle_stateReg', 'val cycle = new StateMachine'],
    ['cycle_idle : begin', 'whenIsActive {'],
    ['cycle_stateNext = cycle_spin', 'goto(spin)'],
    ['if(cycle_spin_fsm_wantExit)', 'whenCompleted'],
    ["cycle_spin_fsm_wantExit = 1'b1", 'exit()'],
    ['  cycle_spin_fsm_stateReg;', 'def spinning()'],
  ]);
});

describe('pipelines and plugins', () => {
  jumps('Line', [
    ['  paint_up_LENGTH;', 'val LENGTH = Payload'],
    ['paint_up_LENGTH <=', 'val LENGTH = Payload'],
    ['assign cut_down_LENGTH', 'LENGTH := io.raw - 1'],
    ['paint_up_saw_HALF <=', 'val HALF = insert'],
    ['assign cut_haltRequest', 'haltWhen(io.jam)'],
    ['assign cut_down_isReady', 'CtrlLink()'],
    ['assign _zz_io_done', 'io.done :='],
    ['  CounterPlugin_logic_parts;', 'val parts'],
    ['CounterPlugin_logic_parts <= (', 'parts := parts + 1'],
  ]);
});

describe("the library's hardware", () => {
  jumps('Harbour', [
    ['assign io_quay_ar_valid', 'crane.build()'],
    ['store_spinal_port0 <= store', 'store.streamReadSync'],
    ['.io_pop_payload', 'io.cargo << line.io.pop'],
  ]);
  jumps('StreamFifo', [['assign io_push_ready', 'SpinalVerilog(StreamFifo']]);

  test('is a guess where several statements read its signals', async () => {
    const { texts, source } = await opened().ask('Harbour', 'assign _zz_1');
    expect(texts).toEqual(['val height = io.tide.asSInt.abs']);
    expect(source.doubt).toContain('reads the same signals');
  });
});

describe('the output of older versions', () => {
  jumps('Gearbox', [
    ['type gear;', 'val gear'],
    ['gear <= `Gear_binary_one_hot_high', 'gear := Gear.high'],
    ['Cell cell_3_', 'val cell'],
    ['.io_a(_zz_2_)', 'cell.io.a <> io.bits(i)'],
    ['.io_y(cell_2__io_y)', 'io.flipped(i) := cell.io.y'],
    ['zz_io_mask[1] =', 'io.mask(1) := False'],
    ['assign io_from_ready', 'translateFrom'],
    ['assign io_to_payload', 'to := from + 1'],
    ['assign io_axi_ar_ready', 'io.axi.readCmd.ready :='],
  ]);
});

test('an attribute may stand before a module', async () => {
  const project = Project.copyOf(join(FAULTS, 'spinal-module-attribute'));
  const { texts } = await answerFor(openWorkspace(project), project, 'Blink.v', 'value <= (value');
  expect(texts).toEqual(['value := value + 1']);
});
