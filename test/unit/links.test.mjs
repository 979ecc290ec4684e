import { describe, expect, test } from 'vitest';
import { fatesOf } from '../../server/src/queries/fates';
import { healthOf } from '../../server/src/queries/health';
import { expectAnswersAfterDamage } from '../support/damage.mjs';
import { answerFor, verilogFrom } from '../support/links.mjs';
import { IDIOMS } from '../support/paths.mjs';
import { Project } from '../support/project.mjs';
import { openWorkspace, originsIn } from '../support/workspace.mjs';

const scala = (name) => `src/main/scala/idioms/${name}.scala`;
const verilog = (name) => `generated/chisel7/${name}.sv`;

/** Chisel 7's output alone, without its `.fir` unless that is asked for. */
function idioms({ hasFirrtl = false } = {}) {
  const project = Project.copyOf(IDIOMS);
  const others = [
    'chisel3',
    'chisel6',
    ...(hasFirrtl ? [] : ['chisel7/Top.fir', 'chisel7/Modern.fir']),
  ];
  for (const name of others) project.remove(`generated/${name}`);
  const workspace = openWorkspace(project);
  return {
    project,
    workspace,
    ask: (module, ...line) => answerFor(workspace, project, verilog(module), ...line),
    back: (file, ...line) => verilogFrom(workspace, project, scala(file), ...line),
    type: (file, change) =>
      workspace.sources.setBuffer(project.path(scala(file)), () =>
        change(project.read(scala(file))),
      ),
  };
}

describe.each([true, false])('with a .fir: %s', (hasFirrtl) => {
  test.each([
    ['Store', 'io_link_cmd_bits_tag,', 'val tag = UInt(4.W)'],
    ['Store', 'io_link_cmd_ready,', 'val cmd = Decoupled(new Command(4))'],
    ['Top', 'wire       _store_io_busy', 'val store = Module(new Store)'],
    ['Top', 'Queue4_Command buffered_q', 'val buffered = Queue(io.host.cmd, 4)'],
    ['Top', '.io_enq_valid           (io_host', 'val buffered = Queue(io.host.cmd, 4)'],
    ['Top', '.io_deq_ready           (_backlog', 'backlog.io.enq <> buffered'],
    ['Top', '_store_io_link_cmd_bits_T =', 'to.bits := RegEnable(from.bits, from.fire)'],
    ['Store', 'reg  [7:0] time_0', 'val (time, wrapped) = Counter(cmd.valid, 200)'],
    ['Store', 'time_0 <= wrap_wrap', 'val (time, wrapped) = Counter(cmd.valid, 200)'],
    ['Store', 'if (io_link_cmd_valid)', 'val (time, wrapped) = Counter(cmd.valid, 200)'],
    ['Store', '_GEN = io_link', 'when(cmd.fire) {'],
    ['Store', 'if (_GEN)', 'when(cmd.fire) {'],
    ['Store', '.W0_data', 'words.write(held.addr, misses)'],
    ['Store', '.R0_addr', 'val word = words.read(cmd.bits.addr)'],
    ['Store', 'always @', 'class Store extends Module {'],
    ['Fabric', 'Producer producer', 'val producer = LazyModule(new Producer)'],
    ['Fabric', '.auto_in_word', 'consumer.node := producer.node'],
    ['Fabric', '.auto_out_ready', 'consumer.node := producer.node'],
    ['Producer', 'assign auto_out_word', 'out.word := sent'],
    ['Producer', 'auto_out_valid,', 'val valid = Output(Bool())'],
    ['Consumer', 'assign auto_in_ready', 'in.ready := sum(0)'],
    ['Consumer', 'sum <= auto_in_word', 'sum := in.word'],
  ])('in %s, %s leads to %s', async (module, text, wanted) => {
    expect((await idioms({ hasFirrtl }).ask(module, text)).texts[0]).toBe(wanted);
  });

  test('a temporary that merges branches leads to their connects', async () => {
    const { texts, isClear } = await idioms({ hasFirrtl }).ask('Store', 'phase <= _GEN_0');
    expect([texts.sort(), isClear]).toEqual([
      ['phase := answer', 'phase := fetch', 'phase := idle'],
      false,
    ]);
  });

  test("an instance's wire leads to the instance, and then to its readers", async () => {
    const { source } = await idioms({ hasFirrtl }).ask('Top', 'wire       _store_io_busy');
    const lines = source.origins.map(
      ({
        role,
        resolution: {
          targets: [to],
        },
      }) => `${role}: ${to.source.text.line(to.line).trim()}`,
    );
    expect(lines.slice(1)).toEqual([
      'reader: io.busy := store.io.busy',
      'reader: lanes.enable := store.io.busy',
    ]);
  });

  test.each([
    ['Bundles', 'val time', ['output [7:0] io_log_bits_time,', 'output [7:0] io_log_bits_time,']],
    [
      'Bundles',
      'val write_mask',
      expect.arrayContaining([
        'reg [3:0] held_write_mask;',
        'input [3:0] io_link_cmd_bits_write_mask,',
      ]),
    ],
    [
      'Store',
      'val link =',
      expect.arrayContaining(['io_link_cmd_ready,', 'output [7:0] io_link_resp_bits_data,']),
    ],
    ['Helpers', 'to := from', ['assign io_echo = io_in_2;']],
    ['Lanes', 'mirror(io.echo', ['assign io_echo = io_in_2;']],
    ['Lanes', '      io.b', ['assign io_y = io_a & io_b;']],
    ['Store', 'working := ', ['assign io_busy = |phase;']],
    ['Top', 'store.io.flush :=', ['.io_flush (io_flush),']],
  ])('from %s, %s is found', async (file, text, wanted) => {
    expect(await idioms({ hasFirrtl }).back(file, text)).toEqual(wanted);
  });
});

