import type { CancellationToken } from 'vscode';
import type { DocumentLines, Haste, Places } from '../../server/src/lsp/customProtocol';
import type { Server } from './server';

const DOUBT = 'The locator is stale or ambiguous, so this may be from another line.';

/** The generated lines that came from some lines of a source. */
export async function generatedPlaces(
  server: Server,
  sourceLines: DocumentLines & Haste,
  token?: CancellationToken,
): Promise<Places> {
  const { groups, message } = await server.request('hdlLocator/generated', sourceLines, token);
  const places = groups.flatMap(({ uri, path, module, firstLine, lines }) => {
    const group = { key: `${module} ${path}`, title: module };
    return lines.map(([line, character, text, isDeclaration, isDoubtful]) => {
      const start = { line: line - firstLine, character };
      return {
        location: { uri, range: { start, end: start } },
        label: `${path}:${line + 1}`,
        text,
        description: isDeclaration ? 'declaration' : '',
        doubt: isDoubtful ? DOUBT : undefined,
        group,
      };
    });
  });
  return { places, message, isClear: places.length === 1 && !places[0].doubt };
}
