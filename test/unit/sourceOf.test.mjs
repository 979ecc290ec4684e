import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { clearlyBest, explainRoute, sourceOf } from '../../server/src/queries/sourceOf';
import { CHISEL, FIXTURES } from '../support/paths.mjs';
import { Project, TIMER_SV } from '../support/project.mjs';
import { ADDER } from '../support/samples.mjs';
import { openWorkspace } from '../support/workspace.mjs';

async function ask(project, name, text, occurrence) {
  const workspace = openWorkspace(project);
  const source = await sourceOf(
    workspace,
    await workspace.generated.get(project.path(name)),
    project.lineOf(name, text, occurrence),
  );
  const best = clearlyBest(source);
  const [target] = best?.resolution.targets ?? [];
  return {
    order: source.origins.map(
      ({ locator, role }) => `${basename(locator.path, '.scala')}:${locator.line} ${role}`,
    ),
    text: target?.source.text.line(target.line).trim(),
    route: best && explainRoute(source, best),
  };
}

function withoutFirrtl() {
  const project = Project.copyOf();
  project.remove('generated/Top.fir');
  return project;
}

describe('best first', () => {
  test.each([
    [
      TIMER_SV,
      'count + {',
      ['Timer:29 statement', 'Timer:17 declaration', 'Timer:18 folded', 'Mux:130 library'],
    ],
    [TIMER_SV, 'assign io_fired', ['Timer:35 statement', 'Timer:19 operand', 'Timer:7 header']],
    [TIMER_SV, 'reached =', ['Timer:19 statement', 'Timer:17 operand']],
    [TIMER_SV, 'assign io_count', ['Timer:34 statement', 'Timer:17 operand', 'Timer:7 header']],
    [
      'generated/Top.sv',
      '^ led',
      ['Top:32 statement', 'Top:31 condition', 'Top:30 declaration', 'Top:18 operand'],
    ],
    [
      'generated/verification/assert/Timer_Verification_Assert.sv',
      'if (~Timer',
      ['Timer:32 statement', 'Timer:32 statement', 'Timer:17 operand', 'Timer:7 header'],
    ],
  ])('%s: %s', async (name, text, order) => {
    expect((await ask(withoutFirrtl(), name, text)).order).toEqual(order);
  });

  test('the generated file alone tells the roles apart', async () => {
    const project = withoutFirrtl();
    project.remove('src');
    expect((await ask(project, TIMER_SV, 'assign io_fired')).order).toEqual([
      'Timer:35 statement',
      'Timer:19 operand',
      'Timer:7 header',
    ]);
  });

  test('of two statements, one that assigns the signal is clearly best; else they are a choice', async () => {
    const lines = ['total', 'other'].map(
      (target) => `${target} <= a & b + c; // @[Adder.scala 6:24 7:18]`,
    );
    const project = new Project({ 'Adder.scala': ADDER, 'Adder.v': lines.join('\n') });
    expect((await ask(project, 'Adder.v', 'total')).text).toBe('total := total + left');
    expect(await ask(project, 'Adder.v', 'other')).toMatchObject({
      order: ['Adder:6 statement', 'Adder:7 statement'],
      text: undefined,
    });
  });

  test('a missing statement is not replaced by the header', async () => {
    const project = new Project({
      'Adder.scala': ADDER,
      'Adder.v':
        'module Adder( // @[Adder.scala 3:7]\n);\nassign a = b; // @[Adder.scala 3:7 Gone.scala 1:1]',
    });
    expect((await ask(project, 'Adder.v', 'assign')).text).toBeUndefined();
  });
});

