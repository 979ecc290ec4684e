import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fatesOf } from '../../server/src/queries/fates';
import { findSignal } from '../../server/src/queries/signals/signal';
import { signalPathsOf } from '../../server/src/queries/signals/signalPaths';
import { bestOf } from '../../server/src/queries/sourceOf';
import { built, EVERY_FORM, scalaOf } from '../support/engine.mjs';
import { answerFor, verilogFrom } from '../support/links.mjs';
import { FAULTS } from '../support/paths.mjs';
import { libraryFile, mavenJar, Project, writeJar } from '../support/project.mjs';
import { newFolder, openWorkspace, originsIn } from '../support/workspace.mjs';

const includes = (text) => expect.stringContaining(text);

describe.each(EVERY_FORM)('%s', (form) => {
  test.each([
    ['MaxPeriodGaloisLFSR', 'state_1 <= state_2', 'GaloisLFSR.maxPeriod(4)', false],
    ['Dice', 'MaxPeriodGaloisLFSR shaken_prng', 'GaloisLFSR.maxPeriod(4)', false],
    ['Dice', '.reset ', 'GaloisLFSR.maxPeriod(4)', false],
    ['MaxPeriodFibonacciLFSR_1', 'state_1 <= state_0', 'thrown := LFSR(5)', false],
    ['MaxPeriodFibonacciLFSR', 'state_1 <= state_0', 'val plain = LFSR(3)', true],
  ])(
    '%s: %s leads to the call, not to the val that only lent its name',
    async (module, verilog, scala, isSure) => {
      const { texts, isClear } = await built('dice', form).ask(module, verilog);
      expect([texts[0], isClear]).toEqual([includes(scala), isSure]);
    },
  );

  test('a function is run, though what it is given to was taken for a number', async () => {
    const { ask, project } = built('dice', form);
    project.edit(scalaOf('Dice'), (text) =>
      text.replace(
        'GaloisLFSR.maxPeriod(4)',
        '(4 #:: more).map(n => GaloisLFSR.maxPeriod(n)).head',
      ),
    );
    const { texts } = await ask('MaxPeriodGaloisLFSR', 'state_1 <= state_2');
    expect(texts[0]).toContain('GaloisLFSR.maxPeriod(n)');
  });

  test.each([
    ['blinker', 'Blinker', 'assign lamp', 'Blinker', 'lamp := lit'],
    ['mixer', 'Mixer', 'reg [7:0] gain_level', 'Mixer', 'val level = RegInit'],
    ['mixer', 'Mixer', 'gain_level <= io_in', 'Mixer', 'level := io.in + 3.U'],
    ['mixer', 'Mixer', 'if (io_load)', 'Mixer', 'when(io.load)'],
    ['mixer', 'Mixer', ' level <= gain_level', 'Mixer', 'val level = RegNext'],
    ['desk', 'Desk', 'stage_inner_level <= io_in', 'Mixer', 'level := io.in + 3.U'],
    ['desk', 'Desk', 'if (io_in[0])', 'Mixer', 'when(io.load)'],
    ['desk', 'Desk', 'stage_held <=', 'Mixer', 'held := inner.io.out'],
    ['adapter', 'Adapter', 'assign pins_code', 'Adapter', 'note.pitch := key'],
    ['adapter', 'Adapter', 'assign pins_strobe', 'Adapter', 'note.on := down'],
    ['adapter', 'Adapter', 'assign pins_spare', 'Adapter', 'pins := DontCare'],
    ['patch', 'Patch', 'assign pins_code', 'Adapter', 'pins.elements("code") := key'],
    ['patch', 'Patch', 'assign pins_strobe', 'Adapter', 'pins.getElements(1) := down'],
    ['kettle', 'Kettle', 'io_data,', 'Kettle', 'val data'],
    ['kettle', 'Kettle', 'reg [7:0] limit_degrees', 'Kettle', 'val degrees = RegInit'],
    ['kettle', 'Kettle', 'limit_degrees <= io_data', 'Kettle', 'limit.degrees := io.data'],
    ['oven', 'Oven', 'dials_wanted + ', 'Kettle', 'wanted := wanted + 1.U'],
    ['sorter', 'Sorter_d2w12', 'assign auto_in_back_valid', 'Sorter', 'in.back <> out.back'],
    ['sorter', 'Sorter_d2w12', '.io_enq_valid', 'Sorter', 'out.send <> Queue(in.send, depth)'],
    ['chute', 'Queue2_UInt8', 'maybe_full <= do_enq', 'Chute', 'val parcels = Module(new Queue'],
    ['chute', 'ram_2x8', 'Memory[W0_addr] <=', 'Chute', 'val parcels = Module(new Queue'],
    ['slide', 'ram_4x4', 'Memory[W0_addr] <=', 'Chute', 'io.bottom <> Queue(io.top, 4)'],
    ['lift', 'Lift', 'reg [3:0] cabin', 'Lift', 'val cabin'],
    ['lift', 'Lift', 'cabin <= cabin + ', 'Lift', 'cabin := cabin + 1.U'],
    ['lift', 'Lift', 'assign io_floor', 'Lift', 'io.floor := cabin'],
  ])('in %s, %s: %s leads to %s: %s, and back', async (design, module, verilog, file, scala) => {
    const { ask, project, workspace } = built(design, form);
    const { texts, places, isClear, source } = await ask(module, verilog);
    // Without locators, a class that is followed so little is not proven.
    const isGuess = design === 'lift' && form === 'stripped';
    expect([texts, isClear, source.doubt]).toEqual([
      [includes(scala)],
      !isGuess,
      isGuess ? includes('A guess') : undefined,
    ]);
    const lines = project.read(scalaOf(file)).split('\n');
    const occurrence = lines
      .slice(0, Number(places[0].split(':')[1]) - 1)
      .filter((line) => line.includes(scala)).length;
    expect(await verilogFrom(workspace, project, scalaOf(file), scala, occurrence)).toContainEqual(
      includes(verilog.trim()),
    );
  });

  test.each([
    ['scale', 'io.shown := io.load', 2, 'io.shown := io.load - tare'],
    ['gauge', 'io.shown(i) := io.raw(i)', 0, 'io.shown(i) := Mux'],
    ['plain-scale', 'io.shown := io.load', 0, undefined],
  ])(
    'in %s, the branch that was not built has no lines or marks',
    async (design, dead, at, live) => {
      const { back, workspace, project } = built(design, form);
      const alive = live ? [live] : ['io.shown := io.load', 2];
      expect([await back('Scale', dead, at), await back('Scale', ...alive)]).toEqual([
        [],
        expect.arrayContaining([includes('assign io_shown')]),
      ]);
      const fates = await fatesOf(workspace, project.path(scalaOf('Scale')));
      const fateOf = (...line) => fates.get(project.lineOf(scalaOf('Scale'), ...line));
      expect([fateOf(dead, at), fateOf(...alive)]).toEqual([undefined, 'hardware']);
    },
  );
});

