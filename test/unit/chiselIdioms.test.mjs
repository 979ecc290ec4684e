import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../support/cli.mjs';
import { built, EVERY_FORM, scalaOf } from '../support/engine.mjs';
import { answerFor } from '../support/links.mjs';
import { FAULTS } from '../support/paths.mjs';
import { Project } from '../support/project.mjs';
import { openWorkspace } from '../support/workspace.mjs';

const includes = (text) => expect.stringContaining(text);

describe.each(EVERY_FORM)('%s', (form) => {
  /**
   * Each row is a line of Verilog, the one Scala line that it jumps to, and which such Verilog line
   * is meant. The jump back lists that line, or `listed` where it is part of a longer statement.
   */
  function jumps(design, module, file, rows, listed) {
    test.each(rows)(`${module}: %s leads to %s, and back`, async (verilog, scala, occurrence) => {
      const { ask, back } = built(design, form);
      const { texts, isClear } = await ask(module, verilog, occurrence);
      expect([texts, isClear]).toEqual([[includes(scala)], true]);
      expect(await back(file, scala)).toContainEqual(includes(listed ?? verilog.trim()));
    });
  }

  describe('an assertion in a helper', () => {
    jumps('referee', 'Referee', 'Referee', [
      ['failed: pop from an empty store', 'insist(io.level =/= 0.U'],
      ["io_lane > 3'h4", 'insist(io.lane < 5.U'],
      ['$fatal', 'insist(io.level =/= 15.U', 0],
      ['$fatal', 'insist(io.lane =/= 2.U', 3],
    ]);
    jumps('referee', 'Referee', 'Referee', [['io_pop & ~reset', 'when(io.pop)']], 'if (_GEN_0');

    test("has the helper's assert next", async () => {
      const { source } = await built('referee', form).ask('Referee', 'failed: pop from');
      const [{ source: file, line }] = source.origins[1].resolution.targets;
      expect(file.text.line(line)).toContain('assert(holds, complaint)');
    });

    test('leads a log to the check that failed', () => {
      const { project } = built('referee', form);
      const line = project.lineOf('gen/Referee.sv', 'failed: pop on the spare lane') + 1;
      const input = `[40] %Error: Referee.sv:${line}: Assertion failed in TOP.Referee: Assertion failed: pop on the spare lane\n`;
      expect(run(project, ['annotate'], { input }).stdout.split('\n')[1]).toContain(
        'insist(io.lane =/= 2.U',
      );
    });
  });

  describe('one line of a long expression', () => {
    jumps('blender', 'Blender', 'Blender', [
      ['{io_sweet + io_sour}', 'is(1.U)'],
      ['{io_sweet ^ io_sour}', 'is(0.U)'],
    ]);
    jumps(
      'blender',
      'Blender',
      'Blender',
      [
        ['? {io_sour[5:0]', 'when(io.knobs(1))'],
        [': io_knobs_0', 'when(io.knobs(0))'],
        [": 16'h0", 'io.garnish := 0.U'],
      ],
      'assign io_garnish',
    );
    jumps(
      'decoder',
      'Decoder',
      'Decoder',
      [['{io_left - io_right}', '1.U -> (io.left - io.right)']],
      '~_GEN[',
    );
  });

  describe('a temporary', () => {
    // firtool's comment has the read where it is first used.
    const read = form === 'stripped' ? 'val gross = shelf(io.slot)' : 'val net = gross';
    jumps('pantry', 'Pantry', 'Pantry', [
      ['_GEN = {{shelf_3}', read],
      ["_GEN_0 = io_order == 4'h9", 'when(io.order === 9.U)'],
    ]);
    jumps('decoder', 'Decoder', 'Decoder', [
      ["_GEN_0 == 5'hB", 'BitPat("b???????01????011")'],
      ["_GEN_0 == 5'h13", 'BitPat("b???????10????011")'],
      ['_GEN_3 = {{moods_3}', 'io.mood := moods('],
    ]);
  });

  describe('a write at an index, and a memory', () => {
    jumps('decoder', 'Decoder', 'Decoder', [
      ["if (io_word[15:14] == 2'h1)", 'moods(slot) := next'],
      ['moods_2 <= next', 'moods(slot) := next'],
      ['.R0_addr', 'store.read('],
      ['.W0_addr', 'store.write('],
    ]);

    test.each([
      ['assign R0_data', 'store.read('],
      ['Memory[W0_addr] <=', 'store.write('],
      ['Memory[0:7]', 'val store = Mem'],
    ])("in the memory's own module, %s leads to %s, and back", async (verilog, scala) => {
      const { ask, back } = built('decoder', form);
      expect((await ask('store_8x16', verilog)).texts).toEqual([includes(scala)]);
      expect(await back('Decoder', scala)).toContainEqual(includes(verilog));
    });
  });

  describe('instances', () => {
    jumps('quilt', 'Quilt', 'Quilt', [
      ['Square Square_2', 'VecInit.fill(2, 2)'],
      ['.io_west (io_seed_1)', 'west := io.seed(y)'],
      ['.io_west (_Square_io_east)', 'west := patches(y)(x - 1).east'],
      ['.io_east (_Square_io_east)', 'west := patches(y)(x - 1).east'],
      ['.io_east (io_hem_0)', 'io.hem(y) :='],
    ]);
    jumps('band', 'Band', 'Decoder', [
      ['Square player (', '// for the drums'],
      ['Square player_1', '// for the drums'],
      ['.io_west (io_drums_0)', 'west := io.drums(i)'],
      ['Square player_2', '// for the bells'],
      ['.io_west (io_bells_1)', 'west := io.bells(i)'],
      ['.io_east (io_low_1)', 'io.low(i) :='],
      ['io_late_1_REG <=', 'io.late(1) :='],
    ]);
  });

  describe('ports', () => {
    jumps('balance', 'Balance', 'Balance', [
      [' tare,', 'val tare'],
      ['assign net', 'io.net :='],
    ]);
    jumps('sorter', 'Sorter_d2w12', 'Parcel', [['auto_in_send_bits_grams', 'val grams']]);

    test("a node's port has the node after its field", async () => {
      const { source } = await built('sorter', form).ask('Sorter_d2w12', 'auto_in_send_bits_grams');
      const [{ source: file, line }] = source.origins[1].resolution.targets;
      expect(file.text.line(line)).toMatch(/val (node|auto) =/);
    });
  });

  describe('assertions with one message, whose conditions are not followed', () => {
    jumps('fuses', 'Fuses', 'Fuses', [
      ['a fuse has blown', 'holds("left")', 0],
      ['a fuse has blown', 'holds("right")', 1],
      ['$fatal', 'holds("right")', 1],
    ]);
  });

  describe('a temporary of an inlined instance', () => {
    test.each([
      ['ledger__total_T =', 'val total = Seq'],
      ['ledger__book_pages_T = {', 'book.pages(io.page) :='],
    ])('%s leads to %s', async (verilog, scala) => {
      const { texts, isClear } = await built('audit', form).ask('Audit', verilog);
      expect([texts, isClear]).toEqual([[includes(scala)], true]);
    });
  });

  describe('what a framework makes and binds', () => {
    jumps('post-office', 'PostOffice', 'PostOffice', [
      ['Franker stamper', 'val stamper = LazyModule'],
      ['Weigher weigher', 'val weigher = LazyModule'],
      ['(_franker_auto_out_send_valid)', 'weigher.node := franker.node', 0],
      ['(_franker_auto_out_send_valid)', 'weigher.node := franker.node', 1],
      ['(_weigher_auto_out_send_valid)', 'stamper.node := weigher.node', 0],
      ['(_stamper_auto_in_back_valid)', 'stamper.node := weigher.node', 1],
    ]);
    jumps('post-office', 'Weigher', 'PostOffice', [
      ['assign auto_out_send_valid', 'out.send.valid :='],
    ]);
    jumps('post-office', 'Franker', 'Parcel', [['auto_in_send_bits_street,', 'val street']]);
  });

  describe('properties', () => {
    jumps('bell', 'Bell', 'Bell', [
      ['press |=> ringing', 'AssertProperty(press'],
      ['quiet: assert', 'label = Some("quiet")'],
      ['cover property', 'CoverProperty('],
    ]);
  });

  describe('registers that stay a Bundle or a Vec', () => {
    jumps('depot', 'Depot', 'Depot', [
      ['if (io_route)', 'when(io.route)'],
      ["loads[1'h1] <=", 'loads(1) :='],
      ['} held;', 'val held'],
    ]);
    jumps(
      'depot',
      'Depot',
      'Depot',
      [
        ["'{weight:", 'held.weight :='],
        ['zone: (io_route', 'held.zone :='],
      ],
      'held <=',
    );
  });

  describe('probes', () => {
    jumps('scope', 'Scope', 'Scope', [
      ['assign tapped', 'tapped := BoringUtils'],
      ['assign peeked', 'peeked := read('],
    ]);

    test.each([
      ['doubled := turns', 'doubled_probe ='],
      ['masked := turns', 'masked_probe ='],
    ])('%s was not optimised away', async (scala, verilog) => {
      expect(await built('scope', form).back('Scope', scala)).toContainEqual(includes(verilog));
    });
  });
});