test('a connect that is commented out, or overridden, is no answer', async () => {
  const { ask, back, workspace, project } = idioms({ hasFirrtl: true });
  expect(await ask('BitFilter', 'assign io_y')).toMatchObject({
    places: ['Lanes.scala:24'],
    isClear: true,
  });
  expect([await back('Lanes', '// io.y'), await back('Lanes', 'io.y := io.a', 2)]).toEqual([
    [],
    [],
  ]);
  expect((await fatesOf(workspace, project.path(scala('Lanes')))).get(22)).toBe('merged');
});

describe('edits', () => {
  test('that are not saved are followed, in both directions, with nothing parsed again', async () => {
    const { ask, back, type, workspace, project } = idioms();
    expect((await ask('Top', '.io_flush ')).places).toEqual(['Top.scala:26']);
    await back('Top', 'store.io.flush :=');
    const { parseCount } = workspace.linker.sections;
    type('Top', (text) => `\n\n${text.replace('val lanes', 'when(io.fl {\n  val lanes')}`);
    expect(await ask('Top', '.io_flush ')).toMatchObject({
      places: ['Top.scala:29'],
      freshness: 'moved',
      isClear: true,
    });
    expect((await fatesOf(workspace, project.path(scala('Top')))).get(28)).toBe('hardware');
    expect(workspace.linker.sections.parseCount).toBe(parseCount);
  });

  test('to a file that no locator names are followed too', async () => {
    const { ask, type, project } = idioms();
    type('Bundles', (text) => `\n${text}`);
    expect(await ask('Store', 'io_link_cmd_bits_addr,')).toMatchObject({
      places: ['Bundles.scala:12'],
      freshness: 'moved',
    });
    type('Bundles', (text) => text);
    project.edit(scala('Bundles'), (text) => `\n\n${text}`);
    expect((await ask('Store', 'io_link_cmd_bits_addr,')).places).toEqual(['Bundles.scala:13']);
  });

  test('that rewrite the statement make it stale, and show what it was', async () => {
    const { ask, project } = idioms();
    project.commit();
    project.edit(scala('Top'), (text) => text.replace('flush := io.flush', 'flush := false.B'));
    const { freshness, source } = await ask('Top', '.io_flush ');
    expect([freshness, source.origins[0].resolution.targets[0].oldText.trim()]).toEqual([
      'stale',
      'store.io.flush := io.flush',
    ]);
  });

  test('that cannot be followed leave the names, and say that the file has changed', async () => {
    const { ask, project } = idioms();
    project.edit(scala('Top'), (text) => `\n\n\n${text}`);
    expect(await ask('Top', '.io_flush ')).toMatchObject({
      texts: ['store.io.flush := io.flush'],
      freshness: 'stale',
    });
  });

  test('that move a Bundle to a new file are seen', async () => {
    const { ask, project } = idioms();
    expect((await ask('Store', 'io_link_cmd_bits_tag,')).places).toEqual(['Bundles.scala:7']);
    const [tagged] = /class Tagged[^}]*\}/.exec(project.read(scala('Bundles')));
    project.edit(scala('Bundles'), (text) => text.replace(tagged, '\n\n'));
    project.write(scala('Tags'), `package idioms\n${tagged}`);
    expect((await ask('Store', 'io_link_cmd_bits_tag,')).places).toEqual(['Tags.scala:3']);
  });
});

