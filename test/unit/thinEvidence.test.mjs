import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readBuild } from '../../server/src/sources/libraries/buildFiles';
import { run } from '../support/cli.mjs';
import { FAULTS } from '../support/paths.mjs';
import { Project } from '../support/project.mjs';
import { ADDER, adderVerilog } from '../support/samples.mjs';
import { answersIn } from '../support/workspace.mjs';

const faulty = (name) => Project.copyOf(join(FAULTS, name));

describe('two aligned lines that were swapped', () => {
  const bus = (...lines) => `import chisel3._
class Bus extends Module {
  val io = IO(new Port)
  val busy = RegInit(false.B)
${lines.join('\n')}
  io.busy := busy
}
`;
  const [ADDR, WEN] = ['  io.addr := 4.U', '  io.wen  := true.B'];
  const verilog = (...assigns) => `module Bus(
  output io_addr,
  output io_wen,
  output io_busy
);
  reg  busy; // @[Bus.scala 4:21]
${assigns.join('\n')}
  assign io_busy = busy; // @[Bus.scala 7:11]
endmodule
`;
  const ASSIGNS = [
    "  assign io_addr = 3'h4; // @[Bus.scala 5:11]",
    "  assign io_wen = 1'h1; // @[Bus.scala 6:11]",
  ];

  test.each([
    ['both', ASSIGNS, ['stale Bus.scala:6:11', 'stale Bus.scala:5:11']],
    ['one', ASSIGNS.slice(0, 1), ['stale Bus.scala:6:11']],
  ])(
    'are stale, at the line with their signal, with %s in the HDL',
    async (_, assigns, swapped) => {
      const project = new Project({
        'Bus.scala': bus(WEN, ADDR),
        'gen/Bus.v': verilog(...assigns),
      });
      expect(await answersIn(project, 'gen/Bus.v')).toEqual(
        ['current Bus.scala:4:21', ...swapped, 'current Bus.scala:7:11'].map(
          (rest) => `found ${rest}`,
        ),
      );
      expect(run(project, ['source', 'gen/Bus.v:7']).lines[0]).toMatch(/^Bus.scala:6:11: io.addr/);
      expect(run(project, ['check', '--strict']).status).toBe(1);
    },
  );

  test.each([
    ['step.orR', 'step.orR', 20],
    ['step === one', 'step === 1.U', 20],
    ['step(0) & io.push', 'step(0)', 19],
  ])('are not seen where %s and %s share their logic', async (first, second, column) => {
    const project = new Project({
      'Bus.scala': bus(`  drop_sel := ${first}`, `  miss_sel := ${second}`),
      'gen/Bus.v': verilog(`  assign miss_sel = |step; // @[Bus.scala 5:${column}]`),
    });
    expect((await answersIn(project, 'gen/Bus.v'))[1]).toBe(`found current Bus.scala:5:${column}`);
  });

  test('are followed where git has the text', async () => {
    const project = new Project({ 'Bus.scala': bus(ADDR, WEN), 'gen/Bus.v': verilog(...ASSIGNS) });
    project.commit('2026-01-01T00:00:00Z');
    project.write('Bus.scala', bus(WEN, ADDR));
    project.commit('2026-02-01T00:00:00Z');
    expect((await answersIn(project, 'gen/Bus.v')).slice(1, 3)).toEqual([
      'found moved Bus.scala:6:11',
      'found moved Bus.scala:5:11',
    ]);
  });

  test.each([
    ['a value flows into the signal', ['  through := 4.U', '  io.addr := through'], ASSIGNS[0]],
    ['the comment has other entries', [WEN, ADDR], ASSIGNS[0].replace('5:11', '4:21 5:11')],
    ['the line is about another port', [WEN, '  io2addr := 4.U'], ASSIGNS[0]],
  ])('are not seen where %s', async (_, lines, assign) => {
    const project = new Project({ 'Bus.scala': bus(...lines), 'gen/Bus.v': verilog(assign) });
    expect(await answersIn(project, 'gen/Bus.v')).toContain('found current Bus.scala:5:11');
  });
});

describe('a position without a column', () => {
  const python =
    'import os\nclass Lamp:\n    """A lamp.\n    It glows.\n    """\n    # dim\n    x = "#"\n';
  test.each([
    [1, 'stale'],
    [3, 'stale'],
    [4, 'stale'],
    [6, 'stale'],
    [7, 'current'],
  ])('on line %i of a Python file is %s', async (line, freshness) => {
    const project = new Project({
      'lib/lamp.py': python,
      'top.v': `(* src = "lib/lamp.py:${line}" *)\nwire a;\n`,
    });
    expect((await answersIn(project, 'top.v'))[0]).toContain(`found ${freshness}`);
  });
});

