// Typed after the format strings in nextpnr's and OpenSTA's sources, and after public Vivado reports.
import { describe, expect, test } from 'vitest';
import { describeSlack } from '../../server/src/queries/timing/timingText';
import { pathEndIn, ReportReader, stagesOf } from '../../server/src/reports/timing/timingReport';
import { vivadoPath } from '../support/reports.mjs';

function read(...texts) {
  const reader = new ReportReader();
  const early = reader.read(texts.join('\n').split('\n'));
  const { paths, fault, unread } = reader.finish();
  const all = [...early, ...paths];
  const rows = all.map(({ check, slack, isViolated, start, end }) =>
    [check, slack && Number(slack.toFixed(2)), isViolated, start, end].join(' '),
  );
  return { paths: all, rows, fault, unread };
}

describe('nextpnr', () => {
  const steps = (last, skew = '') => `Info:       type curr  total name
${skew}Info:   clk-to-q  0.50 -0.70 Source a_FF.Q
Info:    routing  0.40 -0.30 Net a[0] (4,3) -> (4,4)
Info:                          Sink b_FF.DI
Info: ${last.padStart(10)} -0.10 -0.40 Source b_FF.DI
Info: 0.40 ns logic, -0.80 ns routing`;
  const SKEW =
    'Info: clk-to-clk -0.20 -0.20 Net  (4,3) -> (4,4)\nInfo:                          Sink b_FF.CLK\nInfo:   clk-skew -1.00 -1.20 Net clock (4,3) -> (4,4)\nInfo:                          Sink b_FF.CLK\n';
  const OWN = `Info: Critical path report for clock 'clock' (posedge -> posedge):\n${steps('setup', SKEW)}`;
  const ACROSS = `Info: Critical path report for cross-domain path 'posedge clock' -> 'negedge slow':\n${steps('setup')}`;
  const frequency = (level, clocks, reached, outcome) =>
    `${level}: Max frequency for ${clocks}: ${reached} MHz (${outcome} at 100.00 MHz)`;
  const PASSES = frequency('Info', "clock   'clock'", '400.00', 'PASS');
  const hold = (level, clocks) =>
    `${level}: Hold/min time violation for ${clocks}:\n${steps('hold', SKEW)}`;

  test("a path starts after the clock's skew", () => {
    const { rows, paths, unread } = read(OWN, PASSES);
    expect([rows, stagesOf(paths[0])[0].net, unread]).toEqual([
      ['setup 7.5 false a_FF.Q b_FF.DI'],
      'a[0]',
      undefined,
    ]);
  });

  test('hold violations are rows, and those that it does not print are told of', () => {
    const holds = [
      hold('ERROR', "clock 'posedge clock'"),
      hold('Warning', "path 'posedge clock' -> 'posedge slow'"),
    ];
    const count = (all) => `Info: ${all} Hold/min time violations (showing 10 worst paths):`;
    expect(read(OWN, count(2), ...holds, PASSES)).toMatchObject({
      rows: [expect.any(String), ...Array(2).fill('hold -0.4 true a_FF.Q b_FF.DI')],
      unread: undefined,
    });
    expect(read(OWN, count(30), ...holds, PASSES).unread).toContain('on line 12');
  });

  test('a path between related clocks fails by its own frequency', () => {
    const { rows } = read(
      OWN,
      ACROSS,
      PASSES,
      frequency('Warning', ' posedge clock -> negedge slow  ', '80.00', 'FAIL'),
    );
    expect(rows[1]).toBe('setup -2.5 true a_FF.Q b_FF.DI');
  });

  test('a failure at the very frequency asked for is one, and one before routing is none', () => {
    expect(
      describeSlack(read(OWN, frequency('ERROR', "clock 'clock'", '100.00', 'FAIL')).paths[0]),
    ).toBe('0 ns (violated)');
    expect(read(frequency('Info', "clock 'clock'", '90.00', 'FAIL'), OWN, PASSES)).toMatchObject({
      rows: [expect.stringContaining('false')],
      unread: undefined,
    });
  });

  test('a failing clock without a path is told of', () => {
    expect(
      read(OWN, PASSES, frequency('ERROR', "clock 'other'", '50.00', 'FAIL')).unread,
    ).toContain('on line 13');
  });
});

