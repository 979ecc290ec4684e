import { ANY_INDEX, within, type DesignTerm, type PartKind, type Signal } from '../../hdl/design';
import { parseDigits } from '../../hdl/terms';
import { otherwise } from '../hardware/branching';
import { bitPattern } from '../hardware/choices';
import { delayed, effect, HARDWARE_FUNCTIONS, typeGiven } from '../hardware/functions';
import { LIBRARY_TYPE, typesOf, withType } from '../running/fields';
import { each, lastArgument, type Functions } from '../running/functions';
import type { Draft } from '../running/recorder';
import { elementAt } from '../running/sequences';
import {
  callable,
  NOTHING,
  number,
  opaque,
  optionsOf,
  termOf,
  unknown,
  valuesOf,
  type Callable,
  type Invocation,
  type Value,
} from '../running/values';
import { derivedNames } from './libraryCalls';
import { PIPELINE_FUNCTIONS } from './pipelines';
import { STATE_FUNCTIONS } from './stateMachines';

/** In SpinalHDL a type is a signal too: `UInt(8 bits)` makes a wire. */
export function newSignal(
  { recorder, site }: Invocation,
  type: Value,
  kind: PartKind = 'wire',
): Signal {
  return withType(recorder.make(kind, site, []), type);
}

/** `in`, `out`, `master` and `slave`. What is not seen to be made here is a library's Bundle. */
export function asPort(invocation: Invocation, value: Value): Signal {
  const isNew =
    value.kind === 'signal' &&
    value.steps.length === 0 &&
    value.part.site !== undefined &&
    value.part.site === value.part.madeAt;
  // `out(x)` gives a direction to a signal that is already there.
  if (!isNew && value.kind === 'signal' && value.part.site && !invocation.recorder.around.prefix)
    return value;
  if (!isNew) {
    const isKnown = value.kind === 'object' || value.kind === 'many' || value.kind === 'either';
    return newSignal(invocation, isKnown ? value : LIBRARY_TYPE, 'port');
  }
  if (value.part.kind === 'instance') withType(value, LIBRARY_TYPE);
  if (value.part.kind !== 'register') (value.part as Draft).kind = 'port';
  (value.part as Draft).value = undefined;
  return value;
}

export const DIRECTION = /^(?:in|out|inout|master|slave)$/;

export const ground: Callable = (call) => (valuesOf(call), newSignal(call, NOTHING));
const stream: Callable = (call) => newSignal(call, { kind: 'stream', content: typeGiven(call) });

function typeOf(value: Value): Value {
  return value.kind === 'signal' ? (typesOf(value)[0] ?? value) : value;
}

function vec(invocation: Invocation): Value {
  const { recorder, site } = invocation;
  const since = recorder.serial;
  const values = recorder.within({ isMuted: true }, () => valuesOf(invocation));
  const [first = unknown(), second] = values;
  const content = /^(?:many|list)$/.test(first.kind)
    ? (optionsOf(elementAt(first, ANY_INDEX))[0] ?? first)
    : first;
  const part = content.kind === 'signal' ? (content.part as Draft) : undefined;
  const isMadeHere =
    part !== undefined &&
    part.serial >= since &&
    content.kind === 'signal' &&
    content.steps.length === 0;
  const hasLength =
    values.length === 2 && !isMadeHere
      ? second.kind === 'number' || (second.kind === 'operation' && second.operator === 'unknown')
      : isMadeHere;
  // A Vec of signals that are already there is only another way to reach them.
  if (!hasLength && part && !isMadeHere && first.kind !== 'signal') return first;
  if (!hasLength && values.length > 1 && values.every(({ kind }) => kind === 'signal'))
    return { kind: 'list', items: values };
  const kind = isMadeHere && /register|port/.test(part.kind) ? part.kind : 'wire';
  const made = newSignal(invocation, { kind: 'vec', content }, kind);
  (made.part as Draft).hasReset = part?.hasReset;
  const isComputed =
    content.kind === 'constant' ||
    (content.kind === 'operation' && content.operator !== 'unknown') ||
    (isMadeHere && part.value !== undefined);
  if (isComputed)
    recorder.connect(
      site,
      within(made, ANY_INDEX),
      opaque('either', hasLength ? [first] : values),
      'forward',
    );
  return made;
}

/** `"0101"`, `"8'h3f"` or `"x3f"`. */
function literalIn(text: string): DesignTerm {
  const [, radix = 'b', digits = text] = /^(?:\d*')?([hxdob])?([\da-f_]+)$/i.exec(text) ?? [];
  return parseDigits(digits, radix);
}

function namedAfter(source: Value, call: string, register: Signal): Signal {
  const part = register.part as Draft;
  part.names = derivedNames(source, call);
  part.isInElement = part.isElement =
    part.loops.length > 0 && part.names.some((name) => name.includes('#'));
  return register;
}

/** What SpinalHDL's functions do, as far as the names and the wiring go. */
export const SPINAL_FUNCTIONS: Functions = {
  ...HARDWARE_FUNCTIONS,
  ...each('Bool Bits UInt SInt UFix SFix AFix Analog', ground),
  ...each('Stream Flow Fragment', stream),
  ...each('in out inout master slave', (call) => asPort(call, valuesOf(call)[0] ?? unknown())),
  ...each('U S B', (call) => {
    const [value = unknown()] = valuesOf(call);
    if (value.kind === 'text') return literalIn(value.text);
    return value.kind === 'number' ? termOf(value) : opaque('same', [value]);
  }),
  ...STATE_FUNCTIONS,
  ...PIPELINE_FUNCTIONS,
  M: (call) => {
    const given = lastArgument(call);
    return given.kind === 'text' ? bitPattern(given.text) : unknown();
  },
  ...each('widthOf log2Up isPow2 LatencyAnalysis', () => number(ANY_INDEX)),
  Vec: vec,
  'Vec.fill': (size) => (valuesOf(size), callable(vec)),
  cloneOf: (call) => newSignal(call, typeOf(typeGiven(call))),
  HardType: typeGiven,
  CombInit: (call) => {
    const [value = unknown()] = valuesOf(call);
    const wire = newSignal(call, value);
    call.recorder.connect(call.site, wire, termOf(value), 'forward');
    return wire;
  },
  Reg: (call) => {
    const [type = unknown(), reset] = call.recorder.within({ isMuted: true }, () => valuesOf(call));
    return withType(
      call.recorder.make('register', call.site, [], { hasReset: reset !== undefined }),
      type,
    );
  },
  RegNextWhen: (call) => {
    const [next = unknown(), enable, reset] = valuesOf(call);
    return namedAfter(next, 'RegNextWhen', delayed(call, 'regNextWhen', next, reset, enable));
  },
  RegNext: (call) => {
    const [next = unknown(), reset] = valuesOf(call);
    return namedAfter(next, 'RegNext', delayed(call, 'regNext', next, reset));
  },
  Mem: (call) => withType(call.recorder.make('memory', call.site, []), typeGiven(call)),
  ...each('Counter CounterFreeRun CounterUpDown Timeout', (call) => {
    const value = opaque('count', valuesOf(call));
    return withType(
      call.recorder.make('foreign', call.site, [], { value, defaultField: 'value' }),
      LIBRARY_TYPE,
    );
  }),
  ifGen: (condition) => (
    valuesOf(condition),
    callable((body) => body.recorder.perhaps(() => lastArgument(body)))
  ),
  default: (body) => otherwise([], body, body.recorder.around.switched?.site),
  report: effect,
};
