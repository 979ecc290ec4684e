import { completeSignal } from '../queries/signals/completion';
import { findSignal } from '../queries/signals/signal';
import { signalPathsOf } from '../queries/signals/signalPaths';
import { bestOf } from '../queries/sourceOf';
import { uniqueBy } from '../support/collections';
import { printable } from '../support/wording';
import { generatedPlace, partialNote, sourcePlaces } from './places';
import type { Session } from './session';

export function serveSignals(session: Session): void {
  session.workspace.tables.needsNames = true;

  session.onRequest('hdlLocator/signal', async ({ name: printed, group: only }) => {
    await session.indexed();
    const { signals, message, suggestions, unknown, isProvisional } = await findSignal(
      session.workspace,
      printed,
      { only, isHurried: true },
    );
    const places = signals.flatMap(({ key, name, module, lines, doubt }) => {
      const group = { key, title: printable(`${module.name}.${name}`) };
      const found = lines.flatMap(({ kind, file, line, source }) => {
        const inSource = sourcePlaces(session, source, bestOf(source)).places;
        const generated = generatedPlace(session, file, line);
        const description = `${kind === 'driver' ? 'drives it' : 'declares it'} at ${generated.label}`;
        return (inSource.length > 0 ? inSource : [generated]).map((place) => ({
          ...place,
          description,
          doubt: doubt ? printable(doubt) : place.doubt,
          group,
        }));
      });
      return uniqueBy(found, ({ location }) => `${location.range.start.line} ${location.uri}`);
    });
    const isClear = places.length === 1 && !places[0].doubt;
    return {
      places,
      isClear,
      suggestions,
      unknown,
      isProvisional,
      message: [message, partialNote(session)].filter(Boolean).join(' ') || undefined,
    };
  });

  // A keystroke must not wait for a look at the disk.
  session.onRequest('hdlLocator/completeSignal', async ({ text }) => {
    await session.configured;
    await session.workspace.index.ready();
    return completeSignal(session.workspace, text);
  });

  session.onRequest('hdlLocator/signalPaths', async ({ uri, first, last }) => {
    await session.indexed();
    return signalPathsOf(session.workspace, session.pathOf(uri), { first, last });
  });
}