test('both branches stay where the turns of a loop may differ', async () => {
  const { project, back } = built('gauge', 'stripped');
  project.edit(scalaOf('Scale'), (text) => text.replace('mode match', 'modes(i) match'));
  project.edit('gen/Gauge.sv', (text) => text.replace(/(shown_1 =).*/, '$1 io_raw_1;'));
  expect(await back('Scale', 'io.shown(i) := io.raw(i)')).toContain(
    'assign io_shown_1 = io_raw_1;',
  );
});

test.each(['door/Door', 'hatch/Hatch'])('the fresh build %s has no stale locator', async (name) => {
  const [design, module] = name.split('/');
  const { workspace, project } = built(design);
  const origins = await originsIn(workspace, project.path(`gen/${module}.sv`));
  expect(new Set(origins.map(({ resolution }) => resolution.freshness))).toEqual(
    new Set(['current']),
  );
});

test("an inlined instance's signal is declared and driven in the child's class", async () => {
  const { workspace } = built('mixer');
  await workspace.refreshIndex();
  const [{ lines }] = (await findSignal(workspace, 'Mixer.gain_level')).signals;
  const texts = lines.map(({ source }) => {
    const [{ source: file, line }] = bestOf(source)[0].resolution.targets;
    return file.text.line(line).trim();
  });
  expect([...new Set(texts)]).toEqual(['val level = RegInit(0.U(8.W))', 'level := io.in + 3.U']);
});

