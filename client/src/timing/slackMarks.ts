import {
  Disposable,
  OverviewRulerLane,
  Range,
  ThemeColor,
  Uri,
  window,
  type TextEditor,
} from 'vscode';
import { describeSlack } from '../../../server/src/queries/timing/timingText';
import { groupBy, uniqueBy } from '../../../server/src/support/collections';
import type { OpenReport } from './openReport';

/** Puts its worst slack after the line of each register that fails. */
export function showSlackMarks(report: OpenReport): Disposable {
  const color = new ThemeColor('errorForeground');
  const type = window.createTextEditorDecorationType({
    after: { color, fontStyle: 'italic', margin: '0 0 0 2em' },
    overviewRulerColor: color,
    overviewRulerLane: OverviewRulerLane.Right,
  });
  const paint = (editor: TextEditor): void => {
    const { document } = editor;
    const failures = report.rows.flatMap((row) =>
      row.isViolated
        ? row.steps[row.steps.length - 1].target.places.map((place) => ({ row, place }))
        : [],
    );
    const own = failures.filter(
      ({ place }) => Uri.parse(place.location.uri).toString() === document.uri.toString(),
    );
    const marks = [...groupBy(own, ({ place }) => place.location.range.start.line)].map(
      ([line, onLine]) => {
        const { end } = document.lineAt(Math.min(line, document.lineCount - 1)).range;
        // The rows come worst first.
        const contentText = uniqueBy(onLine, ({ row }) => row.check)
          .map(
            ({ row, place }) => `${row.check} slack ${describeSlack(row)}${place.doubt ? '?' : ''}`,
          )
          .join(', ');
        return { range: new Range(end, end), renderOptions: { after: { contentText } } };
      },
    );
    editor.setDecorations(type, marks);
  };
  const paintAll = (): void => window.visibleTextEditors.forEach(paint);
  return Disposable.from(
    type,
    report.onDidChange(paintAll),
    window.onDidChangeVisibleTextEditors(paintAll),
  );
}
