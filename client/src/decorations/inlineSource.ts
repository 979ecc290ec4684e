import { ConfigurationTarget, Disposable, ThemeColor, window, workspace } from 'vscode';
import { isHdl, rangeOf, visibleLines } from '../documents';
import type { Server } from '../server';
import { isSwitchedOn, keepPainted } from './painter';

const MARGIN_LINES = 30;

/** Dims the locator comments on screen, and shows the Scala text between the code and each. */
export function showInlineSource(server: Server): Disposable {
  const dimmed = window.createTextEditorDecorationType({ opacity: '0.35' });
  const inline = window.createTextEditorDecorationType({
    after: {
      color: new ThemeColor('hdlLocator.inlineForeground'),
      fontStyle: 'italic',
      margin: '0 1em 0 2em',
    },
  });
  const painting = keepPainted(server, {
    followsScrolling: true,
    async prepare(editor) {
      const { document } = editor;
      if (!isHdl(document)) return () => {};
      const ranges = isSwitchedOn('inlineSource') ? visibleLines(editor, MARGIN_LINES) : [];
      const answers = await Promise.all(
        ranges.map((range) =>
          server.ask('hdlLocator/inline', { uri: document.uri.toString(), ...range }),
        ),
      );
      const byLine = new Map(
        answers
          .flatMap((answer) => answer ?? [])
          .map((source) => [source.comment.start.line, source]),
      );
      return () => {
        const sources = [...byLine].filter(([line]) => line < document.lineCount);
        editor.setDecorations(
          dimmed,
          sources.map(([, { comment }]) => rangeOf(comment)),
        );
        editor.setDecorations(
          inline,
          sources
            .filter(([, { text }]) => text !== '')
            .map(([, { after, text }]) => ({
              range: rangeOf({ start: after, end: after }),
              renderOptions: { after: { contentText: text } },
            })),
        );
      };
    },
  });
  return Disposable.from(painting, dimmed, inline);
}

export async function toggleInlineSource(): Promise<void> {
  const configuration = workspace.getConfiguration('hdlLocator');
  const isInWorkspace = configuration.inspect('inlineSource')?.workspaceValue !== undefined;
  const target = isInWorkspace ? ConfigurationTarget.Workspace : ConfigurationTarget.Global;
  await configuration.update('inlineSource', !isSwitchedOn('inlineSource'), target);
}
