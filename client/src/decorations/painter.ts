import {
  CancellationTokenSource,
  Disposable,
  window,
  workspace,
  type CancellationToken,
  type TextEditor,
} from 'vscode';
import type { Server } from '../server';

export interface Painter {
  /** Gives what to draw; it is called only if no later request has overtaken this one. */
  prepare(editor: TextEditor, token: CancellationToken): Promise<() => void>;
  readonly followsScrolling: boolean;
}

const SCROLL_DELAY_MS = 20;

export function isSwitchedOn(name: string): boolean {
  return workspace.getConfiguration('hdlLocator').get(name) === true;
}

/** Paints every visible editor, again whenever the answer may have changed. */
export function keepPainted(server: Server, painter: Painter): Disposable {
  const latest = new Map<TextEditor, CancellationTokenSource>();
  const stop = (editor: TextEditor): void => {
    latest.get(editor)?.cancel();
    latest.delete(editor);
  };
  const paint = (editor: TextEditor): void => {
    stop(editor);
    const request = new CancellationTokenSource();
    const { token } = request;
    latest.set(editor, request);
    setTimeout(async () => {
      const draw = token.isCancellationRequested ? undefined : await painter.prepare(editor, token);
      if (!token.isCancellationRequested) draw?.();
    }, SCROLL_DELAY_MS);
  };
  // What was begun for an editor that is now hidden is not worth finishing.
  const paintAll = (): void => {
    [...latest.keys()].forEach(stop);
    window.visibleTextEditors.forEach(paint);
  };
  paintAll();
  return Disposable.from(
    server.onDidChange(paintAll),
    window.onDidChangeVisibleTextEditors(paintAll),
    workspace.onDidChangeConfiguration(
      (change) => change.affectsConfiguration('hdlLocator') && paintAll(),
    ),
    window.onDidChangeTextEditorVisibleRanges(
      ({ textEditor }) => painter.followsScrolling && paint(textEditor),
    ),
  );
}
