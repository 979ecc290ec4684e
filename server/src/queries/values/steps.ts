import { breathe } from '../../support/pacing';
import { isKnown } from '../../values/operations';
import type { Variable, WaveScope } from '../../waves/wave';
import { cellNamed } from './cellNamed';
import { clockOf } from './fromFirrtl';
import { clockIn } from './fromVerilog';
import type { Recording } from './recording';

const MOST_STEPS = 20_000;

function scopeAt(root: WaveScope, levels: readonly string[]): WaveScope | undefined {
  return levels.reduce((scope: WaveScope | undefined, name) => scope?.children.get(name), root);
}

async function clockAt(recording: Recording, path: string): Promise<Variable | undefined> {
  const design = await recording.design();
  const instance =
    typeof design === 'string' ? undefined : design.instances.find((one) => one.path === path);
  if (instance) return clockOf(instance);
  for (const levels = path.split('.'); levels.length > 0; levels.pop()) {
    const scope = scopeAt(recording.wave.root, levels);
    const clock = scope && clockIn(scope);
    if (clock) return clock;
  }
  return undefined;
}

/** The next or last rising edge of an instance's clock, or else a sentence on why there is none. */
export async function stepCycle(
  recording: Recording,
  instance: string,
  time: number,
  isBack: boolean,
): Promise<number | string> {
  const { wave } = recording;
  const clock = await clockAt(recording, instance);
  if (!clock) return `The waveform has no clock for ${instance}.`;
  return (
    (isBack ? wave.riseUpTo(clock, time - 1) : wave.riseAfter(clock, time)) ??
    `This is the ${isBack ? 'first' : 'last'} cycle of the waveform.`
  );
}

/** A signal that is not recorded is worked out again wherever one that it reads changes. */
export async function stepChange(
  recording: Recording,
  signal: string,
  time: number,
  isBack: boolean,
): Promise<number | string> {
  const { wave } = recording;
  const next = (variable: Variable, from: number): number | undefined =>
    isBack ? wave.changeUpTo(variable, from - 1) : wave.changeAfter(variable, from);
  const none = `${signal} does not change ${isBack ? 'before' : 'after'} this`;
  const design = await recording.design();
  const cell = typeof design === 'string' ? design : cellNamed(design, signal);
  const levels = signal.split('.');
  const variable =
    typeof cell === 'string'
      ? scopeAt(wave.root, levels.slice(0, -1))?.variables.get(levels[levels.length - 1])
      : cell.instance.variableOf(cell);
  if (variable) return next(variable, time) ?? `${none}.`;
  if (typeof design === 'string' || typeof cell === 'string')
    return `${signal} is not in the waveform.`;
  const evaluated = (at: number): [bigint | undefined, Variable[]] =>
    wave.watching(() => {
      const value = design.check.evaluation().valueOf(cell, at);
      return isKnown(value) ? value : undefined;
    });
  let at = time;
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const [value, read] = evaluated(isBack ? at - 1 : at);
    const changes = read.flatMap((one) => next(one, at) ?? []);
    if (changes.length === 0) return `${none}.`;
    at = isBack ? Math.max(...changes) : Math.min(...changes);
    if (evaluated(isBack ? at - 1 : at)[0] !== value) return at;
    await breathe();
  }
  return `${none}, as far as ${recording.describe(at)}.`;
}
