import type { Declaration, Expression } from '../hdl/firrtl/tree';
import type { Variable, Wave } from '../waves/wave';
import { connectsTo, sinkOf, winnerOf, type Evaluate, type Winner } from './drivers';
import { cellOf, declarationOf, type Cell, type Instance } from './instance';
import { isKnown, type Unknown } from './operations';

export type Register = Extract<Declaration, { kind: 'register' }>;

/** When a register last took a value, and by which connect. Without one, it was reset. */
export interface Load {
  readonly time: number;
  /** The time whose values it read. */
  readonly before: number;
  readonly winner?: Winner;
}

const MOST_HOPS = 64;
export const NO_CLOCK: Unknown = { reason: 'its clock is not in the waveform' };

/** The recorded signal that an expression is a plain copy of, as clocks and resets are. */
export function variableBehind(start: Instance, expression: Expression): Variable | undefined {
  let [instance, at]: [Instance, Expression | undefined] = [start, expression];
  let rest: (string | number)[] = [];
  for (let hops = 0; at && hops < MOST_HOPS; hops++) {
    if (at.kind === 'application' && /^as/.test(at.operator)) {
      [at] = at.operands;
      continue;
    }
    if (at.kind !== 'reference' || at.steps.some((step) => typeof step === 'object'))
      return undefined;
    const cell: Cell = cellOf(instance, {
      name: at.name,
      steps: [...(at.steps as (string | number)[]), ...rest],
    });
    const variable = cell.instance.variableOf(cell);
    if (variable) return variable;
    const [declaration, sink] = [declarationOf(cell), sinkOf(cell)];
    if (declaration?.kind === 'node')
      [instance, at, rest] = [cell.instance, declaration.value, [...cell.steps]];
    else {
      const last = sink && declaration?.kind !== 'register' ? connectsTo(sink).at(-1) : undefined;
      if (!sink || !last || last.connect.block !== declarationOf(sink)?.block) return undefined;
      [instance, at, rest] = [sink.instance, last.other, sink.steps.slice(last.own.steps.length)];
    }
  }
  return undefined;
}

/** Goes back through at most `mostEdges` edges of the register's own clock. */
export function lastLoadOf(
  wave: Wave,
  at: (time: number) => Evaluate,
  cell: Cell,
  { clock, reset }: Register,
  time: number,
  mostEdges: number,
): Load | Unknown {
  const { instance } = cell;
  const ticking = variableBehind(instance, clock);
  const isAsync = reset !== undefined && instance.model.typeOf(reset.signal).kind === 'AsyncReset';
  const resetting = isAsync ? variableBehind(instance, reset.signal) : undefined;
  if (!ticking) return NO_CLOCK;
  if (isAsync && !resetting) return { reason: 'its asynchronous reset is not in the waveform' };
  for (let edges = 0, upTo = time; edges < mostEdges; edges++) {
    const edge = wave.riseUpTo(ticking, upTo);
    if (resetting) {
      // An asynchronous reset may come and go between two edges.
      const [level, rise] = [wave.valueAt(resetting, upTo), wave.riseUpTo(resetting, upTo)];
      if (level === undefined) return { reason: 'its reset is x' };
      if (rise !== undefined && rise >= (edge ?? -1)) return { time: rise, before: rise };
      if (level === 1n && edge !== undefined) return { time: edge, before: edge };
    }
    if (edge === undefined) return { reason: 'nothing has been written to it yet' };
    const evaluate = at((upTo = edge - 1));
    const isReset = reset ? evaluate(instance, reset.signal) : 0n;
    if (!isKnown(isReset)) return isReset;
    if (isReset !== 0n) return { time: edge, before: upTo };
    const winner = winnerOf(evaluate, cell);
    if (winner) return 'reason' in winner ? winner : { time: edge, before: upTo, winner };
  }
  return { reason: `it was last written more than ${mostEdges} cycles ago` };
}
