import {
  commands,
  extensions,
  TabInputCustom,
  Uri,
  window,
  workspace,
  type Disposable,
} from 'vscode';
import { spellPath, type SignalPath } from '../../../server/src/reports/signalPath';
import { findSignal } from '../commands/findSignal';
import { plain, showAnswer } from '../messages';
import type { Navigator } from '../navigator';
import type { Server } from '../server';
import { pickSignals } from './signalPaths';

export const VAPORVIEW = 'lramseyer.vaporview';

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

/** The way to and from Vaporview, through its menus and commands. */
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
    const uri = await pickWaveform();
    if (uri === undefined) return;
    const state = await commands.executeCommand<{ displayedSignals?: ShownRow[] } | undefined>(
      'waveformViewer.getViewerState',
      { uri },
    );
    const shown = (rows: readonly ShownRow[] = []): string[] =>
      rows.flatMap(({ name = '', children }) => [name, ...shown(children)]);
    const { top } = paths[0];
    const guesses = [
      ...[...this.scopes, ...shown(state?.displayedSignals)].flatMap(scopesAbove),
      `TOP.${top}`,
      top,
      'svsimTestbench.dut',
      'TestDriver.testHarness',
    ];
    let names = await namesInWaveform(uri, paths, guesses);
    if (names.length === 0) {
      const typed = await window.showInputBox({
        title: 'Add to Waveform',
        prompt: plain(`Where is module ${top} in the waveform?`),
        placeHolder: 'tb.dut',
      });
      if (!typed) return;
      this.remember(typed.trim());
      names = await namesInWaveform(uri, paths, [typed.trim()]);
      if (names.length === 0)
        return showAnswer(`The waveform has no ${spellPath(paths[0], typed.trim())}.`);
    }
    for (const instancePath of names)
      await commands.executeCommand('waveformViewer.addVariable', {
        uri,
        instancePath,
        reveal: true,
      });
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

/** Vaporview forgets its active waveform when the tab is hidden, so each command must name one. */
async function pickWaveform(): Promise<string | undefined> {
  // Version 1.5 gives a list; earlier ones, and its documentation, an object.
  const open = await commands.executeCommand<string[] | { documents?: string[] } | undefined>(
    'waveformViewer.getOpenDocuments',
  );
  const uris = Array.isArray(open) ? open : (open?.documents ?? []);
  if (uris.length === 0) return void showAnswer('Open a waveform in Vaporview first.');
  const isInSight = (uri: string): boolean =>
    window.tabGroups.all.some(
      ({ activeTab }) =>
        activeTab?.input instanceof TabInputCustom && activeTab.input.uri.toString() === uri,
    );
  const likeliest = uris.some(isInSight) ? uris.filter(isInSight) : uris;
  if (likeliest.length === 1) return likeliest[0];
  const items = likeliest.map((uri) => ({
    uri,
    label: plain(workspace.asRelativePath(Uri.parse(uri))),
  }));
  return (
    await window.showQuickPick(items, { title: 'Add to Waveform', placeHolder: 'Which waveform?' })
  )?.uri;
}

/** The shortest first: a deeper scope may hold a like signal of another instance. */
function scopesAbove(path: string): string[] {
  const parts = path.split('.');
  return parts.map((_, at) => parts.slice(0, at + 1).join('.')).filter(Boolean);
}

/** No command lists a waveform's scopes, but one tells which of some names it has. */
async function namesInWaveform(
  uri: string,
  paths: readonly SignalPath[],
  topScopes: readonly string[],
): Promise<string[]> {
  for (const scope of new Set(topScopes)) {
    const instancePaths = paths.map((path) => spellPath(path, scope));
    const values = await commands.executeCommand<{ instancePath: string }[] | undefined>(
      'waveformViewer.getValuesAtTime',
      { uri, instancePaths },
    );
    if (values?.length) return values.map(({ instancePath }) => instancePath);
  }
  return [];
}
