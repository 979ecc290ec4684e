import { TextDocument } from 'vscode-languageserver-textdocument';
import { languageOf, type Language } from '../locators/fileKinds';
import { LIBRARY_SCHEME, MODULE_SCHEME } from './customProtocol';
import type { Session } from './session';

function languageOfId(languageId: string): Language | undefined {
  return languageId === 'firrtl' || languageId === 'vhdl'
    ? languageId
    : languageId.includes('verilog')
      ? 'verilog'
      : undefined;
}

/** Their text is ours to begin with. */
function isVirtual(uri: string): boolean {
  return uri.startsWith(`${MODULE_SCHEME}:`) || uri.startsWith(`${LIBRARY_SCHEME}:`);
}

/** Keeps the workspace's idea of open files in step with the editor's. */
export function serveDocuments(session: Session): void {
  const { connection, workspace } = session;
  const { generated, sources } = workspace;
  const sourceDocuments = new Map<string, TextDocument>();
  const on =
    <P extends { textDocument: { uri: string } }>(handle: (path: string, params: P) => void) =>
    (params: P): void => {
      if (isVirtual(params.textDocument.uri)) return;
      const path = session.pathOf(params.textDocument.uri);
      handle(path, params);
      const document = sourceDocuments.get(path);
      if (generated.openText(path)) sources.forget(path);
      else sources.setBuffer(path, document && (() => document.getText()));
      session.changed();
    };

  connection.onDidOpenTextDocument(
    on((path, { textDocument: { uri, languageId, version, text } }) => {
      session.openUris.set(path, uri);
      const language = languageOf(path) ?? languageOfId(languageId);
      if (!language)
        return void sourceDocuments.set(path, TextDocument.create(uri, languageId, version, text));
      generated.open(path, language, text);
      session.inBackground(session.study([path]));
    }),
  );
  connection.onDidChangeTextDocument(
    on((path, { textDocument: { version }, contentChanges }) => {
      const document = sourceDocuments.get(path);
      if (document)
        sourceDocuments.set(path, TextDocument.update(document, contentChanges, version));
      else generated.edit(path, contentChanges);
    }),
  );
  connection.onDidSaveTextDocument(on(() => {}));
  connection.onDidCloseTextDocument(
    on((path, { textDocument: { uri } }) => {
      session.openUris.delete(path);
      if (sourceDocuments.delete(path)) return;
      generated.close(path);
      session.inBackground(connection.sendDiagnostics({ uri, diagnostics: [] }));
    }),
  );
}
