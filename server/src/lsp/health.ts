import { healthOf } from '../queries/health';
import { describePath, describeUnlocated, summarize } from '../queries/healthText';
import { unlocatedAmong } from '../queries/unlocated';
import { printable } from '../support/wording';
import { displayPath, partialNote } from './places';
import type { Session } from './session';

export function serveHealth(session: Session): void {
  const { workspace } = session;
  session.onRequest('hdlLocator/health', async () => {
    await session.indexed();
    const health = await healthOf(workspace, workspace.index.files());
    const display = (path: string): string => displayPath(session, path);
    const notes = [
      partialNote(session) ?? [],
      workspace.index
        .unreadable()
        .map(({ path, failure }) => `Cannot read ${display(path)}: ${failure}.`),
      [...workspace.libraries.messages],
      workspace.choices.map(
        ({ written, target }) => `You picked ${display(target)} for ${written}.`,
      ),
    ].flat();
    const sections = [
      [summarize(health)],
      notes.map(printable),
      describeUnlocated(await unlocatedAmong(workspace, workspace.index.files()), display),
      ...health.paths.map((path) => describePath(path, display)),
    ];
    return `${sections
      .filter((lines) => lines.length > 0)
      .map((lines) => lines.join('\n'))
      .join('\n\n')}\n`;
  });
}
