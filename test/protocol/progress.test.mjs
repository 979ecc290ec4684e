import { CancellationTokenSource, LSPErrorCodes } from 'vscode-languageserver-protocol/node';
import { expect, test } from 'vitest';
import { run } from '../support/cli.mjs';
import { sourceLine, sourcePath, writeSources, writeVerilog } from '../support/design.mjs';
import { uriOf } from '../support/lspClient.mjs';
import { Project } from '../support/project.mjs';
import { serve } from './serve.mjs';

/** A class with a few hundred modules, which no machine links before its progress shows. */
async function serving(whenLinking) {
  const project = new Project();
  writeSources(project.root, 1);
  const modules = writeVerilog(project.path('many.sv'), 20_000_000, 1);
  const path = project.path(sourcePath(0));
  const titles = [];
  const onProgress = ({ value }, server) => {
    if (value.kind === 'begin') titles.push(value.title);
    if (/of [\d,]+ modules/.test(value.message)) whenLinking(server, path);
  };
  const server = await serve(project, { onProgress });
  await server.open(path);
  return { server, uri: uriOf(path), modules, titles };
}

const CANCELLED = { code: LSPErrorCodes.RequestCancelled };

test('marks come from the comments at once, and their linking ends with their file', async () => {
  const { server, uri, titles } = await serving((own, path) => own.close(path));
  const whole = server.request('hdlLocator/marks', { uri });
  const quick = await server.request('hdlLocator/marks', { uri, isQuick: true });
  expect(quick).toContainEqual({ line: sourceLine(150), fate: 'hardware' });
  await expect(whole).rejects.toMatchObject(CANCELLED);
  expect(titles).toContain('Finding the Verilog of Unit0.scala');
});

test('so does a jump back, and it can be cancelled', async () => {
  const request = new CancellationTokenSource();
  const { server, uri, modules } = await serving(() => request.cancel());
  const lines = { uri, first: sourceLine(150), last: sourceLine(150) };
  const whole = server.request('hdlLocator/generated', lines, request.token);
  const { groups } = await server.request('hdlLocator/generated', { ...lines, isQuick: true });
  expect(groups).toHaveLength(modules);
  await expect(whole).rejects.toMatchObject(CANCELLED);
});

test('the thread that links a large design gives what the command line does', async () => {
  const project = new Project();
  writeSources(project.root, 20);
  writeVerilog(project.path('many.sv'), 1_500_000, 20);
  const server = await serve(project);
  const line = sourceLine(150);
  const { groups } = await server.request('hdlLocator/generated', {
    uri: uriOf(project.path(sourcePath(0))),
    first: line,
    last: line,
  });
  const { records } = run(project, ['generated', `${sourcePath(0)}:${line + 1}`, '--json']);
  const printed = records.map(({ generated }) => generated.line - 1);
  expect(printed).not.toEqual([]);
  expect(groups.flatMap(({ lines }) => lines.map(([at]) => at)).sort()).toEqual(printed.sort());
  expect(server.received('window/logMessage')).toEqual([]);
});
