// Typed cases, each a way to write Scala and one Verilog line of the kind that it gives.
import { expect, test } from 'vitest';
import { answerFor } from '../support/links.mjs';
import { Project } from '../support/project.mjs';
import { ADDER, adderVerilog } from '../support/samples.mjs';
import { openWorkspace } from '../support/workspace.mjs';

/** The line of `body` or `others` that ends in `//!` is the one wanted for the last line of `code`. */
async function check(body, code, others = '', ports = 'input io_a, io_b, io_c, output io_y') {
  const text = `import chisel3._\nclass Unit extends Module {\n${body}\n}\n${others}\n`;
  const lines = [
    'module Unit( // Unit.scala:2:7',
    ...ports.split(/(?<=,) /),
    ');',
    ...code,
    'endmodule',
  ];
  const project = new Project({ 'Unit.scala': text, 'Unit.sv': lines.join('\n') });
  const asked = code.length > 0 ? lines.length - 1 : lines.length - 2;
  const { places, isClear } = await answerFor(openWorkspace(project), project, 'Unit.sv', asked);
  expect([places, isClear]).toEqual([
    [`Unit.scala:${project.lineOf('Unit.scala', '//!') + 1}`],
    true,
  ]);
}

const ASSIGN = ['assign io_y = io_a;'];
const register = (...lines) => ['reg r;', 'always @(posedge clock) begin', ...lines];

test.each([
  [
    'an operator that binds tighter than :=',
    'io.y := io.b\nio.y := io.a && io.b || io.c //!',
    ['assign io_y = io_a & io_b | io_c;'],
  ],
  [
    'a line that ends in an operator',
    'io.y := //!\n  io.a &&\n  io.b',
    ['assign io_y = io_a & io_b;'],
  ],
  ['a line that starts with a dot', 'io\n  .y := io.a //!', ASSIGN],
  ['uneven indentation', '      val n = 1\n  io.y := io.a //!\n        val m = 2', ASSIGN],
  ['a method call of :=', 'io.y.:=(io.a) //!', ASSIGN],
  [
    'an import of the ports',
    'val io = IO(new Bundle { val a, y = Bool() })\nimport io._\ny := a //!',
    ASSIGN,
  ],
  [
    'a connect in a string',
    'val s = "io.y := io.b"\nio.y := io.a //!\nval t = """\nio.y := io.b\n"""',
    ASSIGN,
  ],
  ["Scala's own if", 'if (fast) io.y := io.b\nelse io.y := io.a //!', ASSIGN],
  [
    "Scala's own match",
    'mode match {\ncase 1 => io.y := io.a //!\ncase _ => io.y := io.c }',
    ASSIGN,
  ],
  ['a default of DontCare', 'io := DontCare\nif (on) { io.y := io.a } //!', ASSIGN],
  ['a by-name block', 'def twice(body: => Unit) = { body }\ntwice {\nio.y := io.a //!\n}', ASSIGN],
  ['a typed function', 'Seq(io.y).foreach { port: Bool =>\nval v = io.a\nport := v //!\n}', ASSIGN],
  ['a clock domain', 'withClock(other) {\nio.y := io.a //!\n}', ASSIGN],
  ['a var', 'var last = io.b\nlast = io.y\nlast := io.a //!', ASSIGN],
  [
    'a brace on its own line',
    'val r = Reg(Bool())\nwhen (io.a)\n{\nr := io.c\n}\n.otherwise\n{\nr := io.c //!\n}',
    register('if (io_a) r <= io_c;', 'else r <= io_c;'),
  ],
  [
    'one value in two branches',
    'val r = Reg(Bool())\nwhen(io.a) { r := 0.U }\n.elsewhen(io.b) { r := io.c }\n.otherwise { r := 0.U } //!',
    register('if (io_a) r <= 0;', 'else if (io_b) r <= io_c;', "else r <= 1'h0;"),
  ],
  [
    'a later when that wins',
    'val r = Reg(Bool())\nwhen(io.a) { r := io.c } //!\nwhen(io.b) { r := io.c }',
    register('if (io_b) r <= io_c;', 'else if (io_a) r <= io_c;'),
  ],
  [
    'the cases of a ChiselEnum',
    'object S extends ChiselEnum { val A, B = Value }\nval r = Reg(S())\nswitch(r) {\nis(S.A) { when(io.a) { r := S.B } }\nis(S.B) { when(io.b) { r := S.B } } //!\n}',
    register("if (r == 2'h1 & io_b) r <= 2'h1;"),
  ],
  [
    'registers without names',
    'io.y := RegNext(io.a)\nwhen(RegNext(io.b)) {}\nwhen(RegNext(io.c)) {} //!',
    ['reg REG, REG_1;', 'always @(posedge clock) REG_1 <= io_c;'],
  ],
  [
    'a name that is a keyword',
    'val reg = Reg(Bool())\nreg := io.a //!',
    ['reg reg_0;', 'always @(posedge clock) reg_0 <= io_a;'],
  ],
  [
    'the first turn of a loop',
    'val v = Reg(Vec(n, Bool()))\nfor (i <- 0 until n) {\nif (i == 0) v(i) := f(io.a)\nelse v(i) := f(io.b) //!\n}',
    ['reg v_2;', 'always @(posedge clock) v_2 <= io_c ^ io_a ^ io_b;'],
  ],
  [
    'instances from a for',
    'val us = for (i <- 0 until n) yield {\nval u = Module(new U)\nu.io.x := io.a //!\nu }',
    ['U us_1 (', '.io_x (io_a));'],
  ],
  ["a black box's pin", 'val u = Module(new Box)\nu.io.x := io.a //!', ['Box u (', '.x (io_a));']],
  [
    'a field called last',
    'val u = Module(new U)\nu.io.last := io.a //!',
    ['U u (', '.io_last (io_a));'],
  ],
  ['enq', 'val u = Module(new U)\nu.io.in.enq(io.a) //!', ['U u (', '.io_in_bits (io_a));']],
  [
    'a port that a helper returns',
    'def make() = {\nval u = Module(new U)\nu.io.deq }\nval q = make()\nq.ready := io.a //!',
    ['U q_u (', '.io_deq_ready (io_a));'],
  ],
  [
    'AXI names that a script joined',
    'val u = Module(new U)\nu.io.aw.bits.addr := io.a //!\nu.io.ar.bits.addr := io.a',
    ['U u (', '.io_awaddr (io_a));'],
  ],
])('%s', (_, body, code) => check(body, code));

