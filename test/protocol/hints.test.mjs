import { expect, test } from 'vitest';
import { uriOf } from '../support/lspClient.mjs';
import { IDIOMS } from '../support/paths.mjs';
import { Project, TIMER, TIMER_SV } from '../support/project.mjs';
import { AS_EXTENSION, serve } from './serve.mjs';

const TOP_SV = 'generated/Top.sv';
const TOP = 'src/main/scala/demo/Top.scala';

async function hintsIn(server, project, name) {
  const range = { start: { line: 0, character: 0 }, end: { line: 500, character: 0 } };
  const hints = await server.request('textDocument/inlayHint', {
    textDocument: { uri: uriOf(project.path(name)) },
    range,
  });
  const on = (text) => hints.find(({ position }) => position.line === project.lineOf(name, text));
  return {
    hints,
    on,
    label: (text) =>
      on(text)
        ?.label.map(({ value }) => value)
        .join(''),
  };
}

test('a hint stands after the code of each line whose comment lacks the answer', async () => {
  const project = Project.copyOf();
  const server = await serve(project);
  expect(server.initialized.capabilities.inlayHintProvider).toBe(true);
  const { label, on } = await hintsIn(server, project, TIMER_SV);
  const texts = [
    'io_limit,',
    'else if (io_clear)',
    'assign io_count',
    'count + {',
    'reg  [7:0]',
    'clock,',
    'endmodule',
  ];
  expect(texts.map(label)).toEqual([':12', ':24', ':34', ...Array(4).fill(undefined)]);
  expect(label('io_enable,')).toBe('Timer.scala:9');
  const {
    position,
    label: [part],
  } = on('assign io_count');
  expect(position.character).toBe('  assign io_count = count;'.length);
  expect(part.tooltip.value).toMatch(
    /io\.count := count[^]*Taken from the matching connect in Top\.fir/,
  );
  expect([part.location.uri, part.location.range.start, part.command]).toEqual([
    uriOf(project.path(TIMER)),
    { line: 33, character: 11 },
    undefined,
  ]);
});

test("for our extension a hint is a command, since VS Code would go to a location's definition", async () => {
  const project = Project.copyOf();
  const { on, label } = await hintsIn(
    await serve(project, { options: AS_EXTENSION }),
    project,
    TOP_SV,
  );
  const [{ command, location }] = on('.io_limit').label;
  expect([command.command, command.arguments[0].range.start.line, location]).toEqual([
    'hdlLocator.openLocation',
    project.lineOf(TOP, 'timer.io.limit :='),
    undefined,
  ]);
  expect(label('.clock')).toBeUndefined();
});

test('a hint lists the statements that fit, follows typing, and marks a doubt', async () => {
  const project = Project.copyOf(IDIOMS);
  const [name, store] = [
    'generated/chisel7/Store.sv',
    project.path('src/main/scala/idioms/Store.scala'),
  ];
  const server = await serve(project);
  expect((await hintsIn(server, project, name)).label('phase <= _GEN_0')).toBeUndefined();
  await server.open(store);
  await server.edit(store, [0, 0], '\n');
  expect((await hintsIn(server, project, name)).label('assign io_busy')).toBe(':66');
  await server.edit(store, [65, 13], '!');
  expect((await hintsIn(server, project, name)).label('assign io_busy')).toBe(':66?');
  expect(
    (await hintsIn(server, project, 'generated/chisel3/Top.v')).label('if (io_flush) begin'),
  ).toBeUndefined();
  expect(
    (await hintsIn(server, project, 'generated/chisel7/Top.sv')).label('(_store_io_busy),'),
  ).toBe('Top.scala:28, :30');
});

test('the switch turns hints off, and FIRRTL has none', async () => {
  const project = Project.copyOf();
  expect(
    (await hintsIn(await serve(project, { settings: { inlayHints: false } }), project, TIMER_SV))
      .hints,
  ).toBeNull();
  expect((await hintsIn(await serve(project), project, 'generated/Top.fir')).hints).toEqual([]);
});

test("the hover on a comment's opening starts with the statement, and an entry keeps its own place", async () => {
  const project = Project.copyOf();
  const server = await serve(project);
  expect(await server.hover(...project.place(TIMER_SV, 'assign io_count', '//'))).toMatch(
    /^\[Timer\.scala:34:12\].*from the matching connect/,
  );
  const [{ targetRange }] = await server.definition(
    ...project.place(TIMER_SV, 'assign io_count', ':17:22'),
  );
  expect(targetRange.start.line).toBe(16);
});

test('inline source stands after the code, without class headers and repeats', async () => {
  const project = Project.copyOf(IDIOMS);
  const name = 'generated/chisel7/Store.sv';
  const server = await serve(project, { settings: { inlayHints: false } });
  const inline = await server.request('hdlLocator/inline', {
    uri: uriOf(project.path(name)),
    first: 0,
    last: 200,
  });
  const on = (text) => inline.find(({ after }) => after.line === project.lineOf(name, text));
  expect(
    ['held_tag <=', 'held_addr <=', 'always @', 'clock,'].map((text) => on(text).text),
  ).toEqual(['held := cmd.bits  (Store.scala:27)', '', '', '']);
  expect(on('held_tag <=').after.character).toBe(on('held_tag <=').comment.start.character - 1);
});
