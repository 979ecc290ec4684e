import { basename } from 'node:path';
import { uniqueBy } from '../support/collections';
import { underCursor } from './cursor';
import { targetLocation } from './locations';
import { MessageType, ShowMessageNotification, type Location } from 'vscode-languageserver';
import { isInLibrary, type Origin } from '../queries/origin';
import { sourceOf } from '../queries/sourceOf';
import { printable } from '../support/wording';
import { outdatedNote, sourcePlaces } from './places';
import type { Session } from './session';

export function serveDefinition(session: Session): void {
  session.connection.onDefinition((params) =>
    session.quietly(async () => {
      const found = await underCursor(session, params);
      if (!found) return null;
      const origins =
        'entry' in found
          ? [found.entry]
          : found.source.origins.filter(
              ({ via, rank }, _, [best]) =>
                (via !== 'name' && via !== 'firrtl') || rank === best.rank,
            );
      const targets = uniqueBy(
        origins.flatMap(({ resolution }) => resolution.targets),
        ({ source, line, character }) => `${line} ${character} ${source.id}`,
      );
      if (targets.length === 0) {
        await explainDeadEnd(
          session,
          { uri: params.textDocument.uri, range: found.range },
          origins[0],
        );
        return null;
      }
      const stale = targets.find(({ freshness }) => freshness === 'stale');
      if (stale)
        session.notify('hdlLocator/notice', {
          message: `${basename(stale.source.path)}: ${stale.note}`,
          at: targetLocation(session, stale),
          outdated: outdatedNote(stale),
        });

      const locations = targets.map((target) => targetLocation(session, target));
      if (!session.capabilities.textDocument?.definition?.linkSupport) return locations;
      return locations.map(({ uri, range }) => ({
        originSelectionRange: found.range,
        targetUri: uri,
        targetRange: range,
        targetSelectionRange: range,
      }));
    }),
  );
}

/** A click that leads nowhere must say why. */
async function explainDeadEnd(session: Session, at: Location, origin?: Origin): Promise<void> {
  const { kind, reason, fix, command } = origin?.resolution.problem ?? {};
  if (!origin || !reason) return;
  const source =
    kind === 'library' ? await sourceOf(session.workspace, origin.file, origin.line) : undefined;
  const own = source?.origins.filter(
    (one) => one.resolution.status === 'found' && !isInLibrary(one),
  );
  const [ownPlace] = source ? sourcePlaces(session, source, own).places : [];
  const parts = [reason, ownPlace && `Your own line is ${ownPlace.label}.`, fix, command];
  const message = printable(parts.filter(Boolean).join(' '));
  if (session.extension) session.notify('hdlLocator/notice', { message, at, command, ownPlace });
  else
    session.inBackground(
      session.connection.sendNotification(ShowMessageNotification.type, {
        type: MessageType.Info,
        message,
      }),
    );
}
