import { evenSample, uniqueBy } from '../support/collections';
import type { Pause } from '../support/pacing';
import type { Wave } from '../waves/wave';
import { isNamed, leavesIn } from './circuit';
import { sinkOf } from './drivers';
import { Evaluation } from './evaluation';
import { declarationOf, typeOfCell, type Cell, type Instance } from './instance';
import { isKnown } from './operations';
import { variableBehind } from './registers';

const SAMPLED_TIMES = 24;
const MOST_INSTANCES = 400;
const MOST_SIGNALS = 1500;

export interface Disagreement {
  readonly cell: Cell;
  readonly time: number;
  readonly recorded: bigint;
  readonly recomputed: bigint;
}

export function recordedCellsOf(instance: Instance): Cell[] {
  return [...instance.model.declarations.values()]
    .filter((one) => isNamed(one) && one.kind !== 'instance' && one.kind !== 'memory')
    .flatMap(({ name }) =>
      leavesIn(instance.model.typeOfName(name)).map((steps): Cell => ({ instance, name, steps })),
    )
    .filter((cell) => instance.variableOf(cell));
}

/** Works out recorded signals from those that they read. A `.fir` of the waveform's own build never gets another value. */
export class BuildCheck {
  private readonly inputs: Cell[];

  constructor(
    private readonly wave: Wave,
    private readonly tops: readonly Instance[],
  ) {
    this.inputs = tops
      .flatMap(recordedCellsOf)
      .filter((cell) => /^(?:in|out)put$/.test(declarationOf(cell)?.kind ?? '') && !sinkOf(cell));
  }

  /** A sample of the whole design and of the whole time. */
  async overall(pause: Pause): Promise<Disagreement | undefined> {
    const { start, end } = this.wave;
    const instances = evenSample(
      uniqueBy(
        this.tops.flatMap((top) => top.all()),
        ({ model }) => model,
      ),
      MOST_INSTANCES,
    );
    const cells = evenSample(instances.flatMap(recordedCellsOf), MOST_SIGNALS);
    // A long waveform costs a read for each signal and time.
    const times = Math.max(
      3,
      Math.min(SAMPLED_TIMES, Math.floor((4 * MOST_SIGNALS) / cells.length)),
    );
    for (let sample = 1; sample <= times; sample++) {
      const evaluation = this.evaluation();
      for (const cell of cells) {
        const found = this.of(
          evaluation,
          cell,
          start + Math.floor(((end - start) * sample) / times),
        );
        if (found) return found;
        await pause();
      }
    }
    return undefined;
  }

  evaluation(): Evaluation {
    return new Evaluation(this.wave, (edge) => this.hasRace(edge));
  }

  of(evaluation: Evaluation, cell: Cell, time: number): Disagreement | undefined {
    const recorded = evaluation.valueOf(cell, time);
    const declaration = declarationOf(cell);
    if (!isKnown(recorded)) return undefined;
    if (declaration?.kind === 'register') {
      const clock = variableBehind(cell.instance, declaration.clock);
      const edge = clock && this.wave.riseUpTo(clock, time);
      if (
        edge === undefined ||
        this.hasRace(edge) ||
        'reason' in evaluation.lastLoadOf(cell, declaration, time, 1)
      )
        return undefined;
    }
    const recomputed = evaluation.recomputed(cell, time);
    return isKnown(recomputed) && recomputed !== recorded
      ? { cell, time, recorded, recomputed }
      : undefined;
  }

  /** A test bench that sets an input at the very edge may have had the new value taken. */
  hasRace(edge: number): boolean {
    return this.inputs.some((cell) => {
      const variable = cell.instance.variableOf(cell);
      return (
        variable &&
        typeOfCell(cell).kind !== 'Clock' &&
        this.wave.changeUpTo(variable, edge) === edge
      );
    });
  }
}
