import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { createProtocolConnection } from 'vscode-languageserver-protocol/node';
import { uriOf } from '../support/lspClient.mjs';
import { BIN } from '../support/paths.mjs';
import { Project, TIMER_SV } from '../support/project.mjs';
import { serve } from './serve.mjs';

const example = Project.copyOf();
const [path, line, character] = example.place(TIMER_SV, 'count <= count +', ':29:20');
const textDocument = { uri: uriOf(path) };
const hover = ['textDocument/hover', { textDocument, position: { line, character } }];

test('requests are refused before initialize and after shutdown, with the specified codes', async () => {
  const child = spawn(process.execPath, [BIN, 'lsp', '--stdio']);
  const connection = createProtocolConnection(child.stdout, child.stdin);
  connection.listen();
  const codeOf = (...request) =>
    connection.sendRequest(...request).then(
      () => 'answered',
      ({ code }) => code,
    );
  const initialize = [
    'initialize',
    { processId: null, rootUri: uriOf(example.root), capabilities: {} },
  ];
  const codes = [];
  for (const request of [hover, ['shutdown'], initialize, hover, initialize, ['shutdown'], hover])
    codes.push(await codeOf(...request));
  expect(codes).toEqual([-32002, -32002, 'answered', 'answered', -32600, 'answered', -32600]);
  await connection.sendNotification('exit');
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test('a client that takes only plain text gets no markup', async () => {
  const capabilities = { textDocument: { hover: { contentFormat: ['plaintext'] } } };
  const server = await serve(example, { capabilities });
  const { contents } = await server.request(...hover);
  expect(contents.kind).toBe('plaintext');
  expect(contents.value).toMatch(/^Timer\.scala:29:20 · src[^]*count := count \+ step/);
  expect(contents.value).not.toMatch(/```|\]\(|\\|\*\*/);

  const range = { start: { line: 0, character: 0 }, end: { line: 60, character: 0 } };
  const hints = await server.request('textDocument/inlayHint', { textDocument, range });
  expect(new Set(hints.map(({ label }) => label[0].tooltip.kind))).toEqual(new Set(['plaintext']));
});
