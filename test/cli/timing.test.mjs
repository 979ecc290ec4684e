import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ReportReader, stagesOf } from '../../server/src/reports/timing/timingReport';
import { run } from '../support/cli.mjs';
import { FIXTURES } from '../support/paths.mjs';
import { Project, TIMER } from '../support/project.mjs';
import { LATER_NEXTPNR, PRIME_TIME, vivadoPath } from '../support/reports.mjs';

function timedExample() {
  const project = Project.copyOf();
  cpSync(join(FIXTURES, 'tools'), project.path('synth'), { recursive: true });
  return project;
}

const example = timedExample();
const timing = (...args) => run(example, ['timing', '--json', ...args]);
const ofText = (input, ...args) => run(example, ['timing', '--json', '-', ...args], { input });

const placeOf = ({ targets }) =>
  targets.map(({ uri, line }) => `${uri.split('/').at(-1)}:${line}`).join() || 'none';
const summaryOf = ({ check, slack, paths, start, end }) =>
  `${check} ${slack} ${paths} ${placeOf(start)} ${placeOf(end)}`;
const routeOf = ({ route }) =>
  route.map((step) => (step.targets ? placeOf(step) : `${step.cells} in ${step.delay}`));

describe("OpenSTA's real reports", () => {
  test('have a row for each pair of lines, the worst first, and hold last', () => {
    const { status, records } = timing('synth/sta.rpt');
    expect(records.map(summaryOf)).toEqual([
      'setup -1.61 8 Timer.scala:17 Timer.scala:17',
      'setup -1.28 18 Timer.scala:17 Logger.scala:15',
      'setup -1.22 4 Timer.scala:17 Logger.scala:20',
      'setup -0.72 1 Timer.scala:17 Top.scala:30',
      'setup 0.05 1 Logger.scala:15 none',
      'setup 0.05 1 Logger.scala:15 Logger.scala:15',
      'setup 0.37 7 none Top.scala:14',
      'hold 0.21 3 Logger.scala:15 Logger.scala:15',
    ]);
    expect(records[0].start).toMatchObject({
      name: 'timer.count[6]$_SDFFE_PP0P_',
      targets: [{ line: 17, column: 22, text: '  val count = RegInit(0.U(width.W))' }],
    });
    expect(records[4].end).toEqual({
      name: '_424_',
      targets: [],
      reason: expect.stringContaining('netlist'),
    });
    expect(status).toBe(0);
  });

  test('read as text', () => {
    expect(run(example, ['timing', 'synth/hierarchy.rpt']).lines.slice(0, 6)).toEqual([
      '-1.34 ns  setup, 1 path',
      `  from ${TIMER}:17:22: val count = RegInit(0.U(width.W))  [timer/count[7]$_SDFFE_PP0P_]`,
      '       7 cells, 1.67 ns',
      `  via  ${TIMER}:14:9: val fired = Output(Bool())  [Timer.io_fired]`,
      '       2 cells, 0.19 ns',
      '  to   src/main/scala/demo/Top.scala:30:20: val led = RegInit(false.B)  [led$_SDFF_PP0_]',
    ]);
    expect(summaryOf(timing('synth/hierarchy.rpt').records[1])).toBe(
      'setup null 1 Top.scala:10 Timer.scala:17',
    );
  });

  test('with anonymous cells need their netlist, and no other', () => {
    expect(summaryOf(timing('synth/anonymous.rpt').records[0])).toBe('setup -1.63 1 none none');
    const { records } = timing('synth/anonymous.rpt', '--netlist', 'synth/anonymous.v');
    expect(
      records.slice(0, 4).map(({ start, end }) => [placeOf(start), placeOf(end)].join(' ')),
    ).toEqual(
      ['Timer.scala:17', 'Logger.scala:15', 'Logger.scala:20', 'Top.scala:30'].map(
        (end) => `Timer.scala:17 ${end}`,
      ),
    );
    expect(timing('synth/sta.rpt', '--netlist', 'synth/anonymous.v')).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining("the netlist is not the report's"),
    });
  });

  test('are placed without locators too', () => {
    const project = timedExample();
    project.remove('generated/Top.fir');
    for (const name of ['Top', 'Timer', 'Logger', 'Queue2_UInt8', 'ram_2x8'])
      project.edit(`generated/${name}.sv`, (text) => text.replace(/\t\/\/ .*/g, ''));
    expect(run(project, ['timing', '--json', 'synth/sta.rpt']).records.map(summaryOf)).toEqual(
      timing('synth/sta.rpt').records.map(summaryOf),
    );
  });

  test('in picoseconds are converted, where they say so', () => {
    expect(ofText(` time 1ps\n${example.read('synth/hierarchy.rpt')}`).records[0].slack).toBe(
      -0.001,
    );
  });
});

