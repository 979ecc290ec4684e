import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { sourceLine, sourcePath, writeSources, writeVerilog } from '../support/design.mjs';
import { uriOf } from '../support/lspClient.mjs';
import { Project, TIMER, TIMER_SV } from '../support/project.mjs';
import { ADDER, adderVerilog } from '../support/samples.mjs';
import { newFolder } from '../support/workspace.mjs';
import { AS_EXTENSION, eventually, serve, targetsOf } from './serve.mjs';

const placesOf = (locations) =>
  locations?.map(({ uri, range }) => `${uri.split('/').at(-1)}:${range.start.line + 1}`);
const changed = (project, ...names) => ({
  changes: names.map((name) => ({ uri: uriOf(project.path(name)), type: 2 })),
});

describe('settings', () => {
  const twins = () =>
    new Project({
      'out/Adder.v': adderVerilog('Adder.scala'),
      'a/Adder.scala': ADDER,
      'b/Adder.scala': ADDER,
    });
  const foldersIn = async (project, server) =>
    (await server.definition(...project.place('out/Adder.v', 'reg', 'Adder')))?.map(
      ({ targetUri }) => targetUri.split('/').at(-2),
    );

  test.each([
    [{ options: { sourceRoots: ['b'] } }],
    [{ options: { hdlLocator: { sourceRoots: ['b'] } } }],
    [{ settings: { sourceRoots: ['b'], pathMappings: 7, exclude: [null] } }],
  ])('come as %j', async (how) => {
    const project = twins();
    expect(await foldersIn(project, await serve(project, how))).toEqual(['b']);
  });

  test('apply without a restart, as folders and picks do', async () => {
    const project = twins();
    const server = await serve(project, { roots: ['out', 'a'] });
    const folder = (name) => [{ uri: uriOf(project.path(name)), name }];
    await server.notify('workspace/didChangeWorkspaceFolders', {
      event: { added: folder('b'), removed: folder('a') },
    });
    expect(await foldersIn(project, server)).toEqual(['b']);
    await server.notify('workspace/didChangeWorkspaceFolders', {
      event: { added: folder('a'), removed: [] },
    });
    const { places, isClear } = await server.request('hdlLocator/source', {
      uri: uriOf(project.path('out/Adder.v')),
      line: 1,
    });
    expect([isClear, places.length]).toEqual([false, 2]);
    await server.notify('hdlLocator/choices', { choices: [places[1].choice] });
    expect(await foldersIn(project, server)).toEqual(['b']);
    server.settings = { pathMappings: { 'Adder.scala': project.path('a') } };
    await server.notify('workspace/didChangeConfiguration', { settings: null });
    expect(await foldersIn(project, server)).toEqual(['a']);
  });
});

test('what the sources were when the HDL appeared survives a restart', async () => {
  const project = new Project({ 'Adder.scala': ADDER });
  const env = { HDL_LOCATOR_CACHE: newFolder() };
  const first = await serve(project, { env });
  project.write('out/Adder.v', adderVerilog('Adder.scala'));
  await first.notify('workspace/didChangeWatchedFiles', changed(project, 'out'));
  await eventually(() => readdirSync(env.HDL_LOCATOR_CACHE)).toContain('snapshots');
  project.edit('Adder.scala', (text) => `\n\n\n${text}`);
  const second = await serve(project, { env });
  expect(
    targetsOf(await second.definition(...project.place('out/Adder.v', 'reg', 'Adder'))),
  ).toEqual(['Adder.scala:8:22']);
});

test('git waits for trust', async () => {
  const project = Project.copyOf();
  project.commit();
  project.edit(TIMER, (text) => `\n${text}`);
  const server = await serve(project, { options: { trusted: false } });
  const hover = () => server.hover(...project.place(TIMER_SV, 'count + {', '29'));
  expect(await hover()).toContain('Out of date');
  await server.notify('hdlLocator/trusted', {});
  expect(await hover()).toContain('Moved from line 29');
});

describe('diagnostics', () => {
  async function diagnosticsOf(project, name, options) {
    const server = await serve(project, { options });
    await server.open(project.path(name));
    const latest = () => server.received('textDocument/publishDiagnostics').at(-1)?.diagnostics;
    await eventually(latest).toBeDefined();
    return { server, latest };
  }

  test('a project in sync has none', async () => {
    expect((await diagnosticsOf(Project.copyOf(), 'generated/Top.fir')).latest()).toEqual([]);
  });

  test('there is one for each path, with a quick fix, until the cause is gone', async () => {
    const project = new Project({
      'Adder.v': ['Gone.scala', 'Gone.scala', 'Edited.scala'].map(adderVerilog).join(''),
      'Edited.scala': `\n${ADDER}`,
    });
    const { server, latest } = await diagnosticsOf(project, 'Adder.v', AS_EXTENSION);
    expect(latest().map(({ code, range }) => [code, range.start.line])).toEqual([
      ['stale', 10],
      ['missing', 0],
    ]);
    const [, missing] = latest();
    const actionsOf = (asked) =>
      asked.request('textDocument/codeAction', {
        textDocument: { uri: uriOf(project.path('Adder.v')) },
        range: missing.range,
        context: { diagnostics: [missing] },
      });
    expect(await actionsOf(server)).toMatchObject([
      { title: 'Locate file…', command: { arguments: ['Gone.scala'] } },
    ]);
    // Another editor could not run it.
    expect(await actionsOf(await serve(project))).toEqual([]);
    for (const name of ['Gone.scala', 'Edited.scala']) project.write(name, ADDER);
    await server.notify(
      'workspace/didChangeWatchedFiles',
      changed(project, 'Gone.scala', 'Edited.scala'),
    );
    await eventually(latest).toEqual([]);
    expect(server.received('window/showMessage')).toEqual([]);
  });

  test('a file with no sources at all has a single one', async () => {
    const project = new Project({
      'Soc.v': [...'ABCDEF'].map((name) => adderVerilog(`${name}.scala`)).join(''),
    });
    expect((await diagnosticsOf(project, 'Soc.v')).latest()).toMatchObject([
      { severity: 3, message: expect.stringContaining('5 other sources') },
    ]);
  });
});

