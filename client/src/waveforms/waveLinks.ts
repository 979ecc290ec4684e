import {
  commands,
  Disposable,
  extensions,
  Uri,
  window,
  type Event,
  type TerminalLinkProvider,
  type TerminalLink,
} from 'vscode';
import { failureTimeIn, type FailureTime } from '../../../server/src/reports/failureTime';
import { isSwitchedOn } from '../decorations/painter';
import { showAnswer } from '../messages';
import type { OpenWave } from './openWave';
import { VAPORVIEW } from './vaporview';

/** The time of a failed assertion leads to the values that it saw. */
export function linkFailureTimes(wave: OpenWave): Disposable {
  const provider: TerminalLinkProvider<TerminalLink & FailureTime> = {
    provideTerminalLinks({ line }) {
      const found = isSwitchedOn('terminalLinks') ? failureTimeIn(line) : undefined;
      const tooltip = 'Show the values that the assertion saw';
      return found
        ? [{ ...found, startIndex: found.start, length: found.end - found.start, tooltip }]
        : [];
    },
    handleTerminalLink: ({ time, scope }) =>
      wave
        .move({ time, isFailure: true, instance: scope })
        .catch((error: Error) => showAnswer(error.message)),
  };
  return window.registerTerminalLinkProvider(provider);
}

interface VaporviewApi {
  /** `time` counts the waveform's own steps, whatever the event's `units` say. */
  readonly onDidSetMarker?: Event<{ uri: string; time: number }>;
}

/** Keeps Vaporview's marker and our time together, while both show one file. */
export function followVaporview(wave: OpenWave): Disposable {
  let listening: Disposable | undefined;
  let marker: number | undefined;
  const isOurs = (uri: string): boolean => Uri.parse(uri).fsPath === wave.state?.path;
  const follow = async (): Promise<void> => {
    const vaporview = extensions.getExtension<VaporviewApi | undefined>(VAPORVIEW);
    if (!wave.state || !vaporview) return;
    const api = await vaporview.activate();
    listening ??= api?.onDidSetMarker?.(({ uri, time }) => {
      if (!isOurs(uri) || time === marker) return;
      marker = time;
      wave.move({ time: `${time}` }).catch(() => {});
    });
    const open = await commands.executeCommand<string[] | undefined>(
      'waveformViewer.getOpenDocuments',
    );
    const uri = Array.isArray(open) ? open.find(isOurs) : undefined;
    if (uri === undefined || !wave.state || wave.state.time === marker) return;
    marker = wave.state.time;
    await commands.executeCommand('waveformViewer.setMarker', { uri, time: marker });
  };
  return Disposable.from(
    wave.onDidChange(() => follow().catch(() => {})),
    new Disposable(() => listening?.dispose()),
  );
}
