import {
  commands,
  Disposable,
  env,
  MarkdownString,
  Range,
  ThemeColor,
  Uri,
  window,
  type TextEditor,
} from 'vscode';
import type { Notice, OutdatedNote, Place } from '../../server/src/lsp/customProtocol';
import { rangeOf } from './documents';
import { plain, showNotice } from './messages';

/** From the pointer's passing over a locator to the click on it. */
const CLICK_WITHIN_MS = 15_000;
/** The editor hides a hover while it still scrolls to the line. */
const HOVER_DELAY_MS = 250;

/** Tells the user, where the cursor has come to, that a jump did not reach what it was meant to. */
export class ArrivalNotes implements Disposable {
  private readonly decoration = window.createTextEditorDecorationType({
    after: {
      color: new ThemeColor('editorWarning.foreground'),
      fontStyle: 'italic',
      margin: '0 0 0 2em',
    },
  });
  private readonly subscriptions: Disposable;
  private awaited?: { readonly notice: Notice; readonly until: number };
  private shown?: { readonly editor: TextEditor; readonly line: number };

  constructor() {
    this.subscriptions = Disposable.from(
      this.decoration,
      window.onDidChangeTextEditorSelection(() => this.look()),
      window.onDidChangeActiveTextEditor(() => this.look()),
    );
  }

  /** Shows a notice once the cursor is at its place, which it may be already. */
  expect(notice: Notice): void {
    if (!notice.at) return showNotice(notice.message);
    this.awaited = { notice, until: Date.now() + CLICK_WITHIN_MS };
    this.look();
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private look(): void {
    const editor = window.activeTextEditor;
    const { shown, awaited } = this;
    if (shown && (shown.editor !== editor || shown.line !== editor.selection.active.line)) {
      shown.editor.setDecorations(this.decoration, []);
      this.shown = undefined;
    }
    if (
      !editor ||
      !awaited?.notice.at ||
      Date.now() > awaited.until ||
      !isAt(editor, awaited.notice.at)
    )
      return;
    this.awaited = undefined;
    const { outdated } = awaited.notice;
    if (outdated) this.markOutdated(editor, outdated);
    else void offerHelp(awaited.notice);
  }

  private markOutdated(editor: TextEditor, { message, oldText }: OutdatedNote): void {
    const { line } = editor.selection.active;
    const hoverMessage = new MarkdownString().appendText(message);
    if (oldText)
      hoverMessage.appendText(' It was:').appendCodeblock(oldText, editor.document.languageId);
    const contentText = oldText
      ? `← gone from here: ${oldText}`
      : '← may not be the line: the HDL is older than this file';
    const range = new Range(line, 0, line, editor.document.lineAt(line).text.length);
    editor.setDecorations(this.decoration, [
      { range, hoverMessage, renderOptions: { after: { contentText } } },
    ]);
    const shown = (this.shown = { editor, line });
    setTimeout(() => {
      if (this.shown === shown)
        void commands.executeCommand('editor.action.showHover', { focus: 'noAutoFocus' });
    }, HOVER_DELAY_MS);
  }
}

function isAt({ document, selection }: TextEditor, { uri, range }: Place['location']): boolean {
  return (
    document.uri.toString() === Uri.parse(uri).toString() &&
    rangeOf(range).contains(selection.start)
  );
}

async function offerHelp({ message, command, ownPlace }: Notice): Promise<void> {
  const actions = new Map<string, () => Thenable<unknown>>();
  if (ownPlace)
    actions.set(`Go to ${ownPlace.label}`, () =>
      commands.executeCommand('hdlLocator.openLocation', ownPlace.location, ownPlace.outdated),
    );
  if (command) actions.set('Copy the Fetch Command', () => env.clipboard.writeText(command));
  const picked = await window.showInformationMessage(plain(message), ...actions.keys());
  await actions.get(picked ?? '')?.();
}
