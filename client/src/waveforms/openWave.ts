import { unwatchFile, watchFile } from 'node:fs';
import {
  commands,
  EventEmitter,
  ProgressLocation,
  Uri,
  window,
  workspace,
  type Disposable,
} from 'vscode';
import { isScala } from '../../../server/src/locators/fileKinds';
import type { DocumentPosition, WaveMove, WaveState } from '../../../server/src/lsp/customProtocol';
import { plain, showAnswer, showNotice } from '../messages';
import type { Server } from '../server';

const MOST_OFFERED = 200;
const POLL_MS = 1000;

export function scalaCursor(): DocumentPosition | undefined {
  const editor = window.activeTextEditor;
  if (!editor || !isScala(editor.document.uri.path)) return undefined;
  const { line, character } = editor.selection.active;
  return { uri: editor.document.uri.toString(), line, character };
}

/** The waveform that the user has opened, and the time in it. */
export class OpenWave implements Disposable {
  state?: WaveState;
  private readonly changes = new EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  /** The server reads a rewritten file when it is next asked. A simulator may be half-way through it. */
  private readonly onRewritten = (): void => void this.move({}).catch(() => {});

  constructor(private readonly server: Server) {}

  /** A menu passes the file. */
  async open(given?: unknown): Promise<void> {
    const uri = given instanceof Uri ? given : await pickWave();
    if (!uri) return;
    const title = plain(`Opening ${workspace.asRelativePath(uri)}`);
    const state = await window.withProgress(
      { location: ProgressLocation.Notification, title, cancellable: true },
      (_, token) =>
        this.server.request('hdlLocator/openWave', { path: uri.fsPath }, token).catch((error) => {
          if (!token.isCancellationRequested) throw error;
        }),
    );
    if (!state) return;
    await this.switchTo(state);
    if (state.message) showAnswer(state.message);
  }

  async close(): Promise<void> {
    await this.server.request('hdlLocator/closeWave', {});
    await this.switchTo(undefined);
  }

  /** Offers to open one if none is. */
  async required(): Promise<WaveState | undefined> {
    if (!this.state) await this.open();
    return this.state;
  }

  async move(move: WaveMove): Promise<void> {
    if (!(await this.required())) return;
    const state = await this.server.request('hdlLocator/moveInWave', move);
    if (!this.state) return;
    this.state = state;
    if (state.message) showNotice(state.message);
    this.changes.fire();
  }

  step(by: 'cycle' | 'change', isBack: boolean): Promise<void> {
    return this.move({ step: { by, isBack }, at: scalaCursor() });
  }

  async askForTime(): Promise<void> {
    const state = await this.required();
    const time =
      state &&
      (await window.showInputBox({
        title: 'Go to Time',
        prompt: `The waveform runs from ${state.span}.`,
        value: state.timeText,
      }));
    if (time) await this.move({ time });
  }

  async askForInstance(): Promise<void> {
    const at = scalaCursor();
    if (!at) return showAnswer('Put the cursor in a Scala class first.');
    if (!(await this.required())) return;
    const { instances } = await this.server.request('hdlLocator/waveLines', {
      uri: at.uri,
      first: Math.max(0, at.line - 1),
      last: at.line + 1,
    });
    if (instances.length === 0)
      return showAnswer('The waveform has no instance of the code at the cursor.');
    const picked = await window.showQuickPick(
      instances.map((instance) => ({ label: plain(instance), instance })),
      { title: 'Show Values of Instance' },
    );
    if (picked) await this.move({ instance: picked.instance });
  }

  dispose(): void {
    if (this.state) unwatchFile(this.state.path, this.onRewritten);
  }

  private async switchTo(state: WaveState | undefined): Promise<void> {
    this.dispose();
    this.state = state;
    if (state) watchFile(state.path, { interval: POLL_MS }, this.onRewritten);
    await commands.executeCommand('setContext', 'hdlLocator.hasWave', state !== undefined);
    this.changes.fire();
  }
}

/** The newest first. They are mostly in build folders, which a search would leave out. */
async function pickWave(): Promise<Uri | undefined> {
  const found = await workspace.findFiles(
    '**/*.{vcd,fst}',
    '**/{node_modules,.git}/**',
    MOST_OFFERED,
  );
  const items = await Promise.all(
    found.map(async (uri) => {
      const { mtime, size } = await workspace.fs.stat(uri).then(
        (stats) => stats,
        () => ({ mtime: 0, size: 0 }),
      );
      const description = `${Math.ceil(size / 1000).toLocaleString()} kB, ${new Date(mtime).toLocaleString()}`;
      return { label: plain(workspace.asRelativePath(uri)), description, uri, mtime };
    }),
  );
  const browse = { label: 'Browse…', uri: undefined };
  const picked =
    items.length === 0
      ? browse
      : await window.showQuickPick([...items.sort((a, b) => b.mtime - a.mtime), browse], {
          title: 'Open Waveform',
        });
  if (picked !== browse) return picked?.uri;
  const filters = { Waveforms: ['vcd', 'fst'], 'All files': ['*'] };
  return (await window.showOpenDialog({ title: 'Open Waveform', filters }))?.[0];
}