test.each([
  [
    'a parent with two argument lists',
    'class Ports(implicit p: P) extends Base()(p) with Other',
    'class Base(implicit p: P) extends Bundle {\nval y = Bool() //!\n}',
  ],
  [
    'a companion',
    'class Ports extends Bundle { val y = Word() }\nobject Word { def apply() = new Word }',
    'class Word extends Bundle {\nval low = Bool() //!\n}',
    'io_y_low',
  ],
  [
    'an option',
    'class Ports extends Bundle {\nval y = Option.when(on)(Vec(2, Bool())) //!\n}',
    '',
    'io_y_1',
  ],
  ['several fields in one val', 'class Ports extends Bundle {\nval x, y = Bool() //!\n}', ''],
  [
    'a field whose name extends another',
    'class Ports extends Bundle {\nval y = new Bundle { val z = Bool() }\nval y_w = Bool() //!\n}',
    '',
    'io_y_w',
  ],
  [
    "Chisel's own class",
    'class Ports extends Bundle { val y = new DecoupledIO(new Word) }',
    'class Word extends Bundle {\nval low = Bool() //!\n}',
    'io_y_bits_low',
  ],
  [
    "Scala 3's indentation",
    'class Ports extends Bundle:\n  val x = Bool()\n  val y = Bool() //!',
    '',
  ],
])('a port through %s', (_, ports, others, name = 'io_y') =>
  check('val io = IO(new Ports)', [], `${ports}\n${others}`, `output ${name}`),
);

test('a port whose type its parent passes', async () => {
  const project = new Project({
    'Fifo.scala': 'class Fifo[T <: Data](gen: T) extends Module {\n  val io = IO(Output(gen))\n}',
    'Top.scala':
      'class Top extends Module { val f = Module(new Fifo(new Word)) }\nclass Word extends Bundle {\nval low = Bool()\n}',
    'Fifo.sv': 'module Fifo( // Fifo.scala:1:7\noutput io_low // Fifo.scala:2:14\n);\nendmodule',
  });
  expect((await answerFor(openWorkspace(project), project, 'Fifo.sv', 'io_low')).places).toEqual([
    'Top.scala:3',
  ]);
});

test("a Bundle of another package, or of another project, is not the port's", async () => {
  const word = (heading) => `${heading}\nclass Word extends Bundle { val low = Bool() }`;
  const project = new Project({
    'a/build.sbt': '',
    'a/Unit.scala': 'class Unit extends Module {\n  val io = IO(new Word)\n}',
    'a/Other.scala': word('package other'),
    'a/Unit.sv': 'module Unit( // Unit.scala:1:7\noutput io_low // Unit.scala:2:14\n);\nendmodule',
    'b/build.sbt': '',
    'b/Word.scala': word(''),
  });
  expect(await answerFor(openWorkspace(project), project, 'a/Unit.sv', 'io_low')).toMatchObject({
    places: ['Unit.scala:2'],
    route: expect.stringContaining('no field for io_low'),
  });
});

test.each([
  ['a method that calls itself', 'def f(x: Bool): Bool = f(x) && f(x)\nio.y := f(io.a) //!', ''],
  [
    'classes that extend each other',
    'val h = new A\nio.y := io.a //!',
    'class A extends B\nclass B extends A',
  ],
  ['vals that need each other', 'lazy val p = q\nlazy val q = p\nio.y := io.a | p //!', ''],
  ['a deep expression', `val deep = ${'('.repeat(3000)}1${')'.repeat(3000)}\nio.y := io.a //!`, ''],
  ['a long expression', `val long = io.a${' + io.a'.repeat(1000)}\nio.y := io.a //!`, ''],
])('%s does no harm', (_, body, others) => check(body, ASSIGN, others));

test('a class of the same name elsewhere does not overrule locators that are ambiguous', async () => {
  const project = new Project({
    'a/Twin.scala': ADDER,
    'b/Twin.scala': ADDER,
    'out/Other.scala': ADDER,
    'out/Adder.v': adderVerilog('Twin.scala'),
  });
  const { places, isClear } = await answerFor(
    openWorkspace(project),
    project,
    'out/Adder.v',
    'reg',
  );
  expect([places, isClear]).toEqual([['Twin.scala:5', 'Twin.scala:5'], false]);
});
