import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { manifest } from '../../scripts/project.mjs';
import { run } from '../support/cli.mjs';
import { Project, TIMER, TIMER_SV } from '../support/project.mjs';
import { ADDER, adderVerilog, UNRELATED } from '../support/samples.mjs';

const example = Project.copyOf();

test('--help and --version', () => {
  expect(run(example, ['--version'])).toMatchObject({ status: 0, lines: [manifest.version] });
  const { status, stdout } = run(example, ['--help']);
  expect(status).toBe(0);
  for (const name of [
    'source',
    'list',
    'generated',
    'check',
    'signal',
    'annotate',
    'coverage',
    'lsp',
  ])
    expect(stdout).toMatch(new RegExp(`^ {2}${name} `, 'm'));
});

describe('source', () => {
  test('prints the best answer first', () => {
    const { status, lines } = run(example, ['source', `${TIMER_SV}:23`]);
    expect([status, lines[0]]).toEqual([0, `${TIMER}:29:20: count := count + step`]);
    expect(lines[2]).toMatch(/:18:7: val step = MuxCase.*from the names in the Scala/);
    expect(lines[3]).toMatch(
      /Mux.scala:130:16: not found.*Chisel's library.*mvn dependency:sources/,
    );
  });

  test('prints the documented record', () => {
    expect(run(example, ['source', '--json', `${TIMER_SV}:23`]).records[0]).toEqual({
      generated: { path: example.path(TIMER_SV), line: 23, column: 143 },
      written: { path: TIMER, line: 29, column: 20 },
      status: 'found',
      freshness: 'current',
      targets: [
        {
          uri: pathToFileURL(example.path(TIMER)).href,
          line: 29,
          column: 20,
          text: '    count := count + step',
        },
      ],
      role: 'statement',
      basis: 'line',
    });
  });

  test('takes the git top level for the workspace, and follows edits without git too', () => {
    const project = new Project({
      'lib/Adder.scala': ADDER,
      'hw/out/Adder.v': adderVerilog('Adder.scala'),
      'hw/build.sbt': '',
    });
    project.commit();
    project.edit('lib/Adder.scala', (text) => `\n${text}`);
    const ask = (args, env) =>
      run(project, ['source', 'Adder.v:3', ...args], {
        cwd: project.path('hw/out'),
        env: { ...process.env, ...env },
      }).lines[0];
    expect(ask([])).toMatch(/Adder.scala:7:24: .*\[moved from line 6\]/);
    expect(ask(['--no-git'])).toMatch(/\[out of date/);
    expect(ask([], { PATH: '' })).toMatch(/\[out of date/);
  });
});

test('list keeps the order, and carries on past a file that it cannot read', () => {
  const project = new Project({
    'a.v': 'x; // @[B.scala 2:{3,1} :@4.0]\ny; // @ A.scala l9\n',
    'plain.v': 'x;',
  });
  const { status, records, stderr } = run(project, ['list', '--json', 'gone.v', 'a.v']);
  expect(
    records.map(({ generated, written }) => [generated.line, ...Object.values(written)]),
  ).toEqual([
    [1, 'B.scala', 2, 3],
    [1, 'B.scala', 2, 1],
    [1, '', 4, 0],
    [2, 'A.scala', 9, null],
  ]);
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/cannot read .*gone.v: no such file/),
  ]);
  expect(run(project, ['list', 'a.v', 'plain.v']).status).toBe(0);
});

describe('generated', () => {
  test('gives declarations first, and Verilog before FIRRTL', () => {
    const { lines } = run(example, ['generated', `${TIMER}:17`]);
    expect([lines[0], lines.at(-1)]).toEqual([
      `${TIMER_SV}:13:24: reg  [7:0] count;`,
      expect.stringMatching(/Top.fir.*regreset count/),
    ]);
  });

  test('says what was optimised away', () => {
    expect(run(example, ['generated', `${TIMER}:22`])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('optimised away'),
    });
  });

  test('finds the same HDL after lines are inserted', () => {
    const project = Project.copyOf();
    project.commit();
    project.edit(TIMER, (text) => `\n\n${text}`);
    const { records } = run(project, ['generated', '--json', `${TIMER}:31`]);
    expect(records[0]).toMatchObject({
      generated: { line: 23 },
      written: { line: 29 },
      freshness: 'moved',
      targets: [{ line: 31 }],
    });
  });
});

