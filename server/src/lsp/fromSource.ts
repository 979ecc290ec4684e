import { Range, type CodeLens } from 'vscode-languageserver';
import { indentOf, withoutComment } from '../hdl/lines';
import type { PlacedModule } from '../index/generatedFile';
import { FATE_NOTES, fatesOf, whyNotInVerilog } from '../queries/fates';
import { describeLines, generatedFrom, linesInOrder } from '../queries/generatedFrom';
import { modulesByClass } from '../queries/hardware';
import type { FileLines } from '../queries/libraryLines';
import { obstaclesFor } from '../queries/linkedLines';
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
    let total = 0;
    const groups = files.flatMap((found) => {
      const room = MOST_LINES - total;
      total += found.lines.size;
      return room > 0 ? groupsOf(session, found, room) : [];
    });
    const message = [
      total === 0 &&
        !isQuick &&
        `No generated line comes from ${first === last ? 'this line' : 'these lines'}.`,
      total > MOST_LINES &&
        `These are the first ${formatNumber(MOST_LINES)} of ${count(total, 'line')}.`,
      ...notes,
      partialNote(session),
    ];
    return { groups, message: message.filter(Boolean).join(' ') || undefined };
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

function groupsOf(session: Session, found: FileLines, most: number): GeneratedGroup[] {
  const locate = locationsIn(session, found.file);
  const path = printable(displayPath(session, found.file.path));
  const groups: GeneratedGroup[] = [];
  for (const { line, text, module = '', isDeclaration, isDoubtful } of describeLines(found, most)) {
    const { uri, range } = locate(line, LINE_START);
    let group = groups.at(-1);
    if (group?.module !== module || group.uri !== uri) {
      groups.push((group = { uri, path, module, firstLine: line - range.start.line, lines: [] }));
    }
    group.lines.push([
      line,
      indentOf(text),
      excerpt(withoutComment(text)),
      isDeclaration ? 1 : 0,
      isDoubtful ? 1 : 0,
    ]);
  }
  return groups;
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
