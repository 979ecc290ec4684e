// What a newcomer reads on the command line.
import { cpSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { run } from '../support/cli.mjs';
import { built, scalaOf } from '../support/engine.mjs';
import { Project } from '../support/project.mjs';
import { ADDER, adderVerilog } from '../support/samples.mjs';
import { TIMER, TIMER_SV } from '../support/project.mjs';

const codeOf = (line) => line.replace(/^\S+ /, '').replace(/\s+/g, ' ');

describe('generated', () => {
  test("puts a line's own statements before those that only name it", () => {
    const { lines } = run(Project.copyOf(), ['generated', `${TIMER}:17`]);
    expect(lines.slice(0, 5).map(codeOf)).toEqual([
      'reg [7:0] count;',
      'if (reset)',
      "count <= 8'h0;",
      'wire reached = count >= io_limit; [related]',
      "count <= 8'h0; [related]",
    ]);
  });

  test("puts an assertion's condition and message before the macros that switch it off", () => {
    const { lines } = run(Project.copyOf(), ['generated', `${TIMER}:32`]);
    const codes = lines.filter((line) => /^\S+\.sv:/.test(line)).map(codeOf);
    expect(codes.filter((code) => !code.endsWith('[related]'))).toEqual([
      "if (~Timer.reset & Timer.count > 8'hC7) begin",
      '$error("Assertion failed: the timer ran away\\n");',
      '$fatal;',
    ]);
    expect(codes.slice(3)).toContain('if (`STOP_COND_) [related]');
  });

  test('shows each statement once, by its first line, with temporaries and randomisation last', () => {
    const project = new Project({
      'Adder.scala': ADDER,
      'Adder.v': [
        'module Other(',
        '  input clock',
        ');',
        '  initial begin',
        '    kept = _RANDOM[0];\t// Adder.scala:6:24',
        '  end',
        '  wire _GEN_0 = a & b;\t// Adder.scala:6:24',
        '  assign table =',
        '    {{a},',
        '     {_GEN_0}};\t// Adder.scala:6:24',
        'endmodule',
        adderVerilog('Adder.scala'),
      ].join('\n'),
    });
    const { lines } = run(project, ['generated', 'Adder.scala:6']);
    expect(lines.filter((line) => /^Adder.v:(?:\d|10):/.test(line))).toEqual([
      'Adder.v:8:3: assign table =',
      expect.stringMatching(/^Adder.v:7:\d+: wire _GEN_0 = a & b; {2}\[temporary\]$/),
      expect.stringMatching(/^Adder.v:5:\d+: kept = _RANDOM\[0\]; {2}\[random start value\]$/),
    ]);
    expect(lines.at(-2)).toContain('_GEN_0');
    const { records } = run(project, ['generated', '--json', 'Adder.scala:6']);
    expect(records.map(({ generated }) => generated.line).filter((line) => line < 11)).toEqual([
      8, 10, 7, 5,
    ]);
  });

  test("keeps an instance's pins and a module's ports apart", () => {
    const { project } = built('post-office');
    const all = run(project, ['generated', `${scalaOf('PostOffice')}:1-99`]).lines.map(codeOf);
    expect(all.filter((code) => code.startsWith('.')).length).toBeGreaterThan(5);
    expect(all.filter((code) => /^(?:input|output) /.test(code)).length).toBeGreaterThan(2);
  });
});

test('signal names a Scala line once, with all that it is to the signal', () => {
  const { lines } = run(Project.copyOf(), ['signal', 'timer.count']);
  expect(lines.map((line) => line.split(':')[1])).toEqual(['17', '25', '27', '29']);
  expect(lines[0]).toMatch(/declares Timer.count at \S+:13; drives Timer.count at \S+:17\]$/);
});

describe('check', () => {
  const edited = (change) => {
    const project = Project.copyOf();
    project.commit();
    project.edit(TIMER, change);
    return project;
  };
  const withoutStep = (text) => text.replace('    count := count + step\n', '');

  test('says first that all is up to date', () => {
    expect(run(Project.copyOf(), ['check']).lines[0]).toBe(
      'No generated file is older than its Scala.',
    );
  });

  test('names the generated files that are out of date, and their source once', () => {
    const project = edited(withoutStep);
    const { lines, stdout } = run(project, ['check']);
    expect(lines.slice(0, 2)).toEqual([
      `5 generated files are older than ${TIMER}. Generate them again.`,
      `    ${TIMER_SV}`,
    ]);
    expect(stdout.match(/Timer\.scala/g)).toHaveLength(1);
    const [{ outOfDate }] = run(project, ['check', '--json']).records;
    expect(outOfDate).toContainEqual({
      path: project.path(TIMER_SV),
      changed: [project.path(TIMER)],
      moved: [],
    });
  });

  test('lists many of them, whatever they call the source', () => {
    const project = edited(withoutStep);
    cpSync(project.path(TIMER_SV), project.path('generated/Again.sv'));
    project.write(
      'generated/Bare.sv',
      project.read(TIMER_SV).replaceAll('src/main/scala/demo/', ''),
    );
    const { lines, stdout } = run(project, ['check']);
    expect(lines.slice(0, 3)).toEqual([
      `7 generated files are older than ${TIMER}. Generate them again.`,
      '    generated/Again.sv',
      '    generated/Bare.sv',
    ]);
    expect(stdout.match(/Timer\.scala/g)).toHaveLength(1);
  });

  test('sees an edit to a statement that no locator names', () => {
    const { lines } = run(
      edited((text) => `\n${text.replace('count := 0.U', 'count := 1.U')}`),
      ['check'],
    );
    expect(lines.slice(0, 2).join()).toMatch(
      /Generate them again.*generated\/Timer.sv|generated\/Timer.sv.*Generate them again/,
    );
  });

  test('does not ask for a new build where lines have only moved', () => {
    const { stdout } = run(
      edited((text) => `\n${text}`),
      ['check'],
    );
    expect([stdout.includes('only moved'), stdout.includes('again')]).toEqual([true, false]);
  });
});

describe('where nothing has been generated', () => {
  const project = Project.copyOf();
  rmSync(project.path('generated'), { recursive: true });

  test.each([[['check']], [['generated', `${TIMER}:17`]], [['signal', 'count']]])(
    '%s says so',
    (args) => {
      const { status, stdout, stderr } = run(project, args);
      expect([status, stdout + stderr]).toEqual([1, expect.stringContaining('has no Verilog yet')]);
    },
  );

  test('Verilog that was written by hand does not count', () => {
    const other = new Project({ 'pad.v': 'module pad #(parameter W = 1) ();\nendmodule\n' });
    expect(run(other, ['check']).stdout).toContain('no generated Verilog yet');
  });
});