describe('a temporary whose expression is out of sight', () => {
  const verilog = `module Tally(
  input  [7:0] io_in,
  output [7:0] io_out
);
  wire [3:0] _T_7 = io_in[7:4] ^ io_in[3:0];
  assign io_out = {_T_7,_T_7};
endmodule
`;
  const scala = `import chisel3._
class Tally extends Module {
  val io = IO(new Bundle { val in = Input(UInt(8.W)); val out = Output(UInt(8.W)) })
  val folded = Elsewhere.fold(Elsewhere.pick(io))
  io.out := Elsewhere.twice(folded)
}
`;
  const firrtl = (node) => `circuit Tally :
  module Tally :
    output io : {flip in : UInt<8>, out : UInt<8>}
    node _T_7 = ${node} @[Tally.scala 4:30]
    io.out <= cat(_T_7, _T_7) @[Tally.scala 5:10]
`;
  async function ask(more) {
    const project = new Project({ 'Tally.v': verilog, 'Tally.scala': scala, ...more });
    const { places, isClear } = await answerFor(
      openWorkspace(project),
      project,
      'Tally.v',
      '_T_7 =',
    );
    return [places, isClear];
  }

  test('has the locator of its node in the .fir', async () => {
    const node = 'xor(bits(io.in, 7, 4), bits(io.in, 3, 0))';
    expect(await ask({ 'Tally.fir': firrtl(node) })).toEqual([['Tally.scala:4'], true]);
  });

  test.each([
    ['no .fir', {}],
    ['a .fir whose node of that name is another', { 'Tally.fir': firrtl('eq(io.in, UInt(3))') }],
  ])('is only a guess with %s', async (_, more) => {
    expect(await ask(more)).toEqual([['Tally.scala:5'], false]);
  });
});

