import { healthOf } from '../queries/health';
import { describeHealth } from '../queries/healthText';
import { nothingGenerated } from '../queries/nothingGenerated';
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
    const absence = nothingGenerated(workspace);
    const unlocated = await unlocatedAmong(workspace, workspace.index.files());
    const sections = [
      ...(absence ? [[absence]] : describeHealth(health, unlocated, display)),
      notes.map(printable),
    ];
    return `${sections
      .filter((lines) => lines.length > 0)
      .map((lines) => lines.join('\n'))
      .join('\n\n')}\n`;
  });
}
