import { basename } from 'node:path';
import { endOfCode } from '../hdl/lines';
import { lineNotes, type LineNote } from '../queries/lineNotes';
import { sourceOfLineOrCell } from '../queries/signals/flipFlops';
import { sourceOf } from '../queries/sourceOf';
import { breathe } from '../support/pacing';
import { count, printable } from '../support/wording';
import type { InlineSource, Place } from './customProtocol';
import { showsHints } from './inlayHints';
import { rangeOn } from './locations';
import { excerpt, sourcePlaces } from './places';
import type { Session } from './session';

const MOST_INLINE_LINES = 400;

/** Where generated lines came from: the jump, the inline text, and other tools' diagnostics. */
export function serveFromGenerated(session: Session): void {
  const { workspace } = session;

  session.onRequest('hdlLocator/source', async ({ uri, line }) => {
    await session.ready();
    const { file, firstLine } = await session.viewOf(uri);
    return sourcePlaces(session, await sourceOfLineOrCell(workspace, file, firstLine + line));
  });

  session.onRequest('hdlLocator/inline', async ({ uri, first, last }) => {
    await session.ready();
    const { file, firstLine } = await session.viewOf(uri);
    const lines = {
      first: firstLine + first,
      last: firstLine + Math.min(last, first + MOST_INLINE_LINES),
    };
    return (await lineNotes(workspace, file, lines)).map((note): InlineSource => {
      const { locators, opening, end } = file.parse(note.line);
      const character = endOfCode(file.line(note.line));
      const comment =
        locators.length > 0 ? { start: opening.start, end } : { start: character, end: character };
      const line = note.line - firstLine;
      return {
        comment: rangeOn(line, comment),
        after: { line, character },
        text: inlineText(session, note),
      };
    });
  });

  session.onRequest('hdlLocator/bestSources', async ({ uri, lines }) => {
    await session.ready();
    const { file, firstLine } = await session.viewOf(uri);
    const places: (Place | null)[] = [];
    for (const line of lines) {
      const source = await sourceOf(workspace, file, firstLine + line);
      const best = source.origins
        .slice(0, 1)
        .filter(({ resolution, role }) => resolution.status === 'found' && role !== 'generated');
      places.push(sourcePlaces(session, source, best).places[0] ?? null);
      await breathe();
    }
    return places;
  });
}

function inlineText(
  session: Session,
  { source, best: [best, ...rivals], isInferred, isRepeat }: LineNote,
): string {
  if (!best || isRepeat) return '';
  const {
    status,
    freshness,
    targets: [target],
  } = best.resolution;
  const text = excerpt(target.source.text.line(target.line));
  // The hint beside it names the place.
  if (isInferred && showsHints(session)) return text;
  const doubts = [
    status === 'ambiguous' && 'one of several files',
    freshness === 'stale' && 'changed since',
    source.doubt && 'a guess',
    rivals.length > 0 && `and ${count(rivals.length, 'other')}`,
  ];
  const place = [`${basename(target.source.path)}:${target.line + 1}`, doubts.find(Boolean)];
  return `${text}  (${printable(place.filter(Boolean).join(', '))})`;
}
