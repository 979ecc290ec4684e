import type { PartKind, Signal } from '../../hdl/design';
import { otherwise } from '../hardware/branching';
import { delayed, effect, HARDWARE_FUNCTIONS, typeGiven } from '../hardware/functions';
import { LIBRARY_TYPE, typesOf, withType } from '../running/fields';
import { each, type Functions } from '../running/functions';
import type { Draft } from '../running/recorder';
import {
  callable,
  NOTHING,
  opaque,
  termOf,
  unknown,
  valuesOf,
  type Callable,
  type Invocation,
  type Value,
} from '../running/values';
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
    value.kind === 'signal' && value.steps.length === 0 && value.part.names.length === 0;
  if (!isNew) {
    const isKnown = value.kind === 'object' || value.kind === 'many' || value.kind === 'either';
    return newSignal(invocation, isKnown ? value : LIBRARY_TYPE, 'port');
  }
  if (value.part.kind === 'instance') withType(value, LIBRARY_TYPE);
  (value.part as Draft).kind = 'port';
  return value;
}

export const DIRECTION = /^(?:in|out|inout|master|slave)$/;

const ground: Callable = (call) => (valuesOf(call), newSignal(call, NOTHING));
const stream: Callable = (call) => newSignal(call, { kind: 'stream', content: typeGiven(call) });

function typeOf(value: Value): Value {
  return value.kind === 'signal' ? (typesOf(value)[0] ?? value) : value;
}

function vec(invocation: Invocation): Value {
  const { recorder, site } = invocation;
  const [first = unknown(), ...rest] = recorder.within({ isMuted: true }, () =>
    valuesOf(invocation),
  );
  const isRegister = first.kind === 'signal' && first.part.kind === 'register';
  const content = first.kind === 'many' ? first.element : first;
  const made = newSignal(invocation, { kind: 'vec', content }, isRegister ? 'register' : 'wire');
  if (isRegister) (made.part as Draft).hasReset = first.part.hasReset;
  else if (content.kind === 'signal' && content.part.kind === 'port' && content.steps.length === 0)
    (made.part as Draft).kind = 'port';
  else if (rest[0]?.kind === 'signal' || first.kind === 'constant')
    recorder.connect(site, made, opaque('sequence', [first, ...rest]), 'forward');
  return made;
}

/** What SpinalHDL's functions do, as far as the names and the wiring go. */
export const SPINAL_FUNCTIONS: Functions = {
  ...HARDWARE_FUNCTIONS,
  ...each('Bool Bits UInt SInt UFix SFix AFix Analog', ground),
  ...each('Stream Flow Fragment', stream),
  ...each('in out inout master slave', (call) => asPort(call, valuesOf(call)[0] ?? unknown())),
  ...each('U S B', (call) => {
    const [value = unknown()] = valuesOf(call);
    return value.kind === 'number' || value.kind === 'text'
      ? termOf(value)
      : opaque('same', [value]);
  }),
  ...STATE_FUNCTIONS,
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
    return delayed(call, 'regNextWhen', next, reset, enable);
  },
  RegNext: (call) => {
    const [next = unknown(), reset] = valuesOf(call);
    return delayed(call, 'regNext', next, reset);
  },
  Mem: (call) => withType(call.recorder.make('memory', call.site, []), typeGiven(call)),
  ...each(
    'Counter CounterFreeRun Timeout',
    (call) => (valuesOf(call), newSignal(call, NOTHING, 'foreign')),
  ),
  default: (body) => otherwise([], body),
  report: effect,
};
