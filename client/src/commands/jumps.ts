import { basename } from 'node:path';
import { ProgressLocation, window } from 'vscode';
import type { DocumentLine } from '../../../server/src/lsp/customProtocol';
import { hugeFileInActiveTab, isHdl, selectedLines, whyNotOnDisk } from '../documents';
import { generatedPlaces } from '../generatedPlaces';
import { meanwhile } from '../meanwhile';
import { showAnswer } from '../messages';
import type { Navigator } from '../navigator';
import type { Server } from '../server';

/** For an answer that may have to wait for the index. */
export function whileSearching<T>(answer: Promise<T>): Thenable<T> {
  return window.withProgress(
    { location: ProgressLocation.Window, title: 'Searching the generated HDL' },
    () => answer,
  );
}

/** A hover passes its line; a menu passes a URI, which is not one. */
export async function jumpToSource(
  server: Server,
  navigator: Navigator,
  from?: Partial<DocumentLine>,
): Promise<void> {
  if (typeof from?.uri === 'string' && typeof from.line === 'number')
    return navigator.go(
      await server.request('hdlLocator/source', { uri: from.uri, line: from.line }),
      'Jump to Source',
    );
  const huge = hugeFileInActiveTab();
  if (huge) {
    const modules = await whileSearching(
      server.request('hdlLocator/modules', { uri: huge.toString() }),
    );
    const message = `VS Code hides ${basename(huge.path)} from extensions, as it is above 50 MiB. Pick a module to work in.`;
    return navigator.go(
      { ...modules, message: modules.message ?? message },
      'Open Generated Module',
      { preview: false },
    );
  }
  const editor = window.activeTextEditor;
  if (!editor || !isHdl(editor.document))
    return showAnswer(
      (editor && whyNotOnDisk(editor.document)) ??
        'Put the cursor on a line of generated Verilog or FIRRTL first.',
    );
  const params = { uri: editor.document.uri.toString(), line: editor.selection.active.line };
  await navigator.go(await server.request('hdlLocator/source', params), 'Jump to Source');
}

/** The menu of a line's number passes that, counted from 1. */
export async function jumpToGenerated(
  server: Server,
  navigator: Navigator,
  clicked?: { lineNumber?: number },
): Promise<void> {
  const editor = window.activeTextEditor;
  if (!editor) return showAnswer('Put the cursor on a line of Scala first.');
  const refusal = whyNotOnDisk(editor.document);
  if (refusal) return showAnswer(refusal);
  const line = clicked?.lineNumber;
  const lines =
    typeof line === 'number' ? { first: line - 1, last: line - 1 } : selectedLines(editor);
  const params = { uri: editor.document.uri.toString(), ...lines };
  await navigator.goWhenFound('Jump to Generated HDL', (token, show) =>
    whileSearching(
      meanwhile(
        generatedPlaces(server, params, token),
        () => generatedPlaces(server, { ...params, isQuick: true }),
        show,
      ),
    ),
  );
}

/** A code lens passes its class; a menu passes a URI, which is not one. */
export async function openModule(
  server: Server,
  navigator: Navigator,
  ofClass?: Partial<DocumentLine>,
): Promise<void> {
  const scope = typeof ofClass?.line === 'number' ? ofClass : {};
  const modules = await whileSearching(server.request('hdlLocator/modules', scope));
  await navigator.go(modules, 'Open Generated Module', { preview: false });
}
