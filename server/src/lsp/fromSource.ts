import { Range, type CodeLens } from 'vscode-languageserver';
import type { PlacedModule } from '../index/generatedFile';
import { FATE_NOTES, fatesOf, whyNotInVerilog } from '../queries/fates';
import { generatedFrom, linesInOrder } from '../queries/generatedFrom';
import { modulesByClass } from '../queries/hardware';
import {
  onlyStatement,
  statementsAmong,
  type GeneratedStatement,
} from '../queries/generatedStatements';
import { nothingGenerated } from '../queries/nothingGenerated';
import { obstaclesFor } from '../queries/linkedLines';
import { getOrCreate } from '../support/collections';
import { count, formatNumber, printable } from '../support/wording';
import type { GeneratedGroup } from './customProtocol';
import { withLinkingProgress } from './linkingProgress';
import { locationsIn } from './locations';
import { displayPath, excerpt, partialNote } from './places';
import { asProtocolError, type Session } from './session';

const MOST_LINES = 20_000;
const LINE_START = { start: 0, end: 0 };

/** What a source became: the jump, references, code lenses and gutter marks. */
export function serveFromSource(session: Session): void {
  const { connection, workspace } = session;

  session.onRequest('hdlLocator/generated', async ({ uri, first, last, isQuick }, cancellation) => {
    await session.indexed();
    const path = session.pathOf(uri);
    const lines = { first, last };
    const [files, ...notes] = await withLinkingProgress(
      session,
      path,
      { isQuick, cancellation },
      async (patience) => {
        const found = await generatedFrom(workspace, path, lines, patience);
        const fate = await whyNotInVerilog(workspace, path, lines, found, patience);
        return [found, fate, ...(await obstaclesFor(workspace, path, lines, patience))] as const;
      },
    );
    const total = files.reduce((sum, found) => sum + found.lines.size, 0);
    const statements = statementsAmong(files, MOST_LINES);
    const message = [
      total === 0 &&
        !isQuick &&
        (nothingGenerated(workspace) ??
          `No generated line comes from ${first === last ? 'this line' : 'these lines'}.`),
      total > MOST_LINES &&
        `These are the first ${formatNumber(MOST_LINES)} of ${count(total, 'line')}.`,
      ...notes,
      partialNote(session),
    ];
    return {
      groups: groupsOf(session, statements),
      isClear: onlyStatement(statements) !== undefined,
      message: message.filter(Boolean).join(' ') || undefined,
    };
  });

  connection.onReferences(async ({ textDocument: { uri }, position: { line } }, cancellation) => {
    await session.configured;
    if (session.switches.references === false || session.isGenerated(uri)) return null;
    await session.indexed();
    const path = session.pathOf(uri);
    const files = await withLinkingProgress(session, path, { cancellation }, (patience) =>
      generatedFrom(workspace, path, { first: line, last: line }, patience),
    ).catch(asProtocolError);
    const partial = partialNote(session);
    if (partial) connection.window.showWarningMessage(partial);
    return files.flatMap((found) => {
      const locate = locationsIn(session, found.file);
      return linesInOrder(found).map((at) => locate(at, LINE_START));
    });
  });

  session.onRequest('hdlLocator/marks', async ({ uri, isQuick }, token) => {
    const path = session.pathOf(uri);
    const cancellation = session.whileOpen(path, token);
    await session.indexed();
    const fates = await withLinkingProgress(session, path, { isQuick, cancellation }, (patience) =>
      fatesOf(workspace, path, patience),
    );
    // With files left out, a line's absence from the Verilog proves nothing.
    const sure = [...fates].filter(([, fate]) => fate === 'hardware' || !workspace.index.partial);
    return sure.map(([line, fate]) => ({
      line,
      fate,
      note: fate === 'hardware' ? undefined : FATE_NOTES[fate],
    }));
  });

  connection.onCodeLens(async ({ textDocument: { uri } }) => {
    await session.configured;
    if (session.switches.codeLens === false || session.isGenerated(uri)) return null;
    await session.indexed();
    const modules = await modulesByClass(workspace, session.pathOf(uri));
    return [...modules].map(([line, became]) => lensOf(session, uri, line, became));
  });
  session.onChange(() => {
    const canRefresh = session.capabilities.workspace?.codeLens?.refreshSupport;
    if (canRefresh) session.inBackground(connection.sendRequest('workspace/codeLens/refresh'));
  });
}

function groupsOf(session: Session, statements: readonly GeneratedStatement[]): GeneratedGroup[] {
  const groups = new Map<string, GeneratedGroup>();
  for (const {
    found,
    line,
    character,
    text,
    module = '',
    relation,
    isDeclaration,
    isDoubtful,
  } of statements) {
    const { uri, range } = locationsIn(session, found.file)(line, LINE_START);
    const group = getOrCreate(groups, `${module} ${uri}`, (): GeneratedGroup => {
      const path = printable(displayPath(session, found.file.path));
      return { uri, path, module, firstLine: line - range.start.line, lines: [], relations: [] };
    });
    group.lines.push([line, character, excerpt(text), isDeclaration ? 1 : 0, isDoubtful ? 1 : 0]);
    group.relations.push(relation);
  }
  return [...groups.values()];
}

function lensOf(
  session: Session,
  uri: string,
  line: number,
  modules: readonly PlacedModule[],
): CodeLens {
  const lines = modules.reduce((sum, { first, last }) => sum + last - first + 1, 0);
  const title = `${count(modules.length, 'module')}, ${count(lines, 'line')}${partialNote(session) ? ' (partial)' : ''}`;
  const command = session.extension ? 'hdlLocator.openModule' : '';
  return {
    range: Range.create(line, 0, line, 0),
    command: { title, command, arguments: [{ uri, line }] },
  };
}
