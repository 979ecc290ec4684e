import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { withoutLocators } from '../bench/accuracy/projectFiles.mjs';
import { answerFor, verilogFrom } from '../support/links.mjs';
import { FIXTURES } from '../support/paths.mjs';
import { Project } from '../support/project.mjs';
import { openWorkspace } from '../support/workspace.mjs';

const FIXTURE = join(FIXTURES, 'expressions');
const WORKSHOP = 'src/main/scala/expressions/Workshop.scala';
const PACKAGE = 'src/main/scala/expressions/package.scala';
const includes = (text) => expect.stringContaining(text);

function opened(version, rewrite) {
  const whole = Project.copyOf(FIXTURE);
  const project = new Project({ [WORKSHOP]: whole.read(WORKSHOP), [PACKAGE]: whole.read(PACKAGE) });
  for (const name of readdirSync(join(FIXTURE, 'generated', version)))
    if (/\.s?v$/.test(name))
      project.write(
        `gen/${name}`,
        whole.read(`generated/${version}/${name}`).split('\n').map(rewrite).join('\n'),
      );
  const workspace = openWorkspace(project);
  const fileOf = (module) => (version === 'chisel3' ? 'gen/Workshop.v' : `gen/${module}.sv`);
  return {
    ask: (module, ...line) => answerFor(workspace, project, fileOf(module), ...line),
    back: (file, text) => verilogFrom(workspace, project, file, text),
  };
}

describe.each([
  ['with locators', (line) => line],
  ['stripped', withoutLocators],
])('%s', (form, rewrite) => {
  /** Each row is a module, a line of its Verilog, and the one Scala line that it jumps to. */
  function jumps(version, rows) {
    test.each(rows)(`${version}, %s: %s leads to %s`, async (module, verilog, scala) => {
      const { texts, isClear } = await opened(version, rewrite).ask(module, verilog);
      expect([texts, isClear]).toEqual([[includes(scala)], true]);
    });
  }

  describe('one expression of a long statement', () => {
    jumps('chisel7', [
      ['Lathe', '? io_left - io_right', '(io.tool === 23.U)'],
      ['Lathe', ": io_tool == 6'h25", '(io.tool === 37.U)'],
      ['Lathe', 'assign io_result', 'io.result := MuxCase('],
    ]);
    jumps('chisel3', [
      ['Lathe', '_io_result_T_5 = io_left - io_right', '(io.tool === 23.U)'],
      ['Lathe', '_io_result_T_11 = ', '(io.tool === 37.U)'],
    ]);

    test('is found from its row', async () => {
      const lines = await opened('chisel3', rewrite).back(WORKSHOP, '(io.tool === 23.U)');
      expect(lines).toContainEqual(includes('_io_result_T_5 = io_left - io_right'));
    });
  });

  describe('a temporary that merges cases', () => {
    jumps('chisel3', [
      ['Press', "_GEN_5 = 6'h9 == io_step", 'is(9.U)'],
      ['Press', "_GEN_2 = 6'h15 == io_step", 'is(21.U)'],
    ]);

    test('is found from its case', async () => {
      const lines = await opened('chisel7', rewrite).back(WORKSHOP, 'is(21.U)');
      expect(lines).toContain("wire _GEN_1 = io_step == 6'h15;");
    });
  });

  describe('a table', () => {
    // The comment has a read where it is first used.
    const read = form === 'stripped' ? 'val picked' : 'io.stock := picked';
    jumps('chisel7', [
      ['Chimes', "8'hE0,", 'val falling'],
      ['Chimes', "8'h70,", 'val rising'],
      ['Sluice', '{{io_word[31:24]}', 'val flow = VecInit'],
      ['Silo', '{{~io_load}', 'val weighed'],
    ]);
    jumps('chisel3', [
      ['Shelves', "_GEN_2 = 2'h2 == io_slot", read],
      ['Shelves', "else if (2'h2 == _GEN_3)", 'is(2.U) {'],
    ]);
  });

  describe("the lines that a library's function expands to", () => {
    jumps('chisel7', [
      ['Crane', ': io_load[19]', 'val loadClass = Log2'],
      ['Crane', '? (io_counterweight[23]', 'val weightClass = Log2'],
      ['Crane', ': taken[7]', 'val firstFree = PriorityEncoder'],
      ['Crane', "+ {2'h0, io_hook}", 'io.free :='],
    ]);

    test('are found from the call, though a comment names only what they read', async () => {
      const lines = await opened('chisel7', rewrite).back(WORKSHOP, 'val lane = OHToUInt');
      expect(lines).toContainEqual(includes('_lane_T_1 = taken'));
    });
  });

  test('a table is of the read at its own index, and not of one whose index is computed from that', async () => {
    const { texts } = await opened('chisel7', rewrite).ask('Rack', '{{io_marks_1_3}');
    expect(texts).toEqual([includes('mark(shelf) :=')]);
  });

  describe.each(['chisel3', 'chisel7'])('Scala', (version) => {
    jumps(version, [
      ['Gauge', '= io_in_amount + _GEN', 'limits.high := amount + scale'],
      ['Gauge', "kept_amount <= 8'h11", 'amount := 17.U'],
      ['Gauge', ' lamp_on_since;', 'val lamp = Reg'],
      ['Gauge', 'memory <= io_in_amount', 'memory.foreach'],
      ['Sieve', "io_grain + 8'h1", 'val shaken'],
      ['the_belt_from_the_old_mill_by_the_river_bank', "io_in + 8'h2", 'io.out := io.in + 2.U'],
    ]);
  });

  test("a helper's connect is found from the helper", async () => {
    const lines = await opened('chisel3', rewrite).back(PACKAGE, 'limits.high :=');
    expect(lines).toContainEqual(includes('range_high = io_in_amount'));
  });

  describe.each(['chisel3', 'chisel7'])('an output pin that no connect reads', (version) => {
    jumps(version, [
      ['Workshop', '.io_result', 'val mixed'],
      ['Workshop', '.io_heats', 'when(press.io.heats)'],
      ['Workshop', '.io_pitch', 'val heard = delayed'],
    ]);
  });
});

test("a rewritten expression is where its comment has its operator, and not at an operand's val", async () => {
  const { texts, isClear } = await opened('chisel7', (line) => line).ask(
    'Crane',
    '[7:4] ^ io_load',
  );
  expect([texts, isClear]).toEqual([[includes('^ arm)')], true]);
});

test('an instance that a helper makes has that call next', async () => {
  const { source } = await opened('chisel7', withoutLocators).ask('Workshop', 'Sieve grain_sieve');
  const texts = source.origins.map(
    ({
      resolution: {
        targets: [{ source: file, line }],
      },
    }) => file.text.line(line),
  );
  expect(texts).toEqual([includes('val sieve = Module'), includes('= Sieve(io.word)')]);
});

test('a file whose only locators are of <stdin> is linked by its names', async () => {
  const ofInput = (line) => line.replace(/\t\/\/ .*/, '\t// <stdin>:4:11');
  const { texts } = await opened('chisel7', ofInput).ask('Lathe', 'assign io_result');
  expect(texts).toEqual(['io.result := MuxCase(']);
});
