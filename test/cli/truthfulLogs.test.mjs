import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { claimIn, prints } from '../../server/src/reports/logClaims';
import { logNameIn, refusalIn } from '../../server/src/reports/logNames';
import { serve } from '../protocol/serve.mjs';
import { run } from '../support/cli.mjs';
import { GARAGE, garage, MERGED } from '../support/garage.mjs';
import { Project } from '../support/project.mjs';

const ASSERTS = 'gen/verification/assert/Garage_Verification_Assert.sv';
const TWO_CARS = 'assert(!(io.comes && io.goes), "two cars in one gate")';
const captured = (name) => readFileSync(join(MERGED, 'tools', name), 'utf8');
const added = (project, input, ...args) =>
  run(project, ['annotate', ...args], { input })
    .lines.filter((line) => line.startsWith('  --> '))
    .map((line) => line.replace(/^ {2}--> (?:\S+:\d+: )?/, ''));

describe('a log of another build', () => {
  const log = captured('verilator.log');

  test('is not what a log of this build is taken for', () => {
    expect(added(garage('chisel7'), log)).toEqual([TWO_CARS, TWO_CARS]);
  });

  test.each([
    [
      'has another message on that line',
      (text) =>
        text
          .replace(/(.*\n){6}(?=.*end \/\/ always)/, '')
          .replace('  always', `${'\n'.repeat(6)}  always`),
      'prints another message',
    ],
    ['has no assertion there', (text) => `\n\n\n${text}`, 'is no assertion'],
    ['is shorter', (text) => text.slice(text.indexOf('module')), 'is no assertion'],
  ])('is found by its message where the file %s', (_, change, why) => {
    const project = garage('chisel7');
    project.edit(ASSERTS, change);
    const [first, stop] = added(project, log);
    expect(first).toContain(TWO_CARS);
    expect(first).toMatch(
      new RegExp(`Found by its message.*is not the build that ran: its line 31 ${why}`),
    );
    expect(stop).toMatch(/not the build that ran|another build/);
  });

  test('says only that, if the message is nowhere', () => {
    const project = garage('chisel7');
    expect(
      added(
        project,
        '%Error: Garage.sv:3: Assertion failed in TOP.Garage: Assertion failed: gone\n',
      ),
    ).toEqual([
      'Garage.sv is not the build that ran: its line 3 is no assertion. Run the simulation again.',
    ]);
  });

  test('is doubted where its scope is of another module', () => {
    const [first] = added(garage('chisel7'), log.replace('verification_assert', 'arrivals'));
    expect(first).toContain('here TOP.Garage.arrivals is a Tally');
  });

  test("of several tests' builds, the one beside the log is taken", () => {
    const project = garage('chisel7');
    for (const name of ['a', 'b'])
      cpSync(project.path('gen'), project.path(`build/${name}/primary-sources`), {
        recursive: true,
      });
    project.write('build/b/workdir/simulation-log.txt', '%Warning: Tally.sv:16: something\n');
    for (const other of ['gen', 'build/a/primary-sources'])
      project.edit(`${other}/Tally.sv`, (text) => `\n\n${text}`);
    expect(added(project, '', 'build/b/workdir/simulation-log.txt')).toEqual([
      expect.stringMatching(/^cars := seen(?!.*several builds)/),
    ]);
  });

  test.each([
    [
      '$error("Assertion failed: %d cars in bay %x\\n", a, b);',
      'Assertion failed:   2 cars in bay f',
      true,
    ],
    ['$error("Assertion failed: %d vans\\n", a);', 'Assertion failed: 2 cars', false],
    ['$error("Assertion failed\\n    at A.scala:3 assert(x)\\n");', 'Assertion failed', true],
    ['$error("Assertion failed\\n");', 'Assertion failed: two cars', false],
    [
      '$error("Assertion failed: \\"caf\\303\\251\\" 100%%");',
      'Assertion failed: "café" 100%',
      true,
    ],
    ['$error("Assertion failed: two cars in one gate");', 'Assertion failed: two ca', true],
    ['$fatal;', 'Assertion failed: anything', undefined],
  ])('%s printing "%s" is %s', (statement, message, expected) =>
    expect(prints(statement, message)).toBe(expected),
  );

  test("a linter's message claims no assertion", () => {
    expect(claimIn('%Warning-WIDTH: Top.sv:3:5: Operator ADD expects 8 bits')).toBeUndefined();
  });
});

