import { Range } from 'vscode-languageserver';
import { URI } from 'vscode-uri';
import type { PlacedModule } from '../index/generatedFile';
import { allModules, modulesByClass } from '../queries/hardware';
import { count, printable } from '../support/wording';
import type { DocumentLine } from './customProtocol';
import { parseLibraryUri } from './libraryUris';
import { nothingGenerated } from '../queries/nothingGenerated';
import { locationsIn } from './locations';
import { inModuleView, moduleUri, moduleViewOf, parseModuleUri } from './moduleViews';
import { displayPath, partialNote } from './places';
import type { Session } from './session';

/** The list of modules, and the text of the read-only documents. */
export function serveModules(session: Session): void {
  const { workspace } = session;

  session.onRequest('hdlLocator/modules', async (scope) => {
    const modules = await modulesIn(session, scope);
    const places = modules.map(({ file, name, first, last }) => {
      const { uri, line } = inModuleView(file, first);
      const alone = { uri, range: Range.create(line, 0, line, 0) };
      return {
        // A class's lens leads into the file itself, which may be open already.
        location:
          scope.line === undefined
            ? alone
            : locationsIn(session, file)(first, { start: 0, end: 0 }),
        label: printable(`${displayPath(session, file.path)}:${first + 1}`),
        text: printable(name),
        description: count(last - first + 1, 'line'),
      };
    });
    const message =
      partialNote(session) ??
      (places.length === 0
        ? (nothingGenerated(workspace) ?? 'No generated module was found.')
        : undefined);
    return { places, isClear: scope.line !== undefined && places.length === 1, message };
  });

  session.onRequest('hdlLocator/content', async ({ uri }) => {
    const address = parseModuleUri(uri);
    if (!address) {
      const { jarPath, name } = parseLibraryUri(URI.parse(uri));
      return { text: await workspace.libraries.textOf(jarPath, name), firstLine: 0, parts: [uri] };
    }
    const file = await workspace.generated.get(address.path);
    const { first, last, parts } = moduleViewOf(file, address);
    const lines: string[] = [];
    for (let line = first; line <= last; line++) lines.push(file.line(line));
    const uris = Array.from({ length: parts }, (_, part) => moduleUri({ ...address, part }));
    return { text: lines.join('\n'), firstLine: first, parts: uris };
  });
}

async function modulesIn(
  session: Session,
  { uri, line }: Partial<DocumentLine>,
): Promise<readonly PlacedModule[]> {
  if (uri !== undefined && line === undefined) {
    const { file } = await session.viewOf(uri);
    return file.modules().map((module) => ({ ...module, file }));
  }
  await session.indexed();
  if (uri === undefined || line === undefined) return allModules(session.workspace);
  return (await modulesByClass(session.workspace, session.pathOf(uri))).get(line) ?? [];
}