describe("a library's module", () => {
  test('leads to the call first, and then into the jar', async () => {
    const home = newFolder();
    const { ask, project } = built('chute', 'with locators', { home });
    project.edit('gen/Queue2_UInt8.sv', (text) =>
      text.replace(/(?<!\(|reg {2}maybe_full;)\t\/\/ .*/g, ''),
    );
    await writeJar(mavenJar(home, '7.14.0'), {
      'chisel3/util/Queue.scala': libraryFile('queue', [60, 7], [73, 91], [76, 27]),
    });
    const { source, route } = await ask('Queue2_UInt8', 'reg  maybe_full');
    const files = source.origins.map(({ resolution }) => resolution.targets[0].source);
    expect([route, files.map(({ library }) => library?.name)]).toEqual([
      includes('your call'),
      [undefined, 'chisel3/util/Queue.scala'],
    ]);
  });

  test('comes after the instance in the jump back, though it stands before it', async () => {
    const { project, back } = built('chute');
    project.edit('gen/Chute.sv', (text) => project.read('gen/Queue2_UInt8.sv') + text);
    project.remove('gen/Queue2_UInt8.sv');
    const lines = await back('Chute', 'val parcels');
    expect([lines[0], lines.includes('module Queue2_UInt8(')]).toEqual([
      'Queue2_UInt8 parcels (',
      true,
    ]);
  });

  test('that many instances share is a choice of their calls', async () => {
    const { ask, project } = built('chute', 'stripped');
    project.edit(scalaOf('Chute'), (text) =>
      text.replace(
        '  val parcels',
        '  val spare = Seq.fill(9)(Module(new Queue(UInt(8.W), 2)))\n$&',
      ),
    );
    const spares = Array.from(
      { length: 9 },
      (_, at) => `  Queue2_UInt8 spare_${at} (\n    .clock (clock)\n  );\n`,
    );
    project.edit('gen/Chute.sv', (text) => text.replace('  Queue2_UInt8', `${spares.join('')}$&`));
    expect(await ask('Queue2_UInt8', 'reg  maybe_full')).toMatchObject({
      texts: [includes('val spare'), includes('val parcels')],
      isClear: false,
    });
  });

  test('follows an edit of its parent', async () => {
    const { ask, project } = built('chute');
    project.commit();
    const before = (await ask('Queue2_UInt8', 'reg  maybe_full')).places;
    project.edit(scalaOf('Chute'), (text) => `\n\n${text}`);
    expect([before, (await ask('Queue2_UInt8', 'reg  maybe_full')).places]).toEqual([
      ['Chute.scala:11'],
      ['Chute.scala:13'],
    ]);
  });

  test('is found through any number of parents', async () => {
    const { ask, project } = built('chute', 'stripped');
    const holding = (name, child) =>
      `// Generated by CIRCT\nmodule ${name}(\n  input clock\n);\n  ${child} inner (\n    .clock (clock)\n  );\nendmodule\n`;
    project.write('gen/Queue2_UInt8.sv', holding('Queue2_UInt8', 'Part1'));
    for (let level = 1; level <= 7; level++)
      project.write(`gen/Part${level}.sv`, holding(`Part${level}`, `Part${level + 1}`));
    expect((await ask('Part7', 'Part8 inner')).texts).toEqual([includes('val parcels')]);
  });

  test("adds no signals to those of the call's line, as other instances may share it", async () => {
    const { workspace, project } = built('chute');
    await workspace.refreshIndex();
    const line = project.lineOf(scalaOf('Chute'), 'val parcels');
    const paths = await signalPathsOf(workspace, project.path(scalaOf('Chute')), {
      first: line,
      last: line,
    });
    expect(JSON.stringify(paths)).not.toContain('maybe_full');
  });
});

describe('a lower rung does not displace', () => {
  test.each(['if(when_Cistern_l14)', 'assign when_Cistern_l14'])(
    'the line that %s spells',
    async (text) => {
      const project = Project.copyOf(join(FAULTS, 'spinal-wrong-when'));
      const workspace = openWorkspace(project);
      expect(await answerFor(workspace, project, 'gen/Cistern.v', text)).toMatchObject({
        places: ['Cistern.scala:14'],
        isClear: true,
      });
      expect(
        await verilogFrom(
          workspace,
          project,
          'src/main/scala/Cistern.scala',
          'when(io.depth === 0)',
        ),
      ).not.toContainEqual(includes('l14'));
    },
  );

  test('the connect of a `when` that the .fir has on one line', async () => {
    const project = Project.copyOf(join(FAULTS, 'firrtl-one-line-when'));
    expect(await answerFor(openWorkspace(project), project, 'T.sv', 'r <= io_a')).toMatchObject({
      places: ['T.scala:6'],
      isClear: true,
    });
  });

  test("the statement that the line's comment names, where the run is misled", async () => {
    const scala = [
      'class Unit extends Module {',
      '  val io = IO(new Bundle { val a, b = Input(UInt(8.W)); val y = Output(UInt(8.W)) })',
      '  io.y := io.a',
      '  def finish(): Unit = io.y := io.a + io.b',
      '  Library.later(this)',
      '}',
    ];
    const project = new Project({
      'Unit.scala': scala.join('\n'),
      'Unit.sv': `module Unit( // Unit.scala:1:7\n  input io_a,\n io_b,\n  output io_y\n);\n  assign io_y = io_a + io_b; // Unit.scala:4:37\nendmodule\n`,
    });
    expect(await answerFor(openWorkspace(project), project, 'Unit.sv', 'assign')).toMatchObject({
      places: ['Unit.scala:4'],
      isClear: true,
    });
  });
});

describe('a guess says so', () => {
  const edited = (design, file, from, to, form = 'stripped') => {
    const made = built(design, form);
    made.project.edit(scalaOf(file), (text) => text.replace(from, to.padEnd(from.length)));
    return made;
  };

  test('for an `if` that only the names explain, in both directions', async () => {
    const { ask, workspace, project } = built('lift', 'stripped');
    const { texts, isClear, source } = await ask('Lift', 'if (io_call');
    expect([texts, isClear, source.doubt]).toEqual([
      [includes('when(io.call &&')],
      false,
      includes('A guess'),
    ]);
    await workspace.refreshIndex();
    const fates = await fatesOf(workspace, project.path(scalaOf('Lift')));
    expect(fates.has(project.lineOf(scalaOf('Lift'), 'when(io.call'))).toBe(false);
  });

  test('where a call that is out of sight was given the signal', async () => {
    const { ask } = edited(
      'adapter',
      'Adapter',
      'note.pitch := key',
      'Wiring.fix(pins)',
      'with locators',
    );
    const { texts, isClear } = await ask('Adapter', 'assign pins_code');
    expect([texts, isClear]).toEqual([['pins := DontCare'], false]);
  });

  test('and a connect that the line bears out stays direct beside such a call', async () => {
    const { ask } = edited('blinker', 'Blinker', 'lit := !lit', 'Log.it(lamp); lit := !lit');
    expect(await ask('Blinker', 'assign lamp')).toMatchObject({
      texts: ['lamp := lit'],
      isClear: true,
    });
  });
});

test('a signal called `first` is no reset', async () => {
  const { ask, project } = built('lift', 'stripped');
  project.edit('gen/Lift.sv', (text) =>
    text.replace(/if \(reset\)[^]*?else if .*/, 'if (io_first)'),
  );
  expect((await ask('Lift', 'cabin <= cabin')).texts).toEqual(['cabin := cabin + 1.U']);
});

test("a module whose locators are all a library's is found from its class", async () => {
  const project = new Project({
    'Pick.scala':
      'class Pick extends Module {\n  val io = IO(new Bundle { val a, y = Bool() })\n  io.y := Mux1H(io.a)\n}\n',
    'Other.scala': 'class Other extends Module {\n  val r = Reg(Bool())\n}\n',
    'Top.v':
      'module Other(\n);\n  reg r; // @[Other.scala 2:14]\nendmodule\n' +
      'module Pick(\n  input io_a,\n  output io_y\n);\n  assign io_y = ~io_a; // @[Mux.scala 80:57]\nendmodule\n',
  });
  expect(await verilogFrom(openWorkspace(project), project, 'Pick.scala', 'io.y :=')).toEqual([
    'assign io_y = ~io_a;',
  ]);
});

test('a temporary leads to the helper in which its expression is written', async () => {
  const project = new Project({
    'Unit.scala': [
      'class Unit extends Module {',
      '  val io = IO(new Bundle { val a, b, y = Bool() })',
      '  def both = io.a & io.b',
      '  io.y := both ^ both',
      '}',
    ].join('\n'),
    'Unit.sv':
      'module Unit( // Unit.scala:1:7\n  input io_a,\n io_b,\n  output io_y\n);\n  wire _GEN = io_a & io_b; // Unit.scala:3:19\n  assign io_y = _GEN ^ _GEN;\nendmodule\n',
  });
  expect(await answerFor(openWorkspace(project), project, 'Unit.sv', 'wire _GEN')).toMatchObject({
    places: ['Unit.scala:3'],
    isClear: true,
  });
});
