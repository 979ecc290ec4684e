import { posix } from 'node:path';
import {
  languages,
  type TabGroup,
  type ViewColumn,
  Range,
  TabInputText,
  window,
  type TextDocument,
  type TextEditor,
  type Uri,
} from 'vscode';
import type { Place } from '../../server/src/lsp/customProtocol';
import { HDL_DOCUMENTS, SCALA_DOCUMENTS } from '../../server/src/lsp/documentKinds';
import { isScala, languageOf } from '../../server/src/locators/fileKinds';
import { LIBRARY_SCHEME, MODULE_SCHEME } from '../../server/src/lsp/customProtocol';

const OWN_SCHEMES = ['file', 'untitled', LIBRARY_SCHEME, MODULE_SCHEME];

export function isHdl(document: TextDocument): boolean {
  return languages.match(HDL_DOCUMENTS, document) > 0;
}

export function isScalaDocument(document: TextDocument): boolean {
  return languages.match(SCALA_DOCUMENTS, document) > 0;
}

/** An HDL file in the active tab that VS Code hides from extensions because of its size. */
export function hugeFileInActiveTab(): Uri | undefined {
  const input = window.tabGroups.activeTabGroup.activeTab?.input;
  if (!(input instanceof TabInputText) || !languageOf(input.uri.path)) return undefined;
  const isVisible = window.visibleTextEditors.some(
    ({ document }) => document.uri.toString() === input.uri.toString(),
  );
  return isVisible ? undefined : input.uri;
}

export function rangeOf({ start, end }: Place['location']['range']): Range {
  return new Range(start.line, start.character, end.line, end.character);
}

/** A selection that ends at the start of a line does not take that line in. */
export function selectedLines({ selection: { start, end } }: TextEditor): {
  first: number;
  last: number;
} {
  return {
    first: start.line,
    last: end.character === 0 && end.line > start.line ? end.line - 1 : end.line,
  };
}

export function visibleLines(
  { visibleRanges, document }: TextEditor,
  margin: number,
): { first: number; last: number }[] {
  return visibleRanges.map(({ start, end }) => ({
    first: Math.max(0, start.line - margin),
    last: Math.min(document.lineCount - 1, end.line + margin),
  }));
}

export function columnHolding(uri: Uri): ViewColumn | undefined {
  const { activeTabGroup, all } = window.tabGroups;
  const holds = ({ tabs }: TabGroup): boolean =>
    tabs.some(
      ({ input }) => input instanceof TabInputText && input.uri.toString() === uri.toString(),
    );
  return [activeTabGroup, ...all].find(holds)?.viewColumn;
}

/** Why a command has no answer in a document, if that only shows a file as it was or is elsewhere. */
export function whyNotOnDisk({ uri }: TextDocument): string | undefined {
  if (OWN_SCHEMES.includes(uri.scheme) || !(languageOf(uri.path) || isScala(uri.path)))
    return undefined;
  const name = posix.basename(uri.path);
  return uri.scheme === 'git'
    ? `Jump from the file on disk: this side is git's ${name}.`
    : `Jump from the file on disk: this is only a view of ${name}.`;
}
