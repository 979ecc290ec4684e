import { newCounter } from './numbers';
import { generated } from './sequences';
import {
  callable,
  either,
  NOTHING,
  valuesOf,
  type Callable,
  type Invocation,
  type Value,
} from './values';

/** By name, which may have one qualifier, as in `Seq.fill`. */
export type Functions = Readonly<Record<string, Callable>>;

export function functionIn(functions: Functions, name: string): Value | undefined {
  return Object.hasOwn(functions, name) ? callable(functions[name]) : undefined;
}

export function each(names: string, call: Callable): Functions {
  return Object.fromEntries(names.split(/\s+/).map((name) => [name, call]));
}

export const lastArgument: Callable = (invocation) => valuesOf(invocation).at(-1) ?? NOTHING;

/** `fill` and `tabulate` of one kind of sequence. */
export function filling(
  type: string,
  finish: (items: Value, call: Invocation) => Value,
): Functions {
  const filler =
    (name: string): Callable =>
    (sizes) => {
      const lengths = valuesOf(sizes);
      return callable((call) => finish(generated(name, lengths, call), call));
    };
  return { [`${type}.fill`]: filler('fill'), [`${type}.tabulate`]: filler('tabulate') };
}

const SEQUENCES = ['Seq', 'List', 'Vector', 'IndexedSeq', 'Array'];

/** Scala's own. */
export const SCALA_FUNCTIONS: Functions = {
  ...Object.assign({}, ...SEQUENCES.map((type) => filling(type, (items) => items))),
  ...each(SEQUENCES.join(' '), (invocation) => {
    const items = valuesOf(invocation);
    return items.length === 1 && items[0].kind === 'many' ? items[0] : { kind: 'list', items };
  }),
  ...each('ArrayBuffer ListBuffer', (invocation) => ({
    kind: 'many',
    counter: newCounter(),
    element: either(valuesOf(invocation)),
  })),
  ...each('Some Option BigInt', lastArgument),
  ...each('println print require', () => NOTHING),
  'Option.when': (condition) => {
    valuesOf(condition);
    return callable((body) => body.recorder.perhaps(() => lastArgument(body)));
  },
};
