import { sourcesOfReported } from '../queries/logSources';
import { looseOrigins } from '../queries/looseLocators';
import { ReportedFiles } from '../queries/reportedFiles';
import { logPositionsIn } from '../reports/logPositions';
import { namedInLog } from '../queries/namesInLogs';
import { claimIn } from '../reports/logClaims';
import type { Places, TextLink } from './customProtocol';
import { displayPath, sourcePlaces } from './places';
import type { Session } from './session';

const LONGEST_TEXT = 8192;

/** The links in a line of a terminal. */
export function serveTextLinks(session: Session): void {
  const { workspace } = session;
  session.onRequest('hdlLocator/links', async ({ text: whole, folder }) => {
    await session.ready();
    const text = whole.slice(0, LONGEST_TEXT);
    const folders = [...(folder === undefined ? [] : [folder]), ...workspace.roots, process.cwd()];
    const links: TextLink[] = [];
    for (const origin of await looseOrigins(workspace, text, folders[0])) {
      const target = sourcePlaces(session, {
        basis: 'line',
        origins: [{ ...origin, role: 'statement', rank: 0 }],
      });
      links.push({ start: origin.locator.start, end: origin.locator.end, target });
    }

    /** These lead nowhere, and say that the log is of another build. */
    const refusals = new Set<Places>();
    const files = new ReportedFiles(workspace, folders);
    for (const { start, end, ...position } of logPositionsIn(text)) {
      if (links.some((link) => link.start < end && start < link.end)) continue;
      const answers = (await sourcesOfReported(workspace, files, position, claimIn(text))).map(
        ({ generatedPath, source }) => ({
          ...sourcePlaces(session, source),
          group: { key: generatedPath, title: displayPath(session, generatedPath) },
        }),
      );
      const places = answers.flatMap(({ places: own, group }) =>
        own.map((place) => ({ ...place, group })),
      );
      if (answers.length === 1 && places.length === 0 && claimIn(text)) refusals.add(answers[0]);
      links.push({
        start,
        end,
        target: answers.length === 1 ? answers[0] : { places, isClear: false },
      });
    }
    const named = await namedInLog(workspace, text, folders[0]);
    if (
      named?.source.origins.length &&
      !links.some((link) => link.start < named.end && named.start < link.end)
    )
      links.push({
        start: named.start,
        end: named.end,
        target: sourcePlaces(session, named.source),
      });
    return links.filter(({ target }) => target.places.length > 0 || refusals.has(target));
  });
}