test('where an older .fir and the Scala disagree, the user chooses', async () => {
  const { ask, project } = idioms({ hasFirrtl: true });
  project.edit('generated/chisel7/Top.fir', (text) =>
    text.replace('Top.scala 26:18', 'Top.scala 31:15'),
  );
  const { texts, isClear } = await ask('Top', '.io_flush ');
  expect([texts, isClear]).toEqual([
    ['lanes.io.in := io.words', 'store.io.flush := io.flush'],
    false,
  ]);
});

describe('where the links fail', () => {
  const replacing = (from, to) => {
    const made = idioms();
    made.project.edit(scala('Top'), (text) => text.replace(from, to.padEnd(from.length)));
    return made;
  };

  test('the nearest sure thing is given, and said to be that', async () => {
    expect(
      await replacing('store.io.flush := io.flush', '').ask('Top', '.io_flush '),
    ).toMatchObject({
      texts: ['val store = Module(new Store)'],
      route: 'no connect to store.io_flush was found, so this is the closest line',
    });
  });

  test('a call that is out of sight and was given the instance is a guess', async () => {
    const { ask } = replacing('store.io.flush := io.flush', 'Elsewhere.wire(store)');
    expect(await ask('Top', '.io_flush ')).toMatchObject({
      texts: ['Elsewhere.wire(store)'],
      isClear: false,
    });
  });

  test('a connect of another value is offered, and not jumped to', async () => {
    const { texts, isClear, source } = await replacing('flush := io.flush', 'flush := true.B').ask(
      'Top',
      '.io_flush ',
    );
    expect([texts, isClear, source.doubt]).toEqual([
      ['store.io.flush := true.B'],
      false,
      expect.stringContaining('computes something else'),
    ]);
  });

  test.each([
    'lanes.io.pick := (store.',
    'lanes.io.pick :=',
    'when(store.level) {',
    'lanes.io.pick := store))',
    'val = = ] "unclosed',
    '}',
  ])('the half-typed %s costs only its own line', async (broken) => {
    const { ask } = replacing('lanes.io.pick := store.level', broken);
    const answers = [
      await ask('Top', '.io_flush '),
      await ask('Top', '.seed'),
      await ask('Top', '.io_in_0'),
    ];
    expect(answers.flatMap(({ texts }) => texts)).toEqual([
      'store.io.flush := io.flush',
      'fabric.seed := io.words(1)',
      'lanes.io.in := io.words',
    ]);
  });

  test('no damage to the Scala, the Verilog or the FIRRTL makes a question fail', async () => {
    const { project, workspace } = idioms({ hasFirrtl: true });
    await expectAnswersAfterDamage(workspace, project, verilog('Store'), [
      scala('Store'),
      'generated/chisel7/Top.fir',
    ]);
  });
});

test('an answer does not depend on what was asked before', async () => {
  const answers = async (order) => {
    const { project, ask } = idioms();
    const lines = project
      .read(verilog('Store'))
      .split('\n')
      .map((_, line) => line + 1);
    const found = [];
    for (const line of order(lines)) found[line] = (await ask('Store', line)).places;
    return found;
  };
  expect(await answers((lines) => lines.reverse())).toEqual(await answers((lines) => lines));
});

test('reading and counting locators parses no Scala', async () => {
  const { project, workspace, ask } = idioms({ hasFirrtl: true });
  await workspace.refreshIndex();
  await healthOf(workspace, workspace.index.files());
  await originsIn(workspace, project.path(verilog('Top')));
  expect(workspace.linker.sections.parseCount).toBe(0);
  await ask('Top', '.io_flush ');
  expect(workspace.linker.sections.parseCount).toBeGreaterThan(0);
});