describe('from a source', () => {
  test('references are its generated lines, also after unsaved edits, unless switched off', async () => {
    const project = Project.copyOf();
    const server = await serve(project);
    const expected = ['Timer.sv:23', 'Top.fir:51', 'Top.fir:52', 'Top.fir:53'];
    expect(placesOf(await server.references(project.path(TIMER), 28))).toEqual(expected);
    await server.open(project.path(TIMER));
    await server.edit(project.path(TIMER), [0, 0], '\n\n');
    expect(placesOf(await server.references(project.path(TIMER), 30))).toEqual(expected);
    server.settings = { references: false };
    await server.notify('workspace/didChangeConfiguration', { settings: null });
    expect(await server.references(project.path(TIMER), 30)).toBeNull();
  });

  test('a class has a lens, which follows a rebuild that no watcher reports', async () => {
    const project = Project.copyOf();
    const server = await serve(project);
    const lenses = async () =>
      (
        await server.request('textDocument/codeLens', {
          textDocument: { uri: uriOf(project.path(TIMER)) },
        })
      ).map(({ range, command }) => [range.start.line, command.title]);
    expect(await lenses()).toEqual([[6, '1 module, 26 lines']]);
    project.write('second/Timer.sv', project.read(TIMER_SV));
    expect(await lenses()).toEqual([[6, '2 modules, 52 lines']]);
    await server.open(project.path(TIMER_SV));
    // The server must have taken the file in before it is deleted.
    await lenses();
    for (const folder of ['second', 'generated']) project.remove(folder);
    expect(await lenses()).toEqual([]);
  });
});

test('indexing shows progress, and after a cancel its answers say that they are partial', async () => {
  const project = new Project();
  writeSources(project.root, 1);
  for (let file = 0; file < 400; file++) writeVerilog(project.path(`out/${file}.sv`), 1, 1);
  const kinds = [];
  const server = await serve(project, {
    onProgress({ token, value }, client) {
      kinds.push(value.kind);
      if (kinds.length === 1) client.notify('window/workDoneProgress/cancel', { token });
    },
  });
  const ask = () =>
    server.request('hdlLocator/generated', {
      uri: uriOf(project.path(sourcePath(0))),
      first: sourceLine(150),
      last: sourceLine(150),
    });
  expect((await ask()).message).toContain('were not read: reading was cancelled');
  await server.request('hdlLocator/reindex', {});
  const { groups, message } = await ask();
  expect([groups.length, message, kinds[0]]).toEqual([400, undefined, 'begin']);
  await eventually(() => kinds.at(-1)).toBe('end');
});

test('a jump into a file above 50 MiB goes to its module, where locators work', async () => {
  const project = new Project();
  writeSources(project.root, 1);
  const modules = writeVerilog(project.path('huge.sv'), 53_000_000, 1);
  const server = await serve(project, { options: AS_EXTENSION });
  const { groups } = await server.request('hdlLocator/generated', {
    uri: uriOf(project.path(sourcePath(0))),
    first: sourceLine(150),
    last: sourceLine(150),
    isQuick: true,
  });
  const {
    uri,
    firstLine,
    lines: [[line]],
  } = groups.at(-1);
  const content = await server.request('hdlLocator/content', { uri });
  expect([groups.length, uri.split(':')[0], content.firstLine]).toEqual([
    modules,
    'hdl-locator-module',
    firstLine,
  ]);
  const text = content.text.split('\n')[line - firstLine];
  expect(text).toBe(project.read('huge.sv').split('\n')[line]);
  expect(targetsOf(await server.definition(uri, line - firstLine, text.length - 2))).toEqual([
    `Unit0.scala:${sourceLine(150) + 1}:20`,
  ]);
});

test('a line of a terminal has links for generated positions and for bare locators', async () => {
  const project = Project.copyOf();
  const server = await serve(project);
  const text = `%Error: Timer.sv:23: "x" @[${TIMER} 27:20] and Gone.sv:1`;
  const links = await server.request('hdlLocator/links', { text });
  expect(
    links.map(({ start, end, target }) => [text.slice(start, end), target.places[0].label]),
  ).toEqual([
    [`${TIMER} 27:20`, 'Timer.scala:27'],
    ['Timer.sv:23', 'Timer.scala:29'],
  ]);
});
