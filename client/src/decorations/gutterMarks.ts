import {
  Disposable,
  MarkdownString,
  Range,
  ThemeColor,
  window,
  type DecorationOptions,
  type DecorationRenderOptions,
  type ExtensionContext,
  type TextEditor,
  type TextEditorDecorationType,
} from 'vscode';
import type { Requests } from '../../../server/src/lsp/customProtocol';
import { isScalaDocument } from '../documents';
import { meanwhile } from '../meanwhile';
import type { Server } from '../server';
import { isSwitchedOn, keepPainted } from './painter';

type Marks = Requests['hdlLocator/marks'][1];

/** Marks the Scala lines that produced hardware, and says which were optimised away. */
export function showGutterMarks(server: Server, context: ExtensionContext): Disposable {
  const mark = (icon: string, more?: DecorationRenderOptions): TextEditorDecorationType =>
    window.createTextEditorDecorationType({
      gutterIconPath: context.asAbsolutePath(`media/${icon}.svg`),
      ...more,
    });
  const after = {
    contentText: 'optimised away',
    color: new ThemeColor('editorCodeLens.foreground'),
    fontStyle: 'italic',
    margin: '0 0 0 2em',
  };
  const types = {
    hardware: mark('hardware'),
    merged: mark('firrtl-only'),
    optimised: mark('firrtl-only', { after }),
  };

  // VS Code gives the gutter's icons no tooltip, so it is on the indent right beside each.
  const beside = window.createTextEditorDecorationType({});

  const draw = (editor: TextEditor, marks: Marks): void => {
    const { document } = editor;
    const tooltips: DecorationOptions[] = [];
    for (const [fate, type] of Object.entries(types)) {
      const own = marks.filter((at) => at.fate === fate && at.line < document.lineCount);
      editor.setDecorations(
        type,
        own.map(({ line, note }) => {
          const { range, firstNonWhitespaceCharacterIndex: indent } = document.lineAt(line);
          const hoverMessage = tooltipOf(line, note);
          tooltips.push({ range: new Range(line, 0, line, indent), hoverMessage });
          return { range: new Range(range.end, range.end), hoverMessage: note && hoverMessage };
        }),
      );
    }
    editor.setDecorations(beside, tooltips);
  };

  /** These keep their marks until all of the new ones are known. */
  const marked = new WeakSet<TextEditor>();
  const painting = keepPainted(server, {
    followsScrolling: false,
    async prepare(editor, token) {
      const { document } = editor;
      if (!isScalaDocument(document)) return () => {};
      if (!isSwitchedOn('gutterMarks')) return () => draw(editor, []);
      const [uri, { version }] = [document.uri.toString(), document];
      // After an edit, the marks that the editor carried along are better than this answer.
      const isCurrent = (): boolean =>
        document.version === version && !token.isCancellationRequested;
      const marks = await meanwhile(
        server.ask('hdlLocator/marks', { uri }, token),
        async () =>
          marked.has(editor) ? undefined : server.ask('hdlLocator/marks', { uri, isQuick: true }),
        (soFar = []) => isCurrent() && draw(editor, soFar),
      );
      return () => {
        if (!isCurrent()) return;
        marked.add(editor);
        draw(editor, marks ?? []);
      };
    },
  });
  return Disposable.from(painting, beside, ...Object.values(types));
}

function tooltipOf(line: number, note = 'This line made hardware.'): MarkdownString {
  const clicked = encodeURIComponent(JSON.stringify([{ lineNumber: line + 1 }]));
  const tooltip = new MarkdownString()
    .appendText(note)
    .appendMarkdown(` [Jump to Generated HDL](command:hdlLocator.jumpToGenerated?${clicked})`);
  tooltip.isTrusted = { enabledCommands: ['hdlLocator.jumpToGenerated'] };
  return tooltip;
}