describe('nextpnr', () => {
  test("'s real log gives its slack as a frequency, and a logic cell's name as a hint", () => {
    const { records } = timing('synth/ice40.log');
    expect(records.map(summaryOf)).toEqual([
      'setup -2.759 1 Timer.scala:17 Logger.scala:15',
      'setup null 1 Top.scala:12 Logger.scala:15',
      'setup null 1 none Top.scala:14',
    ]);
    expect(records[2].start).toMatchObject({
      reason: expect.stringContaining('only named after'),
      hints: [{ line: 14 }],
    });
  });

  test("'s start is known by the net that it drives", () => {
    const [row] = ofText(LATER_NEXTPNR).records;
    expect([summaryOf(row), ...routeOf(row)]).toEqual([
      'setup 7.5 1 Timer.scala:17 Top.scala:30',
      '1 in 0.75',
      'Timer.scala:19',
    ]);
  });

  test("'s end is known through Yosys's JSON", () => {
    const cells = {
      x_SB_LUT4_O: { type: 'SB_LUT4', connections: { O: [2] } },
      y: { type: 'SB_DFF', connections: { D: [2], Q: [3] } },
    };
    example.write(
      'net.json',
      JSON.stringify({
        modules: { Top: { attributes: { top: 1 }, cells, netnames: { io_led: { bits: [3] } } } },
      }),
    );
    const log = LATER_NEXTPNR.replaceAll('led_TRELLIS_FF_Q.CE', 'x_SB_LUT4_O_LC.I0');
    expect(placeOf(ofText(log).records[0].end)).toBe('none');
    expect(placeOf(ofText(log, '--netlist', 'net.json').records[0].end)).toBe('Top.scala:30');
  });
});

const VIVADO = [
  {
    slack: 0.5,
    start: 'timer/count_reg[2]',
    end: 'led_reg/D',
    type: 'Hold (Min at Fast Process Corner)',
  },
  { slack: -0.25, start: 'timer/count_reg[2]', end: 'logger/dropped_reg[3]/D' },
  { slack: -0.75, start: 'timer/count_reg[1]_rep__0', end: 'logger/dropped_reg[0]/CE' },
  { start: 'uart/busy_reg', end: 'timer/cont_reg[0]/D' },
]
  .map(vivadoPath)
  .join('');

test("Vivado's layout", () => {
  const { records } = ofText(VIVADO);
  expect(records.map(summaryOf)).toEqual([
    'setup -0.75 2 Timer.scala:17 Logger.scala:20',
    'setup null 1 none none',
    'hold 0.5 1 Timer.scala:17 Top.scala:30',
  ]);
  expect(routeOf(records[0])).toEqual(['1 in 0.75', 'Timer.scala:19', '2 in 1']);
  expect([records[1].start.reason, records[1].end.reason]).toEqual([
    expect.stringContaining('No part of its name'),
    expect.stringContaining('Module Timer has nothing'),
  ]);
});

