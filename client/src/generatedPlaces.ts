import type { CancellationToken } from 'vscode';
import type { DocumentLines, Relation, Haste, Places } from '../../server/src/lsp/customProtocol';
import { languageOf } from '../../server/src/locators/fileKinds';
import type { Server } from './server';

const DOUBT = 'This may come from another line: it is a guess, or the Scala has changed since.';
const TITLES: Record<Relation, string> = {
  made: 'made by this line',
  related: 'related lines',
  library: "in the library's module",
  temporary: 'temporaries',
  random: 'random start values',
};
const ORDER = Object.keys(TITLES);

/** The generated lines that came from some lines of a source. */
export async function generatedPlaces(
  server: Server,
  sourceLines: DocumentLines & Haste,
  token?: CancellationToken,
): Promise<Places> {
  const { groups, isClear, message } = await server.request(
    'hdlLocator/generated',
    sourceLines,
    token,
  );
  const ranked = groups.flatMap(({ uri, path, module, firstLine, lines, relations }) =>
    lines.map(([line, character, text, isDeclaration, isDoubtful], at) => {
      const [relation, isFirrtl] = [relations[at], languageOf(path) === 'firrtl'];
      const start = { line: line - firstLine, character };
      const place = {
        location: { uri, range: { start, end: start } },
        label: `${path}:${line + 1}`,
        text,
        description: isDeclaration ? 'declaration' : '',
        doubt: isDoubtful ? DOUBT : undefined,
        group: {
          key: `${relation} ${module} ${path}`,
          title: `${module}${isFirrtl ? ' in FIRRTL' : ''}: ${TITLES[relation]}`,
        },
      };
      return { place, rank: Number(isFirrtl) * ORDER.length + ORDER.indexOf(relation) };
    }),
  );
  return {
    places: ranked.sort((a, b) => a.rank - b.rank).map(({ place }) => place),
    message,
    isClear,
  };
}