test("a wire of a helper that calls itself leads to its comment's line, and not to the call", async () => {
  const project = new Project({
    'Fan.scala': `import chisel3._
class Fan extends Module {
  val io = IO(new Bundle { val in = Input(UInt(4.W)); val out = Output(Bool()) })
  def blades(n: Int): Seq[Bool] = if (n == 0) {
    Seq(io.in > 2.U)
  } else {
    val inner = blades(n - 1)
    inner.map(_ ^ io.in(n))
  }
  io.out := blades(3).head
}
`,
    'Fan.sv': `// Generated by CIRCT firtool-1.62.0
module Fan(	// Fan.scala:2:7
  input  [3:0] io_in,	// Fan.scala:3:14
  output       io_out	// Fan.scala:3:14
);
  wire io_out_inner_inner_inner_0 = io_in > 4'h2;	// Fan.scala:5:15
  assign io_out = io_out_inner_inner_inner_0 ^ io_in[1] ^ io_in[2] ^ io_in[3];	// Fan.scala:2:7, :5:15, :8:{17,24}
endmodule
`,
  });
  const { places } = await answerFor(
    openWorkspace(project),
    project,
    'Fan.sv',
    'wire io_out_inner',
  );
  expect(places).toEqual(['Fan.scala:5']);
});