test("an end in a vendor's block names that block, not another with a like instance", () => {
  const project = Project.copyOf();
  const module = (name, held = '') => `module ${name}(\n  input a\n);\n${held}endmodule\n`;
  const holder = (name, of, instance) => module(name, `  ${of} ${instance} (\n    .a(a)\n  );\n`);
  project.write('ip/board.v', holder('Board', 'Pll', 'pll'));
  project.write('ip/memory.v', holder('Ram', 'RamCore', 'inst') + module('RamCore'));
  project.write('ip/pll.v', holder('Pll', 'PllCore', 'inst') + module('PllCore'));
  const input = vivadoPath({ start: 'timer/count_reg[2]', end: 'pll/inst/macro/FBIN' });
  const [{ end }] = run(project, ['timing', '--json', '-'], { input }).records;
  expect(end.reason).toBe('It lies in module PllCore, which is not generated.');
});

test("PrimeTime's and Design Compiler's layout", () => {
  const [row] = ofText(PRIME_TIME).records;
  expect([summaryOf(row), ...routeOf(row)]).toEqual([
    'setup -0.25 1 Timer.scala:17 Logger.scala:20',
    '1 in 0.25',
    'Logger.scala:9',
    '1 in 0.75',
  ]);
});

describe('a report that cannot be read', () => {
  const cut = (text, marker) => text.slice(0, text.lastIndexOf(marker));
  test.each([
    ['is empty', '', 0],
    ['has no timing path in the layout of', 'module Top;\n', 0],
    ['is a binary file', gzipSync(VIVADO), 0],
    ['found no paths', 'No paths found.\n', 0],
    ["is Vivado's, but has no path", '| Tool Version : Vivado v.2023.1\n', 0],
    [
      'is cut short, in the path that begins on line 57',
      cut(example.read('synth/hierarchy.rpt'), '_131_'),
      1,
    ],
    ['is cut short', cut(VIVADO, 'LUT2'), 2],
    ['is cut short', cut(LATER_NEXTPNR, 'Info: Max'), 1],
    ['a line above 1 MiB', 'x'.repeat(2 << 20), 0],
  ])('%s', (cause, input, rows) => {
    const { status, stderr, records } = ofText(input);
    expect([status, stderr, records.length]).toEqual([2, expect.stringContaining(cause), rows]);
  });

  test.each([
    [['gone.rpt'], /cannot read gone.rpt: no such file/],
    [['synth/sta.rpt', '--netlist', 'synth/sta.rpt'], /no netlist/],
  ])('%j', (args, message) => {
    expect(timing(...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

test('whatever lines are lost or mixed, each path that is read has its ends and finite times', () => {
  const lines = [example.read('synth/hierarchy.rpt'), VIVADO, PRIME_TIME, LATER_NEXTPNR]
    .join('')
    .split('\n');
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(lines.length - 1), fc.nat(lines.length - 1)), { maxLength: 30 }),
      (swaps) => {
        const damaged = [...lines];
        for (const [from, to] of swaps) damaged[to] = damaged[from];
        const reader = new ReportReader();
        for (const path of [...reader.read(damaged), ...reader.finish().paths]) {
          expect(path.start && path.end).toBeTruthy();
          expect(stagesOf(path).filter(({ time }) => !Number.isFinite(time))).toEqual([]);
        }
      },
    ),
  );
});

test.each([
  ['synth/hierarchy.rpt', [], /^(Start|End)point/, 4],
  ['synth/anonymous.rpt', ['--netlist', 'synth/anonymous.v'], /^(Start|End)point/, 78],
  ['synth/ice40.log', [], /Source|Setup/, 4],
  ['vivado.rpt', [], /^ {2}(Source|Destination):/, 6],
])('annotate adds the source after the ends in %s', (name, flags, before, added) => {
  example.write('vivado.rpt', VIVADO);
  const lines = run(example, ['annotate', name, ...flags]).stdout.split('\n');
  const annotated = lines.filter(
    (line, at) => before.test(line) && lines[at + 1].startsWith('  --> '),
  );
  expect(annotated).toHaveLength(added);
});
