import { commands, extensions, window, type Disposable } from 'vscode';
import { spellPath, type SignalPath } from '../../../server/src/reports/signalPath';
import { findSignal } from '../commands/findSignal';
import { plain, showAnswer } from '../messages';
import type { Navigator } from '../navigator';
import type { Server } from '../server';
import { pickSignals } from './signalPaths';

const VAPORVIEW = 'lramseyer.vaporview';

/** What Vaporview's menus pass: the waveform's has `signalName`, and the netlist's `name`. */
interface MenuSignal {
  readonly scopePath?: string | readonly string[];
  readonly signalName?: string;
  readonly name?: string;
}

interface ShownRow {
  readonly name?: string;
  readonly children?: readonly ShownRow[];
}

/** The way to and from Vaporview, through its documented menus and commands. */
export class Vaporview implements Disposable {
  private readonly watching = extensions.onDidChange(() => this.noteInstalled());
  /** Scopes of waveforms that the user has been in, the latest first. */
  private scopes: string[] = [];

  constructor(
    private readonly server: Server,
    private readonly navigator: Navigator,
  ) {
    this.noteInstalled();
  }

  async jumpToSource({ scopePath = [], signalName, name }: MenuSignal = {}): Promise<void> {
    const scope = [scopePath].flat().join('.');
    const signal = signalName ?? name;
    if (signal === undefined)
      return showAnswer("Right-click a signal in Vaporview's waveform or netlist.");
    this.remember(scope);
    await findSignal(this.server, this.navigator, scope === '' ? signal : `${scope}.${signal}`);
  }

  async add(): Promise<void> {
    const paths = await pickSignals(this.server, 'Add to Waveform');
    if (paths.length === 0) return;
    const state = await commands.executeCommand<{ displayedSignals?: ShownRow[] } | undefined>(
      'waveformViewer.getViewerState',
      {},
    );
    if (!state) return showAnswer('Open a waveform in Vaporview first.');
    const shown = (rows: readonly ShownRow[] = []): string[] =>
      rows.flatMap(({ name = '', children }) => [name, ...shown(children)]);
    const { top } = paths[0];
    const guesses = [
      ...[...this.scopes, ...shown(state.displayedSignals)].flatMap(scopesAbove),
      `TOP.${top}`,
      top,
      'svsimTestbench.dut',
      'TestDriver.testHarness',
    ];
    let names = await namesInWaveform(paths, guesses);
    if (names.length === 0) {
      const typed = await window.showInputBox({
        title: 'Add to Waveform',
        prompt: plain(`Where is module ${top} in the waveform?`),
        placeHolder: 'tb.dut',
      });
      if (!typed) return;
      this.remember(typed.trim());
      names = await namesInWaveform(paths, [typed.trim()]);
      if (names.length === 0)
        return showAnswer(`The waveform has no ${spellPath(paths[0], typed.trim())}.`);
    }
    for (const instancePath of names)
      await commands.executeCommand('waveformViewer.addVariable', { instancePath, reveal: true });
  }

  dispose(): void {
    this.watching.dispose();
  }

  private remember(scope: string): void {
    this.scopes = [...new Set([scope, ...this.scopes])].slice(0, 8);
  }

  private noteInstalled(): void {
    void commands.executeCommand(
      'setContext',
      'hdlLocator.hasVaporview',
      extensions.getExtension(VAPORVIEW) !== undefined,
    );
  }
}

/** The shortest first: a deeper scope may hold a like signal of another instance. */
function scopesAbove(path: string): string[] {
  const parts = path.split('.');
  return parts.map((_, at) => parts.slice(0, at + 1).join('.')).filter(Boolean);
}

/** No command lists a waveform's scopes, but one tells which of some names it has. */
async function namesInWaveform(
  paths: readonly SignalPath[],
  topScopes: readonly string[],
): Promise<string[]> {
  for (const scope of new Set(topScopes)) {
    const instancePaths = paths.map((path) => spellPath(path, scope));
    const values = await commands.executeCommand<{ instancePath: string }[] | undefined>(
      'waveformViewer.getValuesAtTime',
      { instancePaths },
    );
    if (values?.length) return values.map(({ instancePath }) => instancePath);
  }
  return [];
}
