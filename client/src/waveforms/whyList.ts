import {
  QuickPickItemKind,
  TextEditorSelectionChangeKind,
  window,
  type Disposable,
  type QuickPickItem,
} from 'vscode';
import type { Place, Shown, WhyAnswer } from '../../../server/src/lsp/customProtocol';
import { plain, showAnswer } from '../messages';
import type { Navigator } from '../navigator';
import type { Server } from '../server';
import { scalaCursor, type OpenWave } from './openWave';

interface Row extends QuickPickItem {
  readonly input?: Shown;
  readonly place?: Place;
}

/** Where a question was asked from. */
interface Stop {
  readonly uri: string;
  readonly line: number;
  readonly time: number;
  readonly instance?: string;
}

const BACK: Row = { label: '$(arrow-left) Back' };
const MOST_STOPS = 100;

function rowOf(input: Shown, indent = ''): Row {
  const { name, text, basis, reason } = input;
  const description = basis === 'recorded' ? undefined : plain(reason ?? basis);
  return { label: `${indent}$(question) ${plain(`${name} = ${text}`)}`, description, input };
}

function rowsOf({ inputs, conditions }: WhyAnswer): Row[] {
  const section = (label: string, rows: Row[]): Row[] =>
    rows.length > 0 ? [{ label, kind: QuickPickItemKind.Separator }, ...rows] : [];
  return [
    ...section(
      'what it read',
      inputs.map((input) => rowOf(input)),
    ),
    ...section(
      'conditions',
      conditions.flatMap(({ holds, place, inputs: own }) => [
        {
          label: `$(${holds ? 'check' : 'close'}) ${plain(place?.text ?? 'A condition')}`,
          description: plain(`${holds}${place ? `, at ${place.label}` : ''}`),
          place,
        },
        ...own.map((input) => rowOf(input, '\u2003')),
      ]),
    ),
  ];
}

/** Why This Value? It goes to the connect that won, and lists what can be asked next. */
export class WhyList implements Disposable {
  private readonly stops: Stop[] = [];
  private isAsking = false;
  /** VS Code's Go Back returns to a place, and this to its time and instance. */
  private readonly retracing = window.onDidChangeTextEditorSelection(({ kind }) => {
    const [at, stop] = [scalaCursor(), this.stops.at(-1)];
    const isJump =
      kind !== TextEditorSelectionChangeKind.Keyboard &&
      kind !== TextEditorSelectionChangeKind.Mouse;
    if (
      this.isAsking ||
      !isJump ||
      !stop ||
      !this.wave.state ||
      at?.uri !== stop.uri ||
      at.line !== stop.line
    )
      return;
    this.stops.pop();
    this.wave.move({ time: `${stop.time}`, instance: stop.instance }).catch(() => {});
  });

  constructor(
    private readonly server: Server,
    private readonly wave: OpenWave,
    private readonly navigator: Navigator,
  ) {}

  async ask(): Promise<void> {
    const at = scalaCursor();
    if (!at) return showAnswer('Put the cursor on a signal in the Scala first.');
    const state = await this.wave.required();
    if (!state) return;
    const signals = await this.server.request('hdlLocator/valuesAt', at);
    if (signals.length === 0)
      return showAnswer('This line names no signal of the design in the waveform.');
    const rows = signals.map((one) => rowOf(one));
    const picked =
      rows.length === 1 ? rows[0] : await window.showQuickPick(rows, { title: 'Why This Value?' });
    if (!picked?.input) return;
    this.isAsking = true;
    try {
      await this.follow(picked.input.signal, state.time);
    } finally {
      this.isAsking = false;
    }
  }

  dispose(): void {
    this.retracing.dispose();
  }

  private async follow(signal: string, time: number): Promise<void> {
    const trail = [await this.server.request('hdlLocator/why', { signal, time })];
    for (let isBack = false; ;) {
      const answer = trail[trail.length - 1];
      const { asked, before, instance, place, remark, timeText } = answer;
      if (isBack) this.stops.pop();
      else await this.noteStop();
      // The values on the screen are then those that the statement read.
      await this.wave.move({ time: `${before}`, instance });
      if (place) await this.navigator.jump(place.location, place.outdated);
      const since =
        before < answer.time ? `, since the clock edge at ${timeText}` : ` at ${timeText}`;
      const title = plain(`${asked.signal} = ${asked.text}${since}`);
      const rows = [...rowsOf(answer), ...(trail.length > 1 ? [BACK] : [])];
      if (rows.length === 0)
        return showAnswer(`${title}. ${remark ?? 'It is set to a constant here.'}`);
      const picked = await window.showQuickPick(rows, {
        title,
        placeHolder: plain(remark ?? place?.doubt ?? 'Pick a signal to ask why in turn.'),
      });
      if (picked?.place) return this.navigator.jump(picked.place.location, picked.place.outdated);
      if (!picked) return;
      isBack = !picked.input;
      if (picked.input)
        trail.push(
          await this.server.request('hdlLocator/why', {
            signal: picked.input.signal,
            time: before,
          }),
        );
      else trail.pop();
    }
  }

  private async noteStop(): Promise<void> {
    const [at, state] = [scalaCursor(), this.wave.state];
    if (!at || !state) return;
    const { uri, line } = at;
    const shown = await this.server.ask('hdlLocator/waveLines', { uri, first: line, last: line });
    if (this.stops.push({ uri, line, time: state.time, instance: shown?.instance }) > MOST_STOPS)
      this.stops.shift();
  }
}
