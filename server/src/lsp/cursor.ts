import type { Range, TextDocumentPositionParams } from 'vscode-languageserver';
import { mentionAt } from '../locators/mentions';
import type { Locator, Span } from '../locators/parseLine';
import { originOf, type Origin } from '../queries/origin';
import { sourceOfLineOrCell } from '../queries/signals/flipFlops';
import type { LineSource } from '../queries/sourceOf';
import { rangeOn } from './locations';
import type { Session } from './session';

export type UnderCursor =
  | { readonly range: Range; readonly entry: Origin }
  | { readonly range: Range; readonly source: LineSource; readonly total: number };

/** The entry at a position, or on the opening all of them. The line's code is not ours to answer. */
export async function underCursor(
  session: Session,
  { textDocument: { uri }, position }: TextDocumentPositionParams,
): Promise<UnderCursor | null> {
  if (!session.isGenerated(uri)) return null;
  const { workspace } = session;
  const { file, firstLine } = await session.viewOf(uri);
  const line = firstLine + position.line;
  const { character } = position;
  const { entries, locators, opening } = file.parse(line);
  const holds = ({ start, end }: Span): boolean => start <= character && character < end;
  if (holds(opening)) {
    await session.ready();
    return {
      range: rangeOn(position.line, opening),
      source: await sourceOfLineOrCell(workspace, file, line),
      total: locators.length,
    };
  }
  const locator: Locator | undefined =
    entries.find(holds) ??
    entries.find(({ end }) => end === character) ??
    mentionAt(file.line(line), character, file.language);
  if (!locator) return null;
  await session.configured;
  await workspace.refreshLocators();
  return {
    range: rangeOn(position.line, locator),
    entry: await originOf(workspace, file, line, locator),
  };
}
