import { setTimeout as delay } from 'node:timers/promises';
import {
  commands,
  Disposable,
  Range,
  Uri,
  ViewColumn,
  window,
  workspace,
  type ExtensionContext,
} from 'vscode';
import type { FileStatus } from '../../server/src/lsp/customProtocol';
import { plain } from './messages';
import type { Server } from './server';
import type { OpenWave } from './waveforms/openWave';

/** A stored format: later releases must not offer the key again. */
const KEY_WAS_OFFERED = 'keyWasOffered';
const MOST_ATTEMPTS = 8;
const RETRY_MS = 400;
const EXAMPLE_VERILOG = ['generated/Timer.sv', 'count <= count +'];
const EXAMPLE_SCALA = ['src/main/scala/demo/Timer.scala', 'count >= io.limit'];
const EXAMPLE_WAVE = 'sim/waves.vcd';
/** The timer has just reached its limit. */
const EXAMPLE_TIME = '23';

/** Tells the user of the one key, once, when a generated file that has answers is first in front. */
export function offerTheKey(server: Server, { globalState }: ExtensionContext): Disposable {
  const answering = new Set<string>();
  const offer = async (): Promise<void> => {
    const uri = window.activeTextEditor?.document.uri;
    if (!uri || !answering.has(uri.toString()) || globalState.get(KEY_WAS_OFFERED)) return;
    await globalState.update(KEY_WAS_OFFERED, true);
    const key = process.platform === 'darwin' ? 'Cmd+Alt+J' : 'Ctrl+Alt+J';
    const name = uri.path.split('/').at(-1);
    const picked = await window.showInformationMessage(
      plain(
        `Press ${key} on any line of ${name} to jump to the Scala that made it. In the Scala, the same key jumps back.`,
      ),
      'Show Me Around',
    );
    if (picked) await commands.executeCommand('hdlLocator.getStarted');
  };
  const note = ({ uri, found, withoutLocators }: FileStatus): Promise<void> => {
    if (found > 0 || withoutLocators?.matched) answering.add(uri);
    return offer();
  };
  return globalState.get(KEY_WAS_OFFERED)
    ? Disposable.from()
    : Disposable.from(server.onStatus(note), window.onDidChangeActiveTextEditor(offer));
}

/** VS Code learns of extensions' walkthroughs only once one is asked for, and until then shows its own. */
export async function getStarted({ extension }: ExtensionContext): Promise<void> {
  const isOtherInFront = (): boolean => {
    const tab = window.tabGroups.activeTabGroup.activeTab;
    return tab?.input === undefined && !tab?.label.includes(extension.packageJSON.displayName);
  };
  for (let attempt = 0; attempt < MOST_ATTEMPTS && (attempt === 0 || isOtherInFront()); attempt++) {
    await commands.executeCommand('workbench.action.openWalkthrough', `${extension.id}#start`);
    await delay(RETRY_MS);
  }
}

/** Opens a copy, which the user may edit, beside the walkthrough. */
export async function openExample(
  { extension, extensionUri, globalStorageUri }: ExtensionContext,
  [name, code] = EXAMPLE_VERILOG,
): Promise<Uri> {
  const folder = Uri.joinPath(
    Uri.file(globalStorageUri.fsPath),
    `example-${extension.packageJSON.version}`,
  );
  const file = Uri.joinPath(folder, name);
  const isThere = await workspace.fs.stat(file).then(
    () => true,
    () => false,
  );
  if (!isThere)
    await workspace.fs.copy(Uri.joinPath(extensionUri, 'examples'), folder, { overwrite: true });
  const document = await workspace.openTextDocument(file);
  const start = document.positionAt(Math.max(0, document.getText().indexOf(code)));
  const hasPageInFront =
    window.tabGroups.activeTabGroup.activeTab !== undefined && !window.activeTextEditor;
  await window.showTextDocument(document, {
    viewColumn: hasPageInFront ? ViewColumn.Beside : undefined,
    selection: new Range(start, start),
    preview: false,
  });
  return folder;
}

export async function openExampleWaveform(
  context: ExtensionContext,
  wave: OpenWave,
): Promise<void> {
  const folder = await openExample(context, EXAMPLE_SCALA);
  // The server knows a design outside of the workspace only through its open files.
  await workspace.openTextDocument(Uri.joinPath(folder, 'generated/Top.fir'));
  await wave.open(Uri.joinPath(folder, EXAMPLE_WAVE));
  await wave.move({ time: EXAMPLE_TIME });
}
