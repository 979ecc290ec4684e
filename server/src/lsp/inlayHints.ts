import { basename } from 'node:path';
import type { InlayHint, InlayHintLabelPart } from 'vscode-languageserver';
import { endOfCode } from '../hdl/lines';
import { linkingOf } from '../links/modules/recognising';
import { lineNotes, type LineNote } from '../queries/lineNotes';
import { printable } from '../support/wording';
import { HoverWriter } from './hoverWriter';
import { targetLocation } from './locations';
import type { Source } from '../sources/texts/source';
import { outdatedNote } from './places';
import type { Session } from './session';
import { valueHints } from './valueHints';
import { openWaves } from './waveView';
import { isScala } from '../locators/fileKinds';

/** An editor asks for a screen and its surroundings; one that asks for a whole file gets its start. */
const MOST_LINES = 5000;
const MOST_PARTS = 3;
/** A file is named again after this many, so that each screen has its name. */
const LINES_IN_SIGHT = 30;

export function showsHints({ switches }: Session): boolean {
  return switches.inlayHints !== false;
}

/** After each statement whose comment lacks the best answer. */
export function serveInlayHints(session: Session): void {
  const { connection, workspace } = session;
  connection.languages.inlayHint.on(({ textDocument: { uri }, range: { start, end } }, token) =>
    session.quietly(async () => {
      await session.configured;
      const wave = openWaves.get(session);
      if (wave && isScala(session.pathOf(uri)))
        return valueHints(session, wave, uri, { start, end });
      if (!showsHints(session) || !session.isGenerated(uri)) return null;
      await session.ready();
      const { file, firstLine } = await session.viewOf(uri);
      if (!linkingOf(file)) return [];
      const first = firstLine + start.line;
      const last = Math.min(firstLine + end.line, first + MOST_LINES);
      const notes = await lineNotes(workspace, file, { first, last }, token);
      const shown = notes.filter(({ isInferred }) => isInferred);
      let namedOn = -Infinity;
      return shown.map((note, at): InlayHint => {
        const named = note.last - namedOn <= LINES_IN_SIGHT ? lastFileOf(shown[at - 1]) : undefined;
        if (named?.id !== note.best[0].resolution.targets[0].source.id) namedOn = note.last;
        return {
          position: { line: note.last - firstLine, character: endOfCode(file.line(note.last)) },
          label: labelOf(session, note, named),
          paddingLeft: true,
        };
      });
    }),
  );
  session.onChange(() => refreshHints(session));
}

export function refreshHints(session: Session): void {
  const canRefresh = session.capabilities.workspace?.inlayHint?.refreshSupport;
  if (canRefresh) session.inBackground(session.connection.languages.inlayHint.refresh());
}

function lastFileOf({ best }: LineNote): Source {
  return best[Math.min(best.length, MOST_PARTS) - 1].resolution.targets[0].source;
}

/** `Core.scala:35`, or `:35` where the hint above has named the file, or `:35, :41` where several statements fit. */
function labelOf(
  session: Session,
  { source, best }: LineNote,
  named?: Source,
): InlayHintLabelPart[] {
  const parts = best.slice(0, MOST_PARTS).flatMap((origin, at): InlayHintLabelPart[] => {
    const {
      status,
      freshness,
      targets: [target],
    } = origin.resolution;
    const isSameFile =
      (at === 0 ? named : best[at - 1].resolution.targets[0].source)?.id === target.source.id;
    const isDoubtful = status !== 'found' || freshness === 'stale' || source.doubt !== undefined;
    const name = isSameFile ? '' : printable(basename(target.source.path));
    const location = targetLocation(session, target);
    // VS Code takes a `location` for a symbol, and goes to that symbol's definition.
    const command = {
      title: 'Jump to Source',
      command: 'hdlLocator.openLocation',
      arguments: [location, ...(freshness === 'stale' ? [outdatedNote(target)] : [])],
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
