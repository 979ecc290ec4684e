import type { Location, Range } from 'vscode-languageserver';
import { GeneratedFile } from '../index/generatedFile';
import type { Span } from '../locators/parseLine';
import { tokenAt } from '../sources/fitting/columns';
import type { Target } from '../sources/placing/placement';
import { getOrCreate } from '../support/collections';
import { LARGEST_VISIBLE_BYTES } from './customProtocol';
import { libraryUri } from './libraryUris';
import { inModuleView } from './moduleViews';
import type { Session } from './session';

export function rangeOn(line: number, { start, end }: Span): Range {
  return { start: { line, character: start }, end: { line, character: end } };
}

/** Locates lines of a generated file: in one too large for VS Code, in the view of their module. */
export function locationsIn(
  session: Session,
  file: GeneratedFile,
): (line: number, span: Span) => Location {
  if (session.extension && !file.edits && file.size > LARGEST_VISIBLE_BYTES) {
    return (line, span) => {
      const shown = inModuleView(file, line);
      return { uri: shown.uri, range: rangeOn(shown.line, span) };
    };
  }
  const uri =
    session.openUris.get(file.path) ?? getOrCreate(uris, file, () => session.uriOf(file.path));
  return (line, span) => ({ uri, range: rangeOn(line, span) });
}

const uris = new WeakMap<GeneratedFile, string>();

export function targetLocation(session: Session, { source, line, character }: Target): Location {
  const span = {
    start: character,
    end: character + tokenAt(source.text.line(line), character).length,
  };
  const file = session.workspace.generated.known(source.path);
  if (file instanceof GeneratedFile) return locationsIn(session, file)(line, span);
  if (source.library && session.extension)
    return { uri: libraryUri(source.library), range: rangeOn(line, span) };
  session.workspace.libraries.extract(source);
  return { uri: session.uriOf(source.path), range: rangeOn(line, span) };
}
