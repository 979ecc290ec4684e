import { workspace, type InlayHint, type TextDocument } from 'vscode';

const MORE = ', …';

/** VS Code cuts a long hint anywhere, also within a number, so whole values are left out instead. */
export function fitValueHints(document: TextDocument, hints: readonly InlayHint[]): void {
  const longest =
    workspace.getConfiguration('editor', document).get<number>('inlayHints.maximumLength') ||
    Infinity;
  for (const { label } of hints) {
    if (typeof label === 'string') continue;
    const lengthOf = (count: number): number =>
      label.slice(0, count).reduce((sum, { value }) => sum + value.length, 0);
    if (label.length < 2 || lengthOf(label.length) <= longest) continue;
    let kept = label.length - 1;
    while (kept > 1 && lengthOf(kept) + MORE.length > longest) kept--;
    label.length = kept + 1;
    label[kept].value = MORE;
  }
}
