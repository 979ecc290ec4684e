import { Disposable, languages, Location, Position, Uri, workspace, type InlayHint } from 'vscode';
import type { OutdatedNote, Place } from '../../server/src/lsp/customProtocol';
import type { ArrivalNotes } from './arrivalNotes';
import { rangeOf } from './documents';

const SCHEME = 'hdl-locator-hint';

type Destination = [location: Place['location'], outdated?: OutdatedNote];

/**
 * Under a hint with a command, VS Code writes "Execute Command". Under one with a location it writes
 * "Go to Definition", and goes to the definition of what is there. So each hint gets an empty
 * document, whose definition is the Scala line.
 */
export function linkHints(hints: readonly InlayHint[]): void {
  for (const part of hints.flatMap(({ label }) => (typeof label === 'string' ? [] : label))) {
    if (!part.command) continue;
    const uri = Uri.from({
      scheme: SCHEME,
      path: '/hint',
      query: JSON.stringify(part.command.arguments),
    });
    part.location = new Location(uri, new Position(0, 0));
    part.command = undefined;
  }
}

export function serveHintLinks(notes: ArrivalNotes): Disposable {
  return Disposable.from(
    workspace.registerTextDocumentContentProvider(SCHEME, { provideTextDocumentContent: () => '' }),
    languages.registerDefinitionProvider(
      { scheme: SCHEME },
      {
        provideDefinition({ uri }) {
          const [at, outdated] = JSON.parse(uri.query) as Destination;
          if (outdated) notes.expect({ message: outdated.message, at, outdated });
          return new Location(Uri.parse(at.uri), rangeOf(at.range));
        },
      },
    ),
  );
}
