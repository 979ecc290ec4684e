import { basename } from 'node:path';
import {
  commands,
  Disposable,
  ThemeColor,
  ThemeIcon,
  TreeItem,
  TreeItemCollapsibleState,
  window,
} from 'vscode';
import type { Places, TimingEntry, TimingStep } from '../../../server/src/lsp/customProtocol';
import { describeSlack } from '../../../server/src/queries/timing/timingText';
import { count } from '../../../server/src/support/wording';
import { plain, showAnswer } from '../messages';
import type { Navigator } from '../navigator';
import type { OpenReport } from './openReport';

type Node = { readonly id: string } & (
  { readonly row: TimingEntry } | { readonly step: TimingStep }
);

const ICONS: Record<TimingStep['kind'], string> = {
  start: 'debug-start',
  logic: 'ellipsis',
  stop: 'circle-small',
  end: 'debug-stop',
};

/** A row for each group of paths, which leads to its end and opens to show its way. */
export function showTimingTree(report: OpenReport, navigator: Navigator): Disposable {
  const view = window.createTreeView<Node>('hdlLocator.timing', {
    showCollapseAll: true,
    treeDataProvider: {
      onDidChangeTreeData: report.onDidChange,
      getChildren: (node) =>
        node === undefined
          ? report.rows.map((row) => ({ row, id: `${row.line}` }))
          : 'row' in node
            ? node.row.steps.map((step, at) => ({ step, id: `${node.id} ${at}` }))
            : [],
      getTreeItem: (node) =>
        Object.assign('row' in node ? rowItem(node.row) : stepItem(node.step), { id: node.id }),
    },
  });
  return Disposable.from(
    view,
    commands.registerCommand('hdlLocator.goToTimingStep', (target: Places) =>
      navigator.go(target, 'Jump to Source').catch((error: Error) => showAnswer(error.message)),
    ),
    report.onDidChange(() => {
      view.description = report.question && basename(report.question.report);
      view.message = report.message && plain(report.message);
    }),
  );
}

function rowItem(row: TimingEntry): TreeItem {
  const { check, slack, isViolated, paths, steps } = row;
  const [start, end] = [steps[0], steps[steps.length - 1]];
  const item = new TreeItem(
    `${describeSlack(row)}  ${plain(end.label)}`,
    TreeItemCollapsibleState.Collapsed,
  );
  item.description = plain(`from ${start.label} · ${check}, ${count(paths, 'path')}`);
  item.tooltip = [start, end]
    .map(({ label, description }) => `${label}: ${description}`)
    .join('\n');
  item.iconPath = isViolated
    ? new ThemeIcon('error', new ThemeColor('errorForeground'))
    : new ThemeIcon(slack === null ? 'circle-slash' : 'pass');
  item.command = jumpTo(end.target);
  return item;
}

function stepItem({ kind, label, description, target }: TimingStep): TreeItem {
  const item = new TreeItem(plain(label));
  const doubt = target.places[0]?.doubt;
  item.description = plain(description);
  item.tooltip = [label, description, doubt ?? (target.places.length > 0 && target.message)]
    .filter(Boolean)
    .join('\n');
  item.iconPath = new ThemeIcon(doubt ? 'warning' : ICONS[kind]);
  if (kind !== 'logic') item.command = jumpTo(target);
  return item;
}

function jumpTo(target: Places): TreeItem['command'] {
  return { title: 'Jump to Source', command: 'hdlLocator.goToTimingStep', arguments: [target] };
}
