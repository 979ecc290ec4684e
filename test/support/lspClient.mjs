import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { createProtocolConnection } from 'vscode-languageserver-protocol/node';
import { BIN } from './paths.mjs';

export const uriOf = (path) => pathToFileURL(path).href;

const CAPABILITIES = {
  textDocument: {
    definition: { linkSupport: true },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
  },
  workspace: { configuration: true, workspaceFolders: true },
  window: { workDoneProgress: true },
};

/** The built server over stdio, as any editor would run it. */
export async function startServer(
  roots,
  { options, settings = null, capabilities = CAPABILITIES, env, onProgress } = {},
) {
  const child = spawn(process.execPath, [BIN, 'lsp', '--stdio'], {
    env: { ...process.env, ...env },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const connection = createProtocolConnection(child.stdout, child.stdin);
  const notifications = [];
  let version = 0;
  const request = (method, params, ...token) => connection.sendRequest(method, params, ...token);
  const notify = (method, params) => connection.sendNotification(method, params);
  const at = (path, line, character) => ({
    textDocument: { uri: path.startsWith('hdl-locator') ? path : uriOf(path) },
    position: { line, character },
  });

  const client = {
    settings,
    request,
    notify,
    received: (method) =>
      notifications.filter((entry) => entry.method === method).map(({ params }) => params),
    open: (path, text = readFileSync(path, 'utf8')) =>
      notify('textDocument/didOpen', {
        textDocument: { uri: uriOf(path), languageId: 'plaintext', version, text },
      }),
    edit: (path, [line, character], text, [endLine, endCharacter] = [line, character]) =>
      notify('textDocument/didChange', {
        textDocument: { uri: uriOf(path), version: ++version },
        contentChanges: [
          {
            range: { start: { line, character }, end: { line: endLine, character: endCharacter } },
            text,
          },
        ],
      }),
    close: (path) => notify('textDocument/didClose', { textDocument: { uri: uriOf(path) } }),
    hover: async (...place) => (await request('textDocument/hover', at(...place)))?.contents.value,
    definition: (...place) => request('textDocument/definition', at(...place)),
    references: (path, line) =>
      request('textDocument/references', {
        ...at(path, line, 0),
        context: { includeDeclaration: true },
      }),
    async stop() {
      const exited = once(child, 'exit');
      await request('shutdown');
      await notify('exit');
      const [status] = await exited;
      connection.dispose();
      return status;
    },
  };
  connection.onRequest((method) =>
    method === 'workspace/configuration' ? [client.settings] : null,
  );
  connection.onNotification((method, params) => notifications.push({ method, params }));
  connection.onUnhandledProgress((progress) => onProgress?.(progress, client));
  connection.listen();
  const workspaceFolders =
    roots.length > 0 ? roots.map((path) => ({ uri: uriOf(path), name: path })) : null;
  client.initialized = await request('initialize', {
    processId: process.pid,
    rootUri: null,
    workspaceFolders,
    capabilities,
    initializationOptions: options,
  });
  await notify('initialized', {});
  return client;
}
