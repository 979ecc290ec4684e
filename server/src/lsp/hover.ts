import { isScala } from '../locators/fileKinds';
import { bestOf, carryOn } from '../queries/sourceOf';
import { underCursor } from './cursor';
import { HoverWriter, MOST_CANDIDATES } from './hoverWriter';
import type { Session } from './session';
import { valueHover } from './valueHints';
import { openWaves } from './waveView';

export function serveHover(session: Session): void {
  session.connection.onHover((params) =>
    session.quietly(async () => {
      const { uri } = params.textDocument;
      const wave = openWaves.get(session);
      if (wave && isScala(session.pathOf(uri)))
        return valueHover(session, wave, { uri, ...params.position });
      const found = await underCursor(session, params);
      if (!found) return null;
      const hover = new HoverWriter(session);
      if ('entry' in found) {
        hover.entry(found.entry);
        const carried = await carryOn(session.workspace, found.entry, [], true);
        for (const origin of bestOf({ origins: carried }).slice(0, MOST_CANDIDATES))
          hover.carriedOn(origin);
      } else {
        hover.list(found.source, found.total);
      }
      return { range: found.range, contents: hover.markdown.content };
    }),
  );
}
