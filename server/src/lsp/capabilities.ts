import {
  CodeActionKind,
  CodeActionRequest,
  CodeLensRequest,
  DefinitionRequest,
  DocumentSymbolRequest,
  FoldingRangeRequest,
  HoverRequest,
  InlayHintRequest,
  ReferencesRequest,
  TextDocumentSyncKind,
  type Disposable,
  type ServerCapabilities,
} from 'vscode-languageserver';
import { FIRRTL_DOCUMENTS, HDL_DOCUMENTS, SCALA_DOCUMENTS } from './documentKinds';
import type { Session } from './session';

const codeActionKinds = [CodeActionKind.QuickFix];

/** Our extension gets each feature for its own files alone, so that no other's menu gains an entry. */
export function capabilitiesFor({ extension }: Session): ServerCapabilities {
  const always: ServerCapabilities = {
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
    workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  };
  if (extension) return always;
  return {
    ...always,
    hoverProvider: true,
    definitionProvider: true,
    inlayHintProvider: true,
    referencesProvider: true,
    documentSymbolProvider: true,
    foldingRangeProvider: true,
    codeLensProvider: {},
  };
}

export async function registerForExtension(session: Session): Promise<void> {
  const { client } = session.connection;
  let references: Promise<Disposable> | undefined;
  session.onChange(() => {
    if (session.switches.references === true) {
      references ??= client.register(ReferencesRequest.type, { documentSelector: SCALA_DOCUMENTS });
    } else if (references) {
      session.inBackground(references.then((registration) => registration.dispose()));
      references = undefined;
    }
  });
  await Promise.all([
    client.register(HoverRequest.type, { documentSelector: HDL_DOCUMENTS }),
    client.register(DefinitionRequest.type, { documentSelector: HDL_DOCUMENTS }),
    client.register(InlayHintRequest.type, { documentSelector: HDL_DOCUMENTS }),
    client.register(CodeActionRequest.type, { documentSelector: HDL_DOCUMENTS, codeActionKinds }),
    client.register(DocumentSymbolRequest.type, { documentSelector: FIRRTL_DOCUMENTS }),
    client.register(FoldingRangeRequest.type, { documentSelector: FIRRTL_DOCUMENTS }),
    client.register(CodeLensRequest.type, { documentSelector: SCALA_DOCUMENTS }),
  ]);
}

/** Only once a waveform is opened: until then, the hints and hovers of Scala are left to other extensions. */
export async function registerForValues({ connection: { client } }: Session): Promise<void> {
  await Promise.all([
    client.register(HoverRequest.type, { documentSelector: SCALA_DOCUMENTS }),
    client.register(InlayHintRequest.type, { documentSelector: SCALA_DOCUMENTS }),
  ]);
}