describe('a line without a locator', () => {
  test.each([
    ['chisel7/Core.sv', '.clock (clock)', /^val tabs = Module/, 'from the enclosing statement'],
    ['chisel3/Core.v', '.reset(alu', /^val alu = Module/, 'from the enclosing statement'],
    [
      'chisel3/Core.v',
      'assign alu_clock',
      /^val alu = Module/,
      'from the declaration of alu_clock',
    ],
    ['chisel3/Core.v', 'last = _RAND', /^val last = RegInit/, 'from the declaration of last'],
    ['chisel7/Tabs.sv', 'endmodule', /^class Tabs/, 'from module Tabs'],
    ['chisel7/Core.fir', 'connect alu.clock', /^val alu = Module/, 'from the declaration of alu'],
    ['chisel3/Core.fir', 'reg last', /^val last = RegInit/, 'from the enclosing statement'],
  ])('%s: %s', async (name, text, expected, route) => {
    expect(await ask(Project.copyOf(CHISEL), `generated/${name}`, text)).toMatchObject({
      text: expect.stringMatching(expected),
      route,
    });
  });

  test("in a wrapped expression has the last line's", async () => {
    const project = Project.copyOf(CHISEL);
    const [first, middle] = await Promise.all(
      ['assign io_wide', "{4'h0,"].map((text) => ask(project, 'generated/chisel7/Alu.sv', text)),
    );
    expect([first.order[0], middle.order]).toEqual(['Alu:20 statement', first.order]);
  });

  test('in hand-written Verilog has no answer', async () => {
    expect(
      (
        await ask(
          new Project({ 'a.v': 'module a;\nassign b = c; // note\nendmodule' }),
          'a.v',
          'assign',
        )
      ).order,
    ).toEqual([]);
  });
});

describe('a dropped :=', () => {
  const route = 'from the matching connect in Core.fir';
  test.each([
    ['chisel7/Tabs.sv', 'assign out', 'out := in'],
    ['chisel6/Core.sv', 'assign io_echo', 'io.echo := io.a'],
    ['chisel7-bracketed/Tabs.sv', 'assign held', 'held := last'],
  ])('in %s comes from the .fir', async (name, text, expected) => {
    expect(await ask(Project.copyOf(CHISEL), `generated/${name}`, text)).toMatchObject({
      text: expected,
      route,
    });
  });

  test("is the branch with that value, and never the register's reset", async () => {
    const project = Project.copyOf();
    expect((await ask(project, TIMER_SV, "count <= 8'h0", 0)).text).toBe(
      'val count = RegInit(0.U(width.W))',
    );
    expect((await ask(project, TIMER_SV, "count <= 8'h0", 1)).text).toBe('count := 0.U');
  });

  test('is the last one that was not overridden', async () => {
    const project = Project.copyOf();
    project.edit('generated/Top.fir', (text) =>
      text.replace(
        / {4}connect io.count, count .*\n/,
        '    connect io.count, step @[src/main/scala/demo/Timer.scala 35:12]\n$&',
      ),
    );
    expect((await ask(project, TIMER_SV, 'assign io_count')).text).toBe('io.count := count');
  });

  test('is not taken from the .fir of another build', async () => {
    const project = Project.copyOf();
    project.edit('generated/Top.fir', (text) =>
      text.replaceAll('Timer.scala 7:7', 'Timer.scala 6:7'),
    );
    expect((await ask(project, TIMER_SV, 'assign io_count')).route).toBe(
      'from the names in the Scala',
    );
  });
});

describe('a locator into another generated file', () => {
  test.each([
    ['= count +', 'count := count + step'],
    ['reg [7:0] count', 'val count = RegInit(0.U(width.W))'],
  ])('in a real Yosys netlist carries on: %s', async (text, expected) => {
    const project = Project.copyOf();
    project.write('netlist.v', readFileSync(join(FIXTURES, 'tools/netlist.v')));
    expect(await ask(project, 'netlist.v', text)).toMatchObject({
      text: expected,
      route: 'through Timer.sv',
    });
  });

  test('cannot loop', async () => {
    const project = new Project({
      'a.v': '(* src = "b.v:1.1-1.2|a.v:1.1-1.2" *) wire x;',
      'b.v': '(* src = "a.v:1.1-1.2" *) wire x;',
    });
    expect((await ask(project, 'a.v', 'wire')).order).toEqual([
      'b.v:1 generated',
      'a.v:1 generated',
    ]);
  });
});
