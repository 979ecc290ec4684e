import { stepsSpent } from '../../support/budget';
import type { Recorder } from './recorder';
import { optionsOf, unknown, type Value } from './values';

// A helper that hardware is written with stays far below these.
const MOST_CALLS = 48;
const MOST_STEPS = 20_000;
const MOST_STEPS_OF_ONE_CALL = 30_000;

interface Tally {
  readonly calls: number;
  readonly steps: number;
}

const MAKES_HARDWARE: Tally = { calls: -Infinity, steps: 0 };

/**
 * Ends the following of a method that only computes, once it has been called very often or gone on for long. Such a
 * method works on parameters, as an address decoder does, and would take most of a run to tell nothing.
 */
export class Computations {
  private readonly tallies = new Map<object, Tally>();

  private depth = 0;
  /** When the outermost call began, or last made hardware. */
  private since = { made: 0, steps: 0 };

  constructor(private readonly recorder: Recorder) {}

  call(method: object, run: () => Value): Value {
    const { recorder, tallies } = this;
    if (recorder.around.isMuted) return run();
    const before = tallies.get(method) ?? { calls: 0, steps: 0 };
    if (before.calls >= MOST_CALLS && before.steps >= MOST_STEPS) return unknown();
    const [made, steps] = [recorder.hardwareCount, stepsSpent()];
    if (this.depth === 0 || this.since.made !== made) this.since = { made, steps };
    if (
      steps - this.since.steps > MOST_STEPS_OF_ONE_CALL &&
      before !== MAKES_HARDWARE &&
      before.calls > 0
    )
      return unknown();
    const result = this.deeper(run);
    if (before === MAKES_HARDWARE) return result;
    const isComputed = recorder.hardwareCount === made && optionsOf(result).every(isPlainValue);
    tallies.set(
      method,
      isComputed
        ? { calls: before.calls + 1, steps: before.steps + stepsSpent() - steps }
        : MAKES_HARDWARE,
    );
    recorder.undoings.push(() => tallies.set(method, before));
    return result;
  }

  private deeper(run: () => Value): Value {
    this.depth++;
    try {
      return run();
    } finally {
      this.depth--;
    }
  }
}

function isPlainValue(value: Value): boolean {
  return value.kind === 'signal'
    ? /^(?:node|foreign)$/.test(value.part.kind)
    : !/^(?:object|function|vec|stream)$/.test(value.kind);
}
