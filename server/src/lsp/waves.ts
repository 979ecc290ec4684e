import { resolve } from 'node:path';
import type { Origin } from '../queries/origin';
import type { Recording } from '../queries/values/recording';
import { stepChange, stepCycle } from '../queries/values/steps';
import { why } from '../queries/values/why';
import { InputError } from '../support/errors';
import { printable } from '../support/wording';
import { parseTime } from '../waves/time';
import { registerForValues } from './capabilities';
import type { DocumentPosition, Place, Shown, WaveMove, WaveState } from './customProtocol';
import { refreshHints } from './inlayHints';
import { sourcePlaces } from './places';
import type { Session } from './session';
import { MOST_VALUE_LINES } from './valueHints';
import { openWaves, WaveView } from './waveView';

export function serveWaves(session: Session): void {
  const opened = (): WaveView => {
    const view = openWaves.get(session);
    if (!view) throw new InputError('No waveform is open. Run "HDL Locator: Open Waveform" first.');
    return view;
  };
  const stateOf = (recording: Recording, message?: string): WaveState => {
    const { time } = opened();
    const span = `${recording.describe(recording.wave.start)} to ${recording.describe(recording.wave.end)}`;
    refreshHints(session);
    return {
      path: recording.path,
      time,
      timeText: recording.describe(time),
      span,
      message: message && printable(message),
    };
  };

  let registered: Promise<void> | undefined;
  session.onRequest('hdlLocator/openWave', async ({ path }, cancellation) => {
    const view = await WaveView.open(
      session,
      resolve(session.workspace.roots[0] ?? '', path),
      cancellation,
    );
    openWaves.set(session, view);
    if (session.extension) await (registered ??= registerForValues(session));
    const recording = await view.recording();
    const design = await recording.design();
    const notes = [recording.faultNote, typeof design === 'string' && design];
    return stateOf(recording, notes.filter(Boolean).join(' ') || undefined);
  });

  session.onRequest('hdlLocator/closeWave', async () => {
    openWaves.delete(session);
    refreshHints(session);
    return null;
  });

  // A key that is held down sends steps faster than they are made.
  let moving: Promise<unknown> = Promise.resolve();
  session.onRequest('hdlLocator/moveInWave', (wanted) => {
    const moved = moving.then(async () => {
      const recording = await opened().recording();
      return stateOf(recording, await move(opened(), recording, wanted));
    });
    moving = moved.catch(() => {});
    return moved;
  });

  session.onRequest('hdlLocator/waveLines', async ({ uri, first, last }) => {
    const range = { first, last: Math.min(last, first + MOST_VALUE_LINES) };
    const { lines, instances, note } = await opened().valuesOn(uri, range);
    const idle = lines.filter(({ isIdle }) => isIdle).map(({ line }) => line);
    return { idle, instance: lines[0]?.instance, instances, message: note && printable(note) };
  });

  session.onRequest('hdlLocator/valuesAt', (at) => signalsAt(opened(), at));

  session.onRequest('hdlLocator/why', async ({ signal, time }) => {
    const recording = await opened().recording();
    const answer = await why(recording, signal, recording.timeOf(`${time}`));
    if (typeof answer === 'string') throw new InputError(answer);
    const placeOf = (one?: Origin): Place | undefined =>
      one &&
      sourcePlaces(session, { basis: 'line', origins: [{ ...one, role: 'statement', rank: 0 }] })
        .places[0];
    const { origin, conditions, ...rest } = answer;
    return {
      ...rest,
      timeText: recording.describe(answer.time),
      place: placeOf(origin),
      conditions: conditions.map(({ holds, inputs, origin: own }) => ({
        holds,
        inputs,
        place: placeOf(own),
      })),
    };
  });
}

async function signalsAt(view: WaveView, at: DocumentPosition): Promise<Shown[]> {
  const { under, all } = await view.namesAt(at);
  return (under.length > 0 ? under : all).flatMap(({ leaves }) => leaves);
}

/** Gives a sentence if a step could not be made. */
async function move(
  view: WaveView,
  recording: Recording,
  { time, isFailure, instance, step, at }: WaveMove,
): Promise<string | undefined> {
  if (time !== undefined) {
    const { start, exponent } = recording.wave;
    view.time = recording.timeOf(
      isFailure ? `${Math.max(start, parseTime(time, exponent) - 1)}` : time,
    );
  }
  view.instance = instance ?? view.instance;
  if (!step) return undefined;
  let next: number | string;
  if (step.by === 'cycle') {
    const shown = at && (await view.valuesOn(at.uri, { first: at.line, last: at.line })).lines[0];
    next = await stepCycle(recording, shown?.instance ?? view.instance, view.time, step.isBack);
  } else {
    const [first] = at ? await signalsAt(view, at) : [];
    next = first
      ? await stepChange(recording, first.signal, view.time, step.isBack)
      : 'Put the cursor on a signal first.';
  }
  if (typeof next === 'string') return next;
  view.time = next;
  return undefined;
}
