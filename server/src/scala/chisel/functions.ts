import {
  alternativesOf,
  ANY_INDEX,
  exactly,
  within,
  type DesignTerm,
  type Signal,
} from '../../hdl/design';
import { constant } from '../../hdl/terms';
import { nested } from '../../support/budget';
import { bitPattern, choice, lookUp } from '../hardware/choices';
import { declaring, delayed, effect, HARDWARE_FUNCTIONS, typeGiven } from '../hardware/functions';
import { connect } from '../hardware/methods';
import { withType } from '../running/fields';
import { each, filling, lastArgument, type Functions } from '../running/functions';
import { newCounter } from '../running/numbers';
import { elementAt } from '../running/sequences';
import {
  callable,
  drivingTerm,
  exactNumberOf,
  given,
  NOTHING,
  number,
  objectWith,
  opaque,
  optionsOf,
  termOf,
  unknown,
  valuesOf,
  type Callable,
  type Invocation,
  type Value,
} from '../running/values';

const MOST_ENUM_VALUES = 1024;

function instantiating(isLazy: boolean): Callable {
  return (invocation) => {
    const { recorder, site } = invocation;
    const type = typeGiven(invocation);
    const classes = optionsOf(type).flatMap((one) => (one.kind === 'object' ? one.className : []));
    return withType(recorder.make('instance', site, classes, { classes, isLazy }), type);
  };
}

function vecInit(invocation: Invocation): Value {
  const { recorder, site } = invocation;
  const values = valuesOf(invocation);
  const isSequence = values.length === 1 && /^(?:list|many|signal|operation)$/.test(values[0].kind);
  const items: Value = isSequence ? values[0] : { kind: 'list', items: values };
  const counter = newCounter();
  // A Vec of instances' ports is only another way to reach them.
  let innermost = elementAt(items, counter);
  while (innermost.kind === 'many') innermost = innermost.element;
  const signals = alternativesOf(termOf(innermost));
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
  const instance = recorder.make('instance', site, ['q'], { classes: ['Queue'] });
  recorder.connect(site, within(instance, 'io', 'enq'), termOf(enq), 'both');
  return within(instance, 'io', 'deq');
}

/** What Chisel's functions do, as far as the names and the wiring go. */
export const CHISEL_FUNCTIONS: Functions = {
  ...HARDWARE_FUNCTIONS,
  ...filling('VecInit', (items, call) => vecInit({ ...call, args: [given(items)] })),
  ...each('Input Output Flipped chiselTypeOf dontTouch Const Probe RWProbe noPrefix', lastArgument),
  ...each(
    'withClock withReset withClockAndReset layer.block block prefix withModulePrefix',
    (invocation) => (valuesOf(invocation), callable(lastArgument)),
  ),
  Vec: (invocation) => ({ kind: 'vec', content: lastArgument(invocation) }),
  MixedVec: (invocation) => ({
    kind: 'vec',
    content: elementAt(lastArgument(invocation), newCounter()),
  }),
  ...each('Decoupled DecoupledIO Irrevocable IrrevocableIO Valid ValidIO EnqIO DeqIO', (call) => ({
    kind: 'stream',
    content: lastArgument(call),
  })),

  IO: declaring('port', []),
  FlatIO: declaring('port', ['']),
  Wire: declaring('wire', ['WIRE']),
  Reg: declaring('register', ['REG']),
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
  ...each('Lookup ListLookup MuxLookup', (invocation) => {
    const [subject = unknown(), fallback, table] = valuesOf(invocation);
    if (table) return lookUp(subject, table, fallback);
    return callable((rows) => lookUp(subject, lastArgument(rows), fallback));
  }),
  MuxCase: (invocation) => {
    const [fallback, table = unknown()] = valuesOf(invocation);
    return choice(table, (test) => test, fallback);
  },
  BitPat: (invocation) => {
    const given = lastArgument(invocation);
    return given.kind === 'text' ? bitPattern(given.text.slice(1)) : given;
  },
  ...each('log2Ceil log2Up log2Floor log2Down', () => number(ANY_INDEX)),
  Fill: (invocation) => opaque('repeat', [lastArgument(invocation)]),
  ...each(
    'ProbeValue RWProbeValue probe.read BoringUtils.bore BoringUtils.tapAndRead BoringUtils.tap',
    (call) => opaque('same', valuesOf(call).slice(0, 1)),
  ),
  'BoringUtils.addSink': (call) =>
    connect(valuesOf(call)[0] ?? unknown(), unknown(), 'forward', call),
  'BoringUtils.addSource': (call) => (valuesOf(call), NOTHING),
  ...each('define probe.define', (call) => {
    const [probe = unknown(), probed = unknown()] = valuesOf(call);
    return connect(probe, probed, 'forward', call);
  }),
  Counter: counter,
  ...each('Queue Queue.irrevocable', queue),
  Enum: (invocation) => {
    const length = exactNumberOf(valuesOf(invocation).at(-1)) ?? MOST_ENUM_VALUES;
    const items = Array.from({ length: Math.min(length, MOST_ENUM_VALUES) }, (_, at) =>
      constant(at),
    );
    return { kind: 'list', items };
  },
  ...each('printf stop', effect),
  ...each('AssertProperty AssumeProperty CoverProperty', (call) => {
    const [property = unknown(), ...rest] = valuesOf(call);
    return effect({
      ...call,
      args: [opaque('sequence', conditionsIn(termOf(property))), ...rest].map(given),
    });
  }),
};

/** The conditions that a property joins in time, which is all that its Verilog has in common with it. */
function conditionsIn(property: DesignTerm): DesignTerm[] {
  return property.kind === 'operation' &&
    /^(?:\|[-=]>|##[#*+]|delay\w*|eventually|implication\w*)$/.test(property.operator)
    ? nested(() => property.operands.flatMap(conditionsIn))
    : [property];
}