describe("a compiler's refusal, before there is any Verilog", () => {
  const project = new Project();
  cpSync(join(MERGED, 'src'), project.path('src'), { recursive: true });
  const errorsOf = (version) =>
    readFileSync(join(MERGED, 'generated', version, 'errors.log'), 'utf8');
  const FIELDS = [
    'val lost = Bool()',
    'val barrier = Module(new Barrier(true))',
    'val lift = IO(Input(UInt(8.W)))',
  ];

  test.each(['chisel3', 'chisel7'])(
    'from %s names the field, and each statement of the cycle',
    (version) => {
      const lines = [...new Set(added(project, errorsOf(version)))].filter(
        (line) => !line.startsWith('when'),
      );
      expect(lines).toEqual([...FIELDS, 'down := up ^ 5.U', 'up := down + slope']);
    },
  );

  test('is a link in the terminal', async () => {
    const server = await serve(project);
    const [sink, , cycle] = errorsOf('chisel7')
      .split('\n')
      .filter((line) => line.includes('error:'));
    const linked = async (text) =>
      (await server.request('hdlLocator/links', { text })).map(({ start, end, target }) => [
        text.slice(start, end).split(' ')[0],
        target.isClear,
        target.places.map((place) => place.text),
      ]);
    expect(await linked(sink)).toEqual([['io_ticket_lost', true, [FIELDS[0]]]]);
    expect(await linked(cycle)).toEqual([
      ['_down_T', false, ['down := up ^ 5.U', 'up := down + slope']],
    ]);
  });
});

describe('a message that names a signal and no line', () => {
  test("Yosys's leads to the Scala", () => {
    expect(added(garage('chisel3'), captured('yosys.log'))).toEqual([
      expect.stringContaining('val sensor = Module(new Sensor)'),
    ]);
  });

  test.each([
    [
      'WARNING: [Synth 8-3332] Sequential element (departures/seen_reg[3]) is unused and will be removed from module Garage.',
      'val seen = RegInit(0.U(8.W)) // departures',
    ],
    [
      'INFO: [Synth 8-3333] propagating constant 0 across sequential element (\\exit/arm_reg[7] )',
      'val arm = Reg(UInt(8.W))',
    ],
    [
      "INFO: [Synth 8-3886] merging instance 'arrivals/seen_reg[1]' (FDRE) to 'departures/seen_reg[1]'",
      'val seen = RegInit(0.U(8.W)) // arrivals',
    ],
    [
      'WARNING: [Synth 8-7129] Port io_bay[3] in module Garage is either unconnected or has no load',
      'val bay = Input(UInt(4.W))',
    ],
    [
      'WARNING: [Synth 8-3331] design Barrier__1 has unconnected port lift[0]',
      'val lift = IO(Input(UInt(8.W)))',
    ],
    [
      'WARNING: [Synth 8-7129] Port enable in module vendor_fifo is either unconnected or has no load',
      undefined,
    ],
    [
      'WARNING: [Synth 8-7129] Port io_bay in module vendor_fifo is either unconnected or has no load',
      undefined,
    ],
  ])('%s', (line, expected) => expect(added(garage('chisel7'), `${line}\n`)[0]).toBe(expected));

  test('no line takes more than linear time', () => {
    for (const piece of [
      'a',
      ' ',
      'a.\\',
      '[Synth 8-1] Port ',
      '@[a 1:',
      ': a <= ',
      'sink "',
      'Assertion failed in ',
    ])
      for (const read of [logNameIn, refusalIn, claimIn])
        expect(
          read(`Warning: VOID is not fully initialized ${piece.repeat(200_000 / piece.length)}`)
            ?.names,
        ).toBeUndefined();
  });
});

describe('coverage', () => {
  const project = garage('chisel7');
  const hitsIn = (name) => {
    const { stdout, stderr } = run(project, ['coverage', '-'], { input: captured(name) });
    const on = (text) =>
      new RegExp(`^DA:${project.lineOf(GARAGE, text) + 1},(\\d+)`, 'm').exec(stdout)?.[1];
    return {
      stderr,
      stdout,
      hits: ['cover(io.bay === 3.U)', 'cover(io.bay === 14.U)', TWO_CARS].map(on),
    };
  };

  test('a cover that never fired is not covered, and an assertion that held is not listed', () => {
    expect(hitsIn('covers.info').hits).toEqual(['10', '0', undefined]);
  });

  test("covers that have only their block's count are left out, and a passing run reaches 100%", () => {
    const { hits, stderr, stdout } = hitsIn('lines.info');
    expect([hits, /,0$/m.test(stdout)]).toEqual([[undefined, undefined, undefined], false]);
    expect(stderr).toContain('--coverage-user');
  });
});
