// What a newcomer meets in an editor.
import { expect, test } from 'vitest';
import { uriOf } from '../support/lspClient.mjs';
import { Project } from '../support/project.mjs';
import { TIMER, TIMER_SV } from '../support/project.mjs';
import { AS_EXTENSION, eventually, serve } from './serve.mjs';

async function onExample(options = AS_EXTENSION) {
  const project = Project.copyOf();
  const server = await serve(project, { options });
  const back = (text) => {
    const line = project.lineOf(TIMER, text);
    return server.request('hdlLocator/generated', {
      uri: uriOf(project.path(TIMER)),
      first: line,
      last: line,
    });
  };
  return { project, server, back };
}

test('one Verilog statement is jumped to at once, though the .fir has it too', async () => {
  const { back } = await onExample();
  const { groups, isClear } = await back('io.count := count');
  expect([isClear, groups.map(({ path }) => path)]).toEqual([
    true,
    [TIMER_SV, 'generated/Top.fir'],
  ]);
  const several = await back('val count = Reg');
  expect([several.isClear, several.groups[0].relations.slice(2, 4)]).toEqual([
    false,
    ['made', 'related'],
  ]);
});

test('a hint stands at the end of a long statement', async () => {
  const { project, server } = await onExample();
  project.edit(TIMER_SV, (text) => text.replace('io_count = count;', 'io_count =\n    count;'));
  const line = project.lineOf(TIMER_SV, '    count;');
  const hints = await server.request('textDocument/inlayHint', {
    textDocument: { uri: uriOf(project.path(TIMER_SV)) },
    range: { start: { line, character: 0 }, end: { line, character: 99 } },
  });
  expect(hints.map(({ position, label }) => [position, label[0].value])).toEqual([
    [{ line, character: 10 }, 'Timer.scala:34'],
  ]);
});

test('a jump to a deleted statement brings its text, and the file is called older than its Scala', async () => {
  const { project, server } = await onExample();
  await server.open(project.path(TIMER_SV));
  await server.open(
    project.path(TIMER),
    project.read(TIMER).replace('    count := count + step\n', ''),
  );
  const outdated = { oldText: 'count := count + step' };
  const { places } = await server.request('hdlLocator/source', {
    uri: uriOf(project.path(TIMER_SV)),
    line: project.lineOf(TIMER_SV, 'count + {'),
  });
  expect(places[0]).toMatchObject({ outdated });
  await server.definition(...project.place(TIMER_SV, 'count + {', '29'));
  await eventually(() => server.received('hdlLocator/notice').at(-1)).toMatchObject({
    outdated,
    at: { uri: uriOf(project.path(TIMER)) },
  });
  await eventually(() => server.received('hdlLocator/status').at(-1)?.summary.text).toBe(
    'Older than Timer.scala',
  );
  expect(server.received('textDocument/publishDiagnostics').at(-1).diagnostics[0].message).toBe(
    'Timer.sv is older than Timer.scala. Generate it again.',
  );
});

test.each([
  ['hdlLocator/notice', AS_EXTENSION],
  ['window/showMessage', {}],
])("a click on a library's locator without its jar says why in %s", async (method, options) => {
  const { project, server } = await onExample(options);
  expect(await server.definition(...project.place(TIMER_SV, 'count + {', 'Mux'))).toBeNull();
  await eventually(() => server.received(method).at(-1)?.message).toMatch(
    /Chisel's library.*Your own line is Timer.scala:29.*mvn dependency:sources$/,
  );
});

test('a name without a path is completed from every module', async () => {
  const { server } = await onExample();
  const complete = (text) => server.request('hdlLocator/completeSignal', { text });
  expect(await complete('reach')).toEqual([{ text: 'reached', name: 'reached', within: 'Timer' }]);
  expect((await complete('ful')).map(({ text }) => text).slice(0, 2)).toEqual([
    'full',
    'maybe_full',
  ]);
});

test('a completion of an instance has its name and module, and nothing of its file', async () => {
  const { server } = await onExample();
  expect(await server.request('hdlLocator/completeSignal', { text: 'Top.tim' })).toContainEqual({
    text: 'Top.timer',
    name: 'timer',
    module: 'Timer',
  });
});

test("a class's lens leads into the generated file itself", async () => {
  const { project, server } = await onExample();
  const { places } = await server.request('hdlLocator/modules', {
    uri: uriOf(project.path(TIMER)),
    line: project.lineOf(TIMER, 'class Timer'),
  });
  expect(places.map(({ location }) => [location.uri, location.range.start.line])).toEqual([
    [uriOf(project.path(TIMER_SV)), 1],
  ]);
});
