import { env, window } from 'vscode';
import { spellPath, type SignalPath } from '../../../server/src/reports/signalPath';
import { groupBy } from '../../../server/src/support/collections';
import { count } from '../../../server/src/support/wording';
import { whileSearching } from '../commands/jumps';
import { isScalaDocument, selectedLines } from '../documents';
import { plain, showNotice } from '../messages';
import type { Server } from '../server';

/** The signals of the selected Scala lines, in the one instance that the user picks. */
export async function pickSignals(server: Server, title: string): Promise<SignalPath[]> {
  const editor = window.activeTextEditor;
  if (!editor || !isScalaDocument(editor.document))
    throw new Error('Put the cursor on a line of Scala first.');
  const lines = { uri: editor.document.uri.toString(), ...selectedLines(editor) };
  const paths = await whileSearching(server.request('hdlLocator/signalPaths', lines));
  if (paths.length === 0) throw new Error('No signal of the Verilog comes from this line.');
  const byInstance = groupBy(paths, ({ top, instances }) => [top, ...instances].join('.'));
  if (byInstance.size === 1) return paths;
  const items = [...byInstance].map(([instance, signals]) => ({
    label: plain(instance),
    description: plain(signals.map(({ name }) => name).join(', ')),
    signals,
  }));
  const picked = await window.showQuickPick(items, {
    title,
    placeHolder: 'Which instance?',
    matchOnDescription: true,
  });
  return picked?.signals ?? [];
}

export async function copySignalPath(server: Server): Promise<void> {
  const names = (await pickSignals(server, 'Copy Signal Path')).map((path) => spellPath(path));
  if (names.length === 0) return;
  await env.clipboard.writeText(names.join('\n'));
  showNotice(`Copied ${names.length === 1 ? names[0] : count(names.length, 'signal path')}.`);
}
