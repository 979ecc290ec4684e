import { Disposable, Range, window, workspace, type InlayHint, type TextDocument } from 'vscode';

const GAP = 3;
/** A hint that is further from its code than this would seem to be another line's. */
const WIDEST_PADDING = 28;
/** Hints that have more lines between them are lined up apart. */
const LINES_IN_A_RUN = 3;

interface Padding {
  readonly range: Range;
  readonly columns: number;
}

/** Sets hints off from the code, and lines up neighbours in a column. A hint's own padding is a hair's breadth. */
export class HintLayout implements Disposable {
  private readonly spacer = window.createTextEditorDecorationType({});
  private readonly paddings = new WeakMap<TextDocument, readonly Padding[]>();
  private readonly subscriptions = Disposable.from(
    this.spacer,
    window.onDidChangeVisibleTextEditors((editors) =>
      editors.forEach(({ document }) => this.draw(document)),
    ),
    // The hints that are asked for next bring their own.
    workspace.onDidChangeTextDocument(
      ({ document, contentChanges }) => contentChanges.length > 0 && this.paddings.delete(document),
    ),
    workspace.onDidChangeConfiguration(
      (change) => change.affectsConfiguration('editor.inlayHints') && this.clear(),
    ),
  );

  /** `hints` are all that there are within `range`. */
  layOut(document: TextDocument, range: Range, hints: readonly InlayHint[]): void {
    const isAlwaysOn = /^(?:on|true)/.test(
      `${workspace.getConfiguration('editor', document).get('inlayHints.enabled')}`,
    );
    const others = (this.paddings.get(document) ?? []).filter((one) => !range.contains(one.range));
    const own = isAlwaysOn
      ? runsOf(hints.filter(({ position }) => range.contains(position))).flatMap(alignedIn)
      : [];
    this.paddings.set(document, [...others, ...own]);
    this.draw(document);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private clear(): void {
    for (const { document } of window.visibleTextEditors) {
      this.paddings.delete(document);
      this.draw(document);
    }
  }

  private draw(document: TextDocument): void {
    const decorations = (this.paddings.get(document) ?? []).map(({ range, columns }) => ({
      range,
      renderOptions: { after: { contentText: '', margin: `0 0 0 ${columns}ch` } },
    }));
    for (const editor of window.visibleTextEditors)
      if (editor.document === document) editor.setDecorations(this.spacer, decorations);
  }
}

function runsOf(hints: readonly InlayHint[]): InlayHint[][] {
  const runs: InlayHint[][] = [];
  let [narrowest, widest] = [0, 0];
  for (const hint of hints) {
    const { line, character } = hint.position;
    const above = runs.at(-1)?.at(-1);
    [narrowest, widest] = [Math.min(narrowest, character), Math.max(widest, character)];
    if (
      above &&
      line - above.position.line <= LINES_IN_A_RUN &&
      widest - narrowest <= WIDEST_PADDING
    )
      runs[runs.length - 1].push(hint);
    else {
      runs.push([hint]);
      narrowest = widest = character;
    }
  }
  return runs;
}

function alignedIn(run: readonly InlayHint[]): Padding[] {
  const column = GAP + Math.max(...run.map(({ position }) => position.character));
  return run.map(({ position }) => ({
    range: new Range(position.translate(0, -Math.min(1, position.character)), position),
    columns: column - position.character,
  }));
}
