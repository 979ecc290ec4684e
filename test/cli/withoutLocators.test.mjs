import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeMiss, isMiss, measure } from '../bench/accuracy/measure.mjs';
import { tally } from '../bench/accuracy/outcomes.mjs';
import { run } from '../support/cli.mjs';
import { FAULTS, FIXTURES, IDIOMS, TEMPLATE } from '../support/paths.mjs';
import { Project } from '../support/project.mjs';

const TALLY = 'src/main/scala/meter/Tally.scala';
const TALLY_SV = 'generated/chisel7/Tally.sv';

test.each(['chisel3', 'chisel6', 'chisel7'])(
  'the idioms from %s lose nothing with their locators',
  async (version) => {
    const { results } = await measure({
      hdl: [join(IDIOMS, 'generated', version)],
      roots: [IDIOMS],
      strips: true,
    });
    const misses = results.filter(isMiss);
    expect(misses.map(describeMiss)).toEqual([]);
    expect(tally(results).right).toBeGreaterThan(250);
  },
);

describe("a project from Chisel's template", () => {
  const project = Project.copyOf(TEMPLATE);
  project.write('sim/bench.v', 'module bench(\n  input clock\n);\n  reg count;\nendmodule\n');

  test('check lists its files and the switch, and keeps its counts and its status', () => {
    const { status, stdout } = run(project, ['check']);
    expect(stdout).toContain(`${TALLY_SV}: no locators; 1 of 1 module matched by name\n`);
    expect(stdout).toMatch(/Remove -strip-debug-info.*\n$/);
    expect([status, stdout.includes('bench.v')]).toEqual([1, false]);
    const [{ withoutLocators }] = run(project, ['check', '--json']).records;
    expect(withoutLocators.map(({ matched }) => matched)).toEqual([1, 0, 1, 1, 0]);
  });

  test.each(['count', 'TOP.bench.Meter.tally.count'])('signal finds %s', (name) => {
    const places = run(project, ['signal', name]).lines.map((line) => line.split(':')[1]);
    expect(places).toEqual(['12', '14', '16']);
  });

  test('annotate places an assertion', () => {
    const input = `%Error: Tally.sv:${project.lineOf(TALLY_SV, '$error') + 1}: Assertion failed\n`;
    expect(run(project, ['annotate'], { input }).stdout).toContain(`--> ${TALLY}:18:`);
  });

  test('coverage counts for the connect', () => {
    const line = project.lineOf(TALLY_SV, 'count + ') + 1;
    project.write('run.info', `SF:${TALLY_SV}\nDA:${line},7\nend_of_record\n`);
    expect(run(project, ['coverage', 'run.info']).stdout).toMatch(/Tally.scala\nDA:16,7\n/);
  });
});

describe('SpinalHDL', () => {
  const faulty = (name) => Project.copyOf(join(FAULTS, name));

  test("an assertion's comment gives its line", () => {
    const project = faulty('spinal-assert');
    expect(run(project, ['source', 'hw/gen/Gate.v:33']).lines[0]).toContain('Gate.scala:20:');
    const { stdout } = run(project, ['annotate'], { input: project.read('sby.log') });
    expect(stdout.match(/--> .*Gate.scala:20:/g)).toHaveLength(2);
  });

  test("1.8.0's brackets are its own, and a name gives the line that they lack", () => {
    const project = faulty('spinal-1.8');
    expect(run(project, ['source', 'hw/gen/Gate.v:11']).lines[0]).toContain('Gate.scala:5:');
    expect(run(project, ['check']).stdout).toMatch(/Reg.scala.* probably part of SpinalHDL's/);
  });

  test('check names its switch', () => {
    const { stdout } = run(Project.copyOf(join(FIXTURES, 'spinal')), ['check']);
    expect(stdout).toMatch(/1 of 1 module matched by name\n.*genLineComments = true/);
  });

  test('its VHDL leads to the Scala, and back', () => {
    const project = faulty('spinal-assert');
    project.remove('hw/gen/Gate.v');
    const lines = [
      'entity Gate is',
      '  port(io_count : out unsigned(7 downto 0));',
      'end Gate;',
      'architecture arch of Gate is',
      'begin',
      '  io_count <= count; --@ Gate.scala l21',
      '  assert ok report "--@ Gate.scala l3";',
      'end arch;',
    ];
    project.write('Gate.vhd', lines.join('\n'));
    expect(run(project, ['list', 'Gate.vhd']).lines).toEqual([
      expect.stringContaining('io.count := count'),
    ]);
    expect(run(project, ['source', 'Gate.vhd:6']).lines[0]).toContain('Gate.scala:21:3');
    expect(run(project, ['generated', 'hw/spinal/gate/Gate.scala:21']).lines).toEqual([
      expect.stringMatching(/^Gate.vhd:6:/),
    ]);
  });
});
