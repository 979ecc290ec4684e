import { alternativesOf, exactly, within, type PartKind, type Signal } from '../../hdl/design';
import { constant } from '../../hdl/terms';
import { BRANCHING } from '../hardware/branching';
import { withType } from '../running/fields';
import { newCounter } from '../running/numbers';
import type { Draft } from '../running/recorder';
import { elementAt, generated } from '../running/sequences';
import {
  callable,
  drivingTerm,
  exactNumberOf,
  given,
  NOTHING,
  objectWith,
  opaque,
  termOf,
  unknown,
  valuesOf,
  type Callable,
  type Invocation,
  type Value,
} from '../running/values';

const MOST_ENUM_VALUES = 1024;

export function each(names: string, call: Callable): Record<string, Callable> {
  return Object.fromEntries(names.split(/\s+/).map((name) => [name, call]));
}

const last: Callable = (invocation) => valuesOf(invocation).at(-1) ?? NOTHING;
const curried: Callable = (invocation) => (valuesOf(invocation), callable(last));

/** A type or a module's class makes no hardware in the module that names it. */
export const typeGiven: Callable = (invocation) =>
  invocation.recorder.within({ isMuted: true }, () => last(invocation));

function declaring(kind: PartKind, defaultNames: string[], details?: Partial<Draft>): Callable {
  return (invocation) => {
    const type = typeGiven(invocation);
    return withType(invocation.recorder.make(kind, invocation.site, defaultNames, details), type);
  };
}

function instantiating(isLazy: boolean): Callable {
  return (invocation) => {
    const { recorder, site } = invocation;
    const type = typeGiven(invocation);
    const module = type.kind === 'object' ? type.className : undefined;
    return withType(
      recorder.make('instance', site, module ? [module] : [], { module, isLazy }),
      type,
    );
  };
}

/** A register that the call itself drives, when `enable` holds. */
export function delayed(
  { recorder, site }: Invocation,
  name: string,
  next: Value,
  reset?: Value,
  enable?: Value,
): Signal {
  const hasReset = reset !== undefined;
  const register = withType(recorder.make('register', site, [name], { hasReset }), next);
  const guard = enable && recorder.guard({ site, condition: termOf(enable) });
  recorder.under(guard ? [{ guard, isTaken: true }] : [], () =>
    recorder.connect(site, register, termOf(next), 'forward'),
  );
  return register;
}

function vecInit(invocation: Invocation): Value {
  const { recorder, site } = invocation;
  const values = valuesOf(invocation);
  const isSequence = values.length === 1 && /^(?:list|many|signal|operation)$/.test(values[0].kind);
  const items: Value = isSequence ? values[0] : { kind: 'list', items: values };
  const counter = newCounter();
  // A Vec of instances' ports is only another way to reach them.
  const signals = alternativesOf(termOf(elementAt(items, counter)));
  const isPorts = ({ part, steps }: Signal): boolean =>
    part.kind === 'instance' && steps.length === 1 && steps[0] === 'io';
  if (signals.length > 0 && signals.every(isPorts)) return items;
  const type: Value = { kind: 'vec', content: elementAt(items, counter) };
  const wire = withType(recorder.make('wire', site, ['WIRE', 'VEC']), type);
  const places = items.kind === 'list' ? items.items.map((_, index) => exactly(index)) : [counter];
  for (const place of places)
    recorder.connect(site, within(wire, place), termOf(elementAt(items, place)), 'mostly');
  return wire;
}

function counter(invocation: Invocation): Value {
  const { recorder, site } = invocation;
  const [first, second] = valuesOf(invocation);
  const value = recorder.make('register', site, ['value', 'c_value', 'c'], { hasReset: true });
  const step = (call: Invocation, next: Value): Value => {
    recorder.connect(call.site, value, termOf(next), 'forward');
    return opaque('wrap', [value]);
  };
  const increment = (call: Invocation): Value => step(call, opaque('increment', [value]));
  if (second === undefined) {
    const reset = callable((call) => step(call, constant(0)));
    return objectWith('Counter', { value, inc: callable(increment), reset });
  }
  const enable = first.kind === 'many' ? second : first;
  const guard = recorder.guard({ site, condition: termOf(enable) });
  recorder.under([{ guard, isTaken: true }], () => increment(invocation));
  return { kind: 'tuple', items: [value, opaque('wrap', [value, enable])] };
}

/** `Queue(enq)` gives the `deq` of an instance that it makes. */
function queue(invocation: Invocation): Value {
  const { recorder, site } = invocation;
  const [enq = unknown()] = valuesOf(invocation);
  const instance = recorder.make('instance', site, ['q'], { module: 'Queue' });
  recorder.connect(site, within(instance, 'io', 'enq'), termOf(enq), 'both');
  return within(instance, 'io', 'deq');
}

