import { Disposable, Range, StatusBarAlignment, window, type TextEditor } from 'vscode';
import { isScala } from '../../../server/src/locators/fileKinds';
import type { Requests } from '../../../server/src/lsp/customProtocol';
import { plain, showAnswer } from '../messages';
import type { Server } from '../server';
import type { OpenWave } from './openWave';

/** Scrolling a little must not uncover a branch that is not dimmed yet. */
const MARGIN_LINES = 20;
const DELAY_MS = 20;

/** Dims the branches that are not taken, and shows the time and the instance in the status bar. */
export function showWaveMarks(server: Server, wave: OpenWave): Disposable {
  const dimmed = window.createTextEditorDecorationType({ opacity: '0.45' });
  const [time, instance] = ['Time', 'Instance'].map((what, at) => {
    const item = window.createStatusBarItem(`hdlLocator.wave${what}`, StatusBarAlignment.Left, -at);
    item.name = `Waveform ${what}`;
    return item;
  });
  time.command = 'hdlLocator.goToTime';
  instance.command = 'hdlLocator.chooseInstance';
  instance.tooltip = 'The instance whose values are shown. Click to choose another.';
  const told = new Set<string>();
  let round = 0;

  const paint = async (editor: TextEditor, own: number): Promise<void> => {
    const { document, visibleRanges, selection } = editor;
    const ask = async (
      first: number,
      last: number,
    ): Promise<Requests['hdlLocator/waveLines'][1] | undefined> =>
      wave.state &&
      server.ask('hdlLocator/waveLines', {
        uri: document.uri.toString(),
        first: Math.max(0, first),
        last,
      });
    const shown = await ask(
      (visibleRanges[0]?.start.line ?? 0) - MARGIN_LINES,
      (visibleRanges.at(-1)?.end.line ?? 0) + MARGIN_LINES,
    );
    const isActive = editor === window.activeTextEditor;
    const here = isActive ? await ask(selection.active.line, selection.active.line) : undefined;
    if (own !== round) return;
    const idle = (shown?.idle ?? []).filter((line) => line < document.lineCount);
    editor.setDecorations(
      dimmed,
      idle.map((line) => new Range(line, 0, line, document.lineAt(line).text.length)),
    );
    if (shown?.message && told.size < told.add(shown.message).size) showAnswer(shown.message);
    if (!isActive) return;
    const path = here?.instance ?? shown?.instance;
    instance.text = `$(circuit-board) ${plain(path ?? '')}`;
    if (path) instance.show();
    else instance.hide();
  };
  const paintAll = (): void => {
    const own = ++round;
    const { state } = wave;
    if (state) {
      time.text = `$(pulse) ${state.timeText}`;
      time.tooltip = `The time in ${state.path}, which runs from ${state.span}. Click to go to another.`;
      time.show();
      // Opening the waveform has said it.
      if (state.message) told.add(state.message);
    } else time.hide();
    const active = window.activeTextEditor;
    if (!state || (active && !isScala(active.document.uri.path))) instance.hide();
    setTimeout(() => {
      for (const editor of own === round ? window.visibleTextEditors : [])
        if (isScala(editor.document.uri.path)) void paint(editor, own);
    }, DELAY_MS);
  };
  const whileOpen = (): void => wave.state && paintAll();
  return Disposable.from(
    dimmed,
    time,
    instance,
    wave.onDidChange(paintAll),
    server.onDidChange(whileOpen),
    window.onDidChangeVisibleTextEditors(whileOpen),
    window.onDidChangeTextEditorVisibleRanges(whileOpen),
    window.onDidChangeTextEditorSelection(whileOpen),
  );
}