describe('OpenSTA', () => {
  const path = (
    slack,
    { source = '', header = '' } = {},
  ) => `Startpoint: a (rising edge-triggered flip-flop clocked by clock)
Endpoint: b (rising edge-triggered flip-flop clocked by clock)
${header}Path Type: max

Fanout     Cap    Slew   Delay    Time   Description
     2    0.01    0.05    0.30    0.30 v a/Q (DFFPOSX1)      ${source}
     1    0.01    0.05    0.50    0.80 ^ _35_/Y (INVX1)
                  0.05    0.00    1.20 v b/D (DFFPOSX1)      ${source}
                                  1.20   data arrival time
${slack}`;

  test.each([
    ['   0.00   slack (VIOLATED)', 'setup 0 true a b'],
    ['   0.00   slack (MET)', 'setup 0 false a b'],
    ['  slack (VIOLATED: increase significant digits)     -0.00', 'setup 0 true a b'],
    ['  slack (with derating applied) (VIOLATED)   -0.25', 'setup -0.25 true a b'],
    ['    INF   slack (MET)', 'setup  false a b'],
  ])('"%s" is read', (slack, row) =>
    expect(read(path(slack))).toMatchObject({ rows: [row], unread: undefined }),
  );

  test('a column after the description holds no time', () => {
    const [own] = read(path('  -0.30   slack (VIOLATED)', { source: 'Pipe.sv:11.3-14.6 7' })).paths;
    expect(stagesOf(own).map(({ time }) => time)).toEqual([0.3, 0.8, 1.2]);
  });

  test('units may be tens and hundreds', () => {
    expect(read(' time 100ps', path('  -3.00   slack (VIOLATED)')).rows).toEqual([
      'setup -0.3 true a b',
    ]);
  });

  test('a path that the next one interrupts is not dropped in silence', () => {
    expect(read(path(''), path('   0.10   slack (MET)')).fault).toContain('begins on line 1');
  });

  test.each(['_35_/Y      1.50    1.62   -0.12 (VIOLATED)', 'wns max -0.30', 'worst slack -0.01'])(
    '"%s" beside a path that is met is told of',
    (line) => {
      expect(read(path('   0.10   slack (MET)'), line).unread).toContain('on line 11');
    },
  );

  test('a list of ends says which format to use, and that it has a violation', () => {
    const { fault, unread } = read(
      'max_delay/setup group clock',
      '',
      'b/D (DFFPOSX1)   0.90   1.20   -0.30 (VIOLATED)',
    );
    expect([fault, unread]).toEqual([
      expect.stringContaining('-format full'),
      expect.stringContaining('on line 3'),
    ]);
  });
});

describe('Vivado', () => {
  const plain = vivadoPath({
    slack: '-0.300',
    start: 'timer/count_reg[1]',
    end: 'timer/count_reg[2]/D',
  });

  test("a PBlock's column changes nothing", () => {
    const widened = plain
      .replace(/(?<= [rf] {2})(?=\S)/g, 'pb_core     ')
      .replace(/(?<=net \(.*\d {4})(?=[a-z])/g, '     ');
    const [own, other] = [plain, widened].map((text) => read(text));
    expect([other.rows, other.fault, stagesOf(other.paths[0])]).toEqual([
      own.rows,
      undefined,
      stagesOf(own.paths[0]),
    ]);
    expect(widened).toContain('pb_core');
  });

  test('a remark after the end is no part of its name', () => {
    const remarked = plain.replace(
      /(?<= [rf] {2}timer\/count_reg\[2\]\/D)$/m,
      ' (recovery check against rising-edge clock)',
    );
    expect([remarked === plain, stagesOf(read(remarked).paths[0])]).toEqual([
      false,
      stagesOf(read(plain).paths[0]),
    ]);
  });

  test('a report of bus skew is not called cut short', () => {
    expect(read('| Command : report_bus_skew', 'Slack (MET) : 1.0ns').fault).toContain('bus skew');
  });

  test.each([
    ['Setup :           12  Failing Endpoints,  Worst Slack       -0.300ns', false],
    ['Hold  :            0  Failing Endpoints,  Worst Slack        0.100ns', false],
    ['Hold  :            2  Failing Endpoints,  Worst Slack       -0.100ns', true],
    ['PW    :            1  Failing Endpoints,  Worst Slack       -0.500ns', true],
    ['Slack (VIOLATED) :        -0.200ns  (requirement - actual skew)', true],
  ])('"%s" beside a setup path is unread: %s', (line, isUnread) => {
    expect(read(line, plain).unread !== undefined).toBe(isUnread);
  });
});

test('no line of any report takes more than linear time', () => {
  const openings = [
    'Startpoint: a\nEndpoint: b\n',
    'Slack (MET) : 1.0ns\n  Source:  a\n  Destination:  b\n  Path Type: Setup\n  --------------------------\n',
    "Info: Critical path report for clock 'c' (posedge -> posedge):\n",
  ];
  const endings = ['  1.0 slack (MET)', '   slack  1.0', 'Info: 1.0 ns logic, 1.0 ns routing'];
  const heads = [
    '',
    'slack',
    '  net (',
    'Info: ',
    "Info: Critical path report for clock '",
    'Info: Max frequency for ',
  ];
  for (const piece of [' ', 'a', '1', '1.', '(', ') ', 'r  ', ' net (a) ', "' (a -> ", ': 1'])
    for (const head of heads) {
      const line = `${head}${piece.repeat(150_000 / piece.length)}?`;
      const { paths } = read(...openings.map((opening, at) => `${opening}${line}\n${endings[at]}`));
      expect([paths.flatMap(stagesOf).length < 3, paths.length > 0, pathEndIn(line)]).toEqual([
        true,
        true,
        undefined,
      ]);
    }
});