describe('check', () => {
  const project = new Project({
    'good/Adder.scala': ADDER,
    'good/Adder.v': `${adderVerilog('good/Adder.scala')}x;\t// <stdin>:1:1\n`,
    'bad/Edited.scala': `\n${ADDER}`,
    'bad/Stranger.scala': UNRELATED,
    'bad/a/Twin.scala': ADDER,
    'bad/b/Twin.scala': ADDER,
    'bad/All.v': ['bad/Edited.scala', 'Stranger.scala', 'Twin.scala'].map(adderVerilog).join(''),
  });

  test('counts what list prints, and says why for each path', () => {
    const [health] = run(project, ['check', '--json']).records;
    expect(health).toMatchObject({
      files: 2,
      locators: run(project, ['list', '--json', 'good/Adder.v', 'bad/All.v']).lines.length,
      found: 8,
      ambiguous: 4,
      missing: 5,
      moved: 0,
      stale: 4,
    });
    expect(health.paths.map(({ path, state, fix }) => [path, state, Boolean(fix)])).toEqual([
      ['bad/Edited.scala', 'stale', true],
      ['<stdin>', 'missing', false],
      ['Stranger.scala', 'missing', true],
      ['Twin.scala', 'ambiguous', true],
      ['good/Adder.scala', 'found', false],
    ]);
  });

  test.each([
    [[], 0],
    [['--strict'], 1],
    [['--strict', 'good'], 0],
    [['--strict', 'good/Adder.v'], 0],
    [['--strict', '--exclude', 'bad'], 0],
    [['--strict', '--generated-files', 'good/*.v'], 0],
    [['--strict', 'good', '--path-mapping', 'good=nowhere'], 1],
    [['bad/a'], 1],
  ])('%j exits with %i', (args, status) =>
    expect(run(project, ['check', ...args]).status).toBe(status),
  );
});

test('signal prints the declaration, then the drivers', () => {
  const { records } = run(example, ['signal', '--json', 'TOP.Top.io_led']);
  expect(records.slice(0, 3).map(({ kind, written }) => [kind, written.line])).toEqual([
    ['declaration', 13],
    ['declaration', 8],
    ['driver', 34],
  ]);
});

test.each([
  [['source', `${TIMER_SV}:1`], 1, /no locator/],
  [['generated', `${TIMER}:1`], 1, /no generated line/],
  [['signal', 'cuont'], 1, /Did you mean count/],
  [['source', TIMER_SV], 2, /expected FILE:LINE/],
  [['source', `${TIMER_SV}:0`], 2, /counted from 1/],
  [['source', `${TIMER_SV}:999`], 2, /past the end .* 28 lines/],
  [['source', 'generated:1'], 2, /it is a folder/],
  [['source', '/dev/zero:1'], 2, /device/],
  [['list', 'pipe.v'], 2, /device, pipe/],
  [['generated', 'Gone.scala:1'], 2, /no such file/],
  [['check', 'gone'], 2, /no such file/],
  [['check', '--root', 'gone'], 2, /not a folder/],
  [['check', '--path-mapping', 'x'], 2, /PREFIX=FOLDER/],
  [['lsp'], 2, /--stdio/],
  [['frobnicate'], 2, /unknown command/],
  [[], 2, /Usage/],
])('%j exits with %i', (args, status, message) => {
  if (args.includes('pipe.v')) execFileSync('mkfifo', [example.path('pipe.v')]);
  expect(run(example, args)).toMatchObject({
    status,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});
