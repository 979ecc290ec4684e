import type { Block, Conditional, Expression, Reference } from '../hdl/firrtl/tree';
import { follow, type ConnectStatement, type Path, type Steps } from './circuit';
import { declarationOf, type Cell, type Instance } from './instance';
import { isKnown, type Unknown, type Value } from './operations';

/** The value of an expression, or of a part of it, at one time. */
export type Evaluate = (instance: Instance, expression: Expression, rest?: Steps) => Value;

export interface Decision {
  readonly when: Conditional;
  readonly holds: boolean;
}

/** The connect that drives a signal at one time. */
export interface Winner {
  /** The one that the connect is in. */
  readonly instance: Instance;
  readonly connect: ConnectStatement;
  /** Absent for `DontCare`. */
  readonly value?: Expression;
  /** The part of `value` that is meant. */
  readonly rest: Steps;
  /** The `when`s around it, outermost first, and then those that kept later connects from winning. */
  readonly decisions: readonly Decision[];
}

const UNREAD: Unknown = { reason: 'its condition could not be read' };

/** Whether all `when`s between two blocks are taken. A false one outweighs one that is unknown. */
export function isActive(
  evaluate: Evaluate,
  instance: Instance,
  block: Block | undefined,
  outer?: Block,
): true | Decision | Unknown {
  let unknown: Unknown | undefined;
  let refusal: Decision | undefined;
  for (let at = block; at && at !== outer; at = at.head.block) {
    const { head: when, isTaken } = at;
    const value = when.condition ? evaluate(instance, when.condition) : UNREAD;
    if (!isKnown(value)) unknown = value;
    else if ((value !== 0n) !== isTaken) refusal = { when, holds: !isTaken };
  }
  return refusal ?? unknown ?? true;
}

export function decisionsAround(block: Block | undefined, outer?: Block): Decision[] {
  const decisions: Decision[] = [];
  for (let at = block; at && at !== outer; at = at.head.block)
    decisions.push({ when: at.head, holds: at.isTaken });
  return decisions.reverse();
}

/** Where the connects to a signal are: an input's are in the parent. Absent for an input of the top. */
export function sinkOf(cell: Cell): Cell | undefined {
  const { instance, name, steps } = cell;
  const kind = declarationOf(cell)?.kind;
  if (kind !== 'input' && kind !== 'output') return cell;
  if ((kind === 'output') !== follow(instance.model.typeOfName(name), steps).isFlipped) return cell;
  return (
    instance.parent && {
      instance: instance.parent.instance,
      name: instance.parent.name,
      steps: [name, ...steps],
    }
  );
}

/** One side of a connect that holds a signal, and the side that it is then driven by. */
function sidesOf(
  { instance, name, steps }: Cell,
  { sink, value }: ConnectStatement,
): [own: Reference, other?: Expression] | undefined {
  const holds = (side?: Expression): side is Reference =>
    side?.kind === 'reference' &&
    side.name === name &&
    side.steps.length <= steps.length &&
    side.steps.every((step, at) =>
      typeof step === 'object' ? typeof steps[at] === 'number' : step === steps[at],
    );
  const isFlippedIn = (side: Reference): boolean =>
    follow(instance.model.typeOf(side), steps.slice(side.steps.length)).isFlipped;
  if (holds(sink) && (!value || !isFlippedIn(sink))) return [sink, value];
  return holds(value) && isFlippedIn(value) ? [value, sink] : undefined;
}

/** All that may drive a signal, whatever the time. */
export function connectsTo(
  sink: Cell,
): { connect: ConnectStatement; own: Reference; other?: Expression }[] {
  return (sink.instance.model.connects.get(sink.name) ?? []).flatMap((connect) => {
    const [own, other] = sidesOf(sink, connect) ?? [];
    return own ? { connect, own, other } : [];
  });
}

/** The last connect that takes effect. Absent if none does. */
export function winnerOf(evaluate: Evaluate, sink: Cell): Winner | Unknown | undefined {
  const { instance, steps } = sink;
  // The `when`s around a declaration are no conditions of its connects.
  const outer = declarationOf(sink)?.block;
  const later: Decision[] = [];
  for (const { connect, own, other } of connectsTo(sink).reverse()) {
    const activity = isActive(evaluate, instance, connect.block, outer);
    if (activity !== true && 'when' in activity) {
      later.unshift(activity);
      continue;
    }
    const indices = own.steps.map((step, at) =>
      typeof step === 'object' ? evaluate(instance, step) : BigInt(Number(steps[at]) || 0),
    );
    if (
      indices.some(
        (index, at) =>
          isKnown(index) && typeof steps[at] === 'number' && index !== BigInt(steps[at]),
      )
    )
      continue;
    const unknown =
      activity === true ? indices.find((index): index is Unknown => !isKnown(index)) : activity;
    if (unknown) return unknown;
    const decisions = new Map(
      [...decisionsAround(connect.block, outer), ...later].map((one) => [one.when, one]),
    );
    return {
      instance,
      connect,
      value: other,
      rest: steps.slice(own.steps.length),
      decisions: [...decisions.values()],
    };
  }
  return undefined;
}

/** The signal that a reference means at one time. */
export function pathOf(
  evaluate: Evaluate,
  instance: Instance,
  { name, steps }: Reference,
  rest: Steps,
): Path | Unknown {
  const chosen: (string | number)[] = [];
  for (const step of steps) {
    const index = typeof step === 'object' ? evaluate(instance, step) : step;
    if (typeof index === 'object') return index;
    chosen.push(typeof index === 'bigint' ? Number(index) : index);
  }
  return { name, steps: [...chosen, ...rest] };
}