describe('the Scala version of a build', () => {
  test.each([
    [
      'build.sbt',
      'ThisBuild / scalaVersion := "2.13.16"\n"org.scalatest" %% "scalatest" % "3.2.19"',
      '2.13',
    ],
    ['build.sbt', 'libraryDependencies += "org.scalatest" %% "scalatest" % "3.2.19"', undefined],
    ['build.sbt', 'val scala3 = "3.3.4"\nscalaVersion := scala3', '3'],
    ['build.mill', 'override def scalaVersion: T[String] = "2.12.18"', '2.12'],
    ['build.sc', 'def scalaVersion = T { versions.scala }\nval scala = "3.3.1"', '3'],
    ['project.scala', '//> using scala 3.3', '3'],
    [
      'pom.xml',
      '<scalatest.version>3.2</scalatest.version><scala.version>2.13.1</scala.version>',
      '2.13',
    ],
    ['build.gradle', "implementation 'org.scala-lang:scala3-library_3:3.4.0'", '3'],
  ])('%s: %s', (name, content, version) => {
    expect(readBuild([new Project({ [name]: content }).root]).scalaVersion).toBe(version);
  });
});

describe('with one or two positions', () => {
  const dial = (above) =>
    `class Dial extends Module {\n${above}  val pos = RegInit(0.U)\n  pos := pos + 1.U\n}\n`;
  const REGISTER = 'reg [3:0] pos; // src/Dial.scala:2:20\n';
  const template = {
    'build.sbt': 'scalaVersion := "2.13.16"\n"org.scalatest" %% "scalatest" % "3.2.19"',
  };

  test.each([
    ['in sync', '', 'found current src/Dial.scala:2:20'],
    ['shifted onto a like line', '  val top = RegInit(9.U)\n', 'found stale src/Dial.scala:3:20'],
    ['shifted onto a bracket', '  when(reset.asBool){}\n', 'found stale src/Dial.scala:2:20'],
    ['shifted onto a call', '  require(isPowerOf(width))\n', 'found stale src/Dial.scala:3:20'],
    ['shifted onto a word', '  val maximumPos = width\n', 'found stale src/Dial.scala:2:20'],
  ])('%s', async (_, above, answer) => {
    const project = new Project({ ...template, 'src/Dial.scala': dial(above), 'Dial.v': REGISTER });
    expect(await answersIn(project, 'Dial.v')).toEqual([answer]);
  });

  test("the names prove Scala 3's columns", async () => {
    expect(await answersIn(faulty('scala3'), 'gen/Dial.v')).toEqual([
      'found current src/a/Dial.scala:5:29',
      'found current src/a/Dial.scala:7:20',
    ]);
  });
});

describe('the right file', () => {
  test("lies beside Amaranth's Verilog, whose other paths are a library's", () => {
    const project = faulty('amaranth');
    expect(run(project, ['source', 'docs/lamp.v:10']).lines).toEqual([
      expect.stringContaining('docs/lamp.py:5:9: self.ticks = Signal(8)'),
    ]);
    const { paths } = run(project, ['check', '--json']).records[0];
    expect(paths.map(({ kind }) => kind)).toEqual(['library', 'library', 'library', undefined]);
  });

  test("fits every position, where the project's own namesake fits none", async () => {
    const answers = await answersIn(faulty('namesake'), 'vendor/soc/lint/Pump.v');
    expect(new Set(answers.map((answer) => answer.replace(/:\d+/g, '')))).toEqual(
      new Set(['found current work/core/src/Pump.scala']),
    );
  });

  test('is no namesake in another letter case on one chance landing', async () => {
    const project = new Project({
      'src/adder.scala': ADDER,
      'gen/A.v': 'wire _T; // @[Adder.scala 6:24]\n',
    });
    expect(await answersIn(project, 'gen/A.v')).toEqual(['missing']);
  });

  test('existed when the HDL was committed, unless that was generated again', async () => {
    const project = new Project({
      'a/Adder.scala': ADDER,
      'gen/Adder.v': adderVerilog('Adder.scala'),
    });
    project.commit('2026-01-01T00:00:00Z');
    project.write('b/Adder.scala', ADDER);
    project.commit('2026-02-01T00:00:00Z');
    expect((await answersIn(project, 'gen/Adder.v'))[0]).toBe('found current a/Adder.scala:3:7');
    project.edit('gen/Adder.v', (text) => `${text}// again\n`);
    expect((await answersIn(project, 'gen/Adder.v'))[0]).toMatch(/^ambiguous/);
  });
});