test.each([
  ['Depot.held.zone', /val held.*\n.*held.zone := io.in.zone.*\n$/],
  ['Depot.io_in.zone', /^[^\n]*val zone/],
])("signal follows %s, as a simulator prints a struct's field", (name, expected) => {
  expect(run(built('depot').project, ['signal', name]).stdout).toMatch(expected);
});

test.each([
  ['scala3-indented-method', 'Tick.sv', "count <= 8'h0", 1, 'count := zero'],
  ['scala3-indented-method', 'Tick.sv', 'count <= count +', 0, 'count := count + one'],
  ['licence-and-format', 'Pipe2.sv', 'second <= first', 0, 'second := first + 1.U'],
  ['line-directive', 'gen/Dial.sv', 'place <= place +', 0, 'place := place + 1.U'],
])('%s: in %s, %s leads to its connect', async (folder, file, verilog, occurrence, scala) => {
  const project = Project.copyOf(join(FAULTS, folder));
  const answer = await answerFor(openWorkspace(project), project, file, verilog, occurrence);
  expect([answer.texts, answer.isClear]).toEqual([[scala], true]);
});

describe('a framework in other words, without locators', () => {
  const PIN = '(_weigher_auto_out_send_valid)';
  function rewritten(...changes) {
    const design = built('post-office', 'stripped');
    const path = scalaOf('PostOffice');
    const change = (text, [before, after]) => text.replace(before, after);
    design.project.write(path, changes.reduce(change, design.project.read(path)));
    return design;
  }
  const withBench = [
    /$/,
    `class Bench extends LazyModule {
      val weigher = LazyModule(new Weigher)
      val stamper = LazyModule(new Franker)
      stamper.node := weigher.node // on the bench
    }`,
  ];

  test("a binding in another module's class is no rival", async () => {
    const { texts, isClear } = await rewritten(withBench).ask('PostOffice', PIN);
    expect([texts, isClear]).toEqual([['stamper.node := weigher.node'], true]);
  });

  test('an end may be named by the scope that a call makes', async () => {
    const scoped = ['stamper.node := weigher.node', 'stamper.node := outletOf("weigher")'];
    const { texts, isClear } = await rewritten(scoped, withBench).ask('PostOffice', PIN);
    expect([texts, isClear]).toEqual([[scoped[1]], true]);
  });

  test("of two vals with an instance's name, the one whose factory is named after its class made it", async () => {
    const { texts } = await rewritten(
      [
        'lazy val weigher = LazyModule(new Weigher)',
        'def make = { val weigher = LazyModule(WeigherFactory()) }',
      ],
      [/$/, 'object Spares { val weigher = LazyModule(anyScale()) }'],
    ).ask('PostOffice', 'Weigher weigher');
    expect(texts).toEqual([includes('WeigherFactory')]);
  });
});

test('an instance that was renamed is found by its comment, and its pins say that they lack a binding', async () => {
  const { project, ask } = built('post-office');
  project.write(
    'gen/PostOffice.sv',
    project
      .read('gen/PostOffice.sv')
      .replaceAll(/(?<=Weigher |_)weigher/g, 'scales')
      .replaceAll(/(?<=Franker |_)(frank|stamp)er/g, '$1ing'),
  );
  const { texts, route } = await ask('PostOffice', '(_scales_auto_out_send_valid)', 1);
  expect([texts, route]).toEqual([[includes('val weigher')], includes('no binding for scales.')]);
});

test('the condition around assertions leads to its when, where the comment names only their helper', async () => {
  const { project, ask } = built('audit');
  project.write('gen/Audit.sv', project.read('gen/Audit.sv').replaceAll(', :29:18', ''));
  const { texts, isClear } = await ask('Audit', 'automatic logic _GEN =');
  expect([texts, isClear]).toEqual([[includes('when(io.isOpen')], true]);
});

test('an instance that was not found within an inlined one is not taken for that', async () => {
  const { project, ask } = built('audit', 'stripped');
  const cell = 'Stamp ledger_stamp (.clock (clock));\nendmodule';
  project.write('gen/Audit.sv', project.read('gen/Audit.sv').replace('endmodule', cell));
  const { texts, route } = await ask('Audit', 'Stamp ledger_stamp');
  expect([texts, route]).toEqual([[includes('val ledger')], includes('no instance ledger_stamp')]);
});
