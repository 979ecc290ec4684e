import { basename } from 'node:path';
import { uniqueBy } from '../support/collections';
import { underCursor } from './cursor';
import { targetLocation } from './locations';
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
      if (targets.length === 0) return null;
      const stale = targets.find(({ freshness }) => freshness === 'stale');
      if (stale)
        session.notify('hdlLocator/notice', {
          message: `${basename(stale.source.path)}: ${stale.note}`,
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
