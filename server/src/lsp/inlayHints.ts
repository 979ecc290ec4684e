import { basename } from 'node:path';
import type { InlayHint, InlayHintLabelPart } from 'vscode-languageserver';
import { endOfCode } from '../hdl/lines';
import { linkingOf } from '../links/modules/recognising';
import { lineNotes, type LineNote } from '../queries/lineNotes';
import { printable } from '../support/wording';
import { HoverWriter } from './hoverWriter';
import { targetLocation } from './locations';
import type { Session } from './session';

/** An editor asks for a screen and its surroundings; one that asks for a whole file gets its start. */
const MOST_LINES = 5000;
const MOST_PARTS = 3;

export function showsHints({ switches }: Session): boolean {
  return switches.inlayHints !== false;
}

/** After the code of each line whose comment lacks the best answer. */
export function serveInlayHints(session: Session): void {
  const { connection, workspace } = session;
  connection.languages.inlayHint.on(({ textDocument: { uri }, range: { start, end } }, token) =>
    session.quietly(async () => {
      await session.configured;
      if (!showsHints(session) || !session.isGenerated(uri)) return null;
      await session.ready();
      const { file, firstLine } = await session.viewOf(uri);
      if (!linkingOf(file)) return [];
      const first = firstLine + start.line;
      const last = Math.min(firstLine + end.line, first + MOST_LINES);
      const notes = await lineNotes(workspace, file, { first, last }, token);
      return notes
        .filter(({ isInferred }) => isInferred)
        .map((note): InlayHint => ({
          position: { line: note.line - firstLine, character: endOfCode(file.line(note.line)) },
          label: labelOf(session, note),
          paddingLeft: true,
        }));
    }),
  );
  session.onChange(() => {
    const canRefresh = session.capabilities.workspace?.inlayHint?.refreshSupport;
    if (canRefresh) session.inBackground(connection.languages.inlayHint.refresh());
  });
}

/** `Core.scala:35`, or `Core.scala:35, :41` where several statements fit. */
function labelOf(session: Session, { source, best }: LineNote): InlayHintLabelPart[] {
  const parts = best.slice(0, MOST_PARTS).flatMap((origin, at): InlayHintLabelPart[] => {
    const {
      status,
      freshness,
      targets: [target],
    } = origin.resolution;
    const isSameFile = best[at - 1]?.resolution.targets[0].source === target.source;
    const isDoubtful = status !== 'found' || freshness === 'stale' || source.doubt !== undefined;
    const name = isSameFile ? '' : printable(basename(target.source.path));
    const location = targetLocation(session, target);
    // VS Code takes a `location` for a symbol, and goes to that symbol's definition.
    const command = {
      title: 'Jump to Source',
      command: 'hdlLocator.openLocation',
      arguments: [location],
    };
    const part = {
      value: `${name}:${target.line + 1}${isDoubtful ? '?' : ''}`,
      tooltip: new HoverWriter(session).inferred(source, origin).content,
      ...(status !== 'found' ? {} : session.extension ? { command } : { location }),
    };
    return at === 0 ? [part] : [{ value: ', ' }, part];
  });
  if (best.length <= MOST_PARTS) return parts;
  const all = new HoverWriter(session).list({ ...source, origins: best }).content;
  return [...parts, { value: ` +${best.length - MOST_PARTS}`, tooltip: all }];
}