function filling(name: string, finish: (items: Value, call: Invocation) => Value): Callable {
  return (sizes) => {
    const lengths = valuesOf(sizes);
    return callable((call) => finish(generated(name, lengths, call), call));
  };
}

const SEQUENCES = ['Seq', 'List', 'Vector', 'IndexedSeq', 'Array'];
const fillers = ['fill', 'tabulate'].flatMap((name): [string, Callable][] => [
  ...SEQUENCES.map((type): [string, Callable] => [
    `${type}.${name}`,
    filling(name, (items) => items),
  ]),
  [`VecInit.${name}`, filling(name, (items, call) => vecInit({ ...call, args: [given(items)] }))],
]);

/** What the functions of Chisel and Scala do, as far as the names and the wiring go. */
const FUNCTIONS: Record<string, Callable> = {
  ...BRANCHING,
  ...Object.fromEntries(fillers),
  ...each(SEQUENCES.join(' '), (invocation) => {
    const items = valuesOf(invocation);
    return items.length === 1 && items[0].kind === 'many' ? items[0] : { kind: 'list', items };
  }),
  ...each('ArrayBuffer ListBuffer', () => ({
    kind: 'many',
    counter: newCounter(),
    element: NOTHING,
  })),
  ...each(
    'Some Option Input Output Flipped chiselTypeOf dontTouch Const Probe RWProbe BigInt noPrefix',
    last,
  ),
  ...each(
    'withClock withReset withClockAndReset layer.block block prefix withModulePrefix',
    curried,
  ),
  'Option.when': (condition) => {
    valuesOf(condition);
    return callable((body) => body.recorder.perhaps(() => last(body)));
  },
  Vec: (invocation) => ({ kind: 'vec', content: last(invocation) }),
  MixedVec: (invocation) => ({ kind: 'vec', content: elementAt(last(invocation), newCounter()) }),
  ...each('Decoupled DecoupledIO Irrevocable IrrevocableIO Valid ValidIO EnqIO DeqIO', (call) => ({
    kind: 'stream',
    content: last(call),
  })),

  IO: declaring('port', []),
  FlatIO: declaring('port', ['']),
  Wire: declaring('wire', ['WIRE']),
  Reg: declaring('register', ['REG']),
  RegInit: declaring('register', ['REG'], { hasReset: true }),
  ...each('Mem SyncReadMem SeqMem', declaring('memory', ['MEM'])),
  ...each('Module Instantiate Instance', instantiating(false)),
  LazyModule: instantiating(true),
  Definition: typeGiven,
  ...each('WireInit WireDefault', (invocation) => {
    const { recorder, site } = invocation;
    const [type = unknown(), initial = type] = valuesOf(invocation);
    const wire = recorder.make('wire', site, ['WIRE']);
    recorder.connect(site, wire, drivingTerm(initial), 'forward');
    return withType(wire, type);
  }),
  ...each('VecInit MixedVecInit', vecInit),
  RegNext: (invocation) => {
    const [next = unknown(), reset] = valuesOf(invocation);
    return delayed(invocation, 'REG', next, reset);
  },
  RegEnable: (invocation) => {
    const values = valuesOf(invocation);
    const named = (name: string): Value | undefined =>
      values[invocation.args.findIndex((arg) => arg.name === name)];
    const reset = values.length > 2 ? (named('init') ?? values[1]) : undefined;
    const next = named('next') ?? values[0] ?? unknown();
    return delayed(invocation, 'r', next, reset, named('enable') ?? values.at(-1));
  },
  ShiftRegister: (invocation) => {
    const { recorder } = invocation;
    const stage = opaque('stage', valuesOf(invocation));
    const loops = [...recorder.around.loops, newCounter()];
    return recorder.within({ loops }, () => delayed(invocation, 'r', stage));
  },
  Counter: counter,
  ...each('Queue Queue.irrevocable', queue),
  Enum: (invocation) => {
    const length = exactNumberOf(valuesOf(invocation).at(-1)) ?? MOST_ENUM_VALUES;
    const items = Array.from({ length: Math.min(length, MOST_ENUM_VALUES) }, (_, at) =>
      constant(at),
    );
    return { kind: 'list', items };
  },
  Mux: (invocation) => opaque('mux', valuesOf(invocation)),
  Cat: (invocation) => opaque('concat', valuesOf(invocation)),
  ...each('assert assume cover printf stop AssertProperty AssumeProperty CoverProperty', (call) => {
    call.recorder.effect(call.site, valuesOf(call).map(termOf));
    return NOTHING;
  }),
};

/** `name` may have one qualifier, as in `Seq.fill`. */
export function chiselFunction(name: string): Callable | undefined {
  return Object.hasOwn(FUNCTIONS, name) ? FUNCTIONS[name] : undefined;
}
