import { within, type DesignTerm, type Direction, type Signal } from '../../hdl/design';
import { constant } from '../../hdl/terms';
import { bindNodes } from '../chisel/diplomacy';
import { withTypesFrom } from '../running/fields';
import { prefixFor } from '../running/naming';
import { joinNames, type Draft } from '../running/recorder';
import { indexOf, invoke, isSequenceMethod, sequenceMethod } from '../running/sequences';
import { makeAssignable } from '../spinal/methods';
import {
  DONT_CARE,
  drivingTerm,
  either,
  termOf,
  given,
  NOTHING,
  opaque,
  unknown,
  valuesOf,
  type Invocation,
  type Value,
} from '../running/values';

const CONNECTS = new Map<string, Direction>([
  [':=', 'mostly'],
  ['<>', 'both'],
  [':<>=', 'both'],
  [':<>', 'both'],
  [':<=', 'forward'],
  [':#=', 'forward'],
  [':>=', 'backward'],
  [':*=', 'both'],
  [':=*', 'both'],
  [':*=*', 'both'],
]);
const OPERATORS = new Map(
  Object.entries({
    '&&': 'and',
    '&': 'and',
    '||': 'or',
    '|': 'or',
    'unary_!': 'not',
    'unary_~': 'not',
    '===': '==',
    '=/=': '!=',
    '+&': '+',
    '+%': '+',
    '-&': '-',
    '-%': '-',
    '##': 'concat',
    andR: 'all',
    orR: 'same',
  }),
);
const KEEPS_VALUE = /^(?:as(?:UInt|SInt|Bool|Clock|AsyncReset)|toBool|zext|pad)$/;
const KEEPS_SIGNAL = /^(?:cloneType|squeeze\w*|waive\w*|exclude|unsafe|viewAs|readOnly|asBools)$/;
/** Methods of sequences that Bundles also have as fields. */
const MAY_BE_FIELD =
  /^(?:head|last|tail|init|get|reverse|count|values|view|take|drop|map|find|by|fold|filter)$/;

export function isConnect(name: string): boolean {
  return CONNECTS.has(name);
}

export function connect(sink: Value, name: string, invocation: Invocation): Value {
  const { recorder, site } = invocation;
  const prefix = recorder.isSpinal ? '' : prefixFor(sink);
  const [value = unknown()] = recorder.prefixed(prefix, () => valuesOf(invocation));
  if (recorder.isSpinal) makeAssignable(recorder, sink);
  // In `a := b := c`, it is `b` that `c` is bound to.
  if (recorder.isDiplomatic && bindNodes(recorder, site, sink, value)) return value;
  const direction = CONNECTS.get(name) ?? 'both';
  if (sink === DONT_CARE) recorder.connect(site, termOf(value), undefined, 'forward');
  else recorder.connect(site, termOf(sink), drivingTerm(value), direction);
  return recorder.isDiplomatic ? value : NOTHING;
}

/** `x(…)`: an element, a bit, a range of bits, or a word of a memory. */
export function applyHardware(term: DesignTerm, invocation: Invocation): Value {
  const args = valuesOf(invocation);
  // What follows a literal is its width.
  if (args.length === 0 || term.kind === 'constant') return term;
  // SpinalHDL's `x(7 downto 0)`.
  if (args[0].kind === 'many') return opaque('slice', [term]);
  if (term.kind === 'signal' && args.length === 1 && args[0].kind !== 'function') {
    if (isMemory(term)) return accessed(term, args[0], invocation);
    if (term.part.kind !== 'foreign' || /^[a-z]/.test(term.part.names[0]))
      return within(term, indexOf(args[0]));
  }
  const areBits = args.length <= 2 && args.every(({ kind }) => kind === 'number');
  return areBits
    ? opaque('bits', [term, args[0], ...args.slice(-1)])
    : unfollowed('call', [term, ...args], invocation);
}

/** A call whose body is out of sight. It may well call the functions that it is given. */
export function unfollowed(name: string, values: readonly Value[], invocation: Invocation): Value {
  const { recorder } = invocation;
  const results = values.map((value) =>
    value.kind === 'function'
      ? recorder.perhaps(() => invoke(value, invocation, unknown()))
      : value,
  );
  return opaque(name, results);
}

/** A member of a signal or an expression. `isCalled` where it has an argument list. */
export function hardwareMethod(
  term: DesignTerm,
  name: string,
  invocation: Invocation,
  isCalled: boolean,
): Value {
  if (/^[USB]$/.test(name) && (term.kind !== 'signal' || /node|foreign/.test(term.part.kind)))
    return constant();
  if (KEEPS_SIGNAL.test(name)) return term;
  if (name === 'asTypeOf') {
    const [type] = invocation.recorder.within({ isMuted: true }, () => valuesOf(invocation));
    return withTypesFrom(opaque('same', [term]), () => type);
  }
  if (KEEPS_VALUE.test(name)) return opaque('same', [term]);
  const isOperator = OPERATORS.has(name) || /^(?:unary_|xorR$|\W)/.test(name);
  if (isOperator && !isSequenceMethod(name))
    return opaque(OPERATORS.get(name) ?? name, [term, ...valuesOf(invocation)]);
  const known = term.kind === 'signal' ? signalMethod(term, name, invocation) : undefined;
  if (known) return known;

  const args = valuesOf(invocation);
  const evaluated = { ...invocation, args: args.map(given) };
  const takesFunction = args.some(({ kind }) => kind === 'function');
  const asMethod = (): Value => sequenceMethod(term, name, evaluated);
  if (
    isSequenceMethod(name) &&
    (takesFunction || !MAY_BE_FIELD.test(name) || term.kind !== 'signal')
  )
    return asMethod();
  if (term.kind !== 'signal' || takesFunction || args.length > 2)
    return unfollowed(name, [term, ...args], invocation);
  const field = within(term, name);
  const asField = isCalled ? applyHardware(field, evaluated) : field;
  const hasArgument = !/^(?:head|last|tail|init|get|reverse|values|view)$/.test(name);
  return isSequenceMethod(name) && hasArgument === isCalled
    ? either([asField, asMethod()])
    : asField;
}

function isMemory({ part, steps }: Signal): boolean {
  return part.kind === 'memory' && steps.length === 0;
}

function accessed(memory: Signal, address: Value, { recorder, site }: Invocation): Value {
  recorder.connect(site, memory, termOf(address), 'forward', true);
  return wordOf(memory);
}

/** The address is in no name, so the step may be passed over. */
function wordOf(memory: Signal): Signal {
  return within(memory, { ...indexOf(unknown()), isOptional: true });
}

function signalMethod(signal: Signal, name: string, invocation: Invocation): Value | undefined {
  const { recorder, site } = invocation;
  const part = signal.part as Draft;
  if (name === 'fire') {
    const [ready, valid] = ['ready', 'valid'].map((field) => within(signal, field));
    return either([opaque('and', [ready, valid]), within(signal, name)]);
  }
  if (name === 'module' && part.isLazy) return { ...signal, part, steps: [] };
  if (name === 'suggestName') {
    const [suggested] = valuesOf(invocation);
    if (suggested?.kind === 'text' && signal.steps.length === 0) {
      const pattern = suggested.text.replace(/\$(?:\{[^}]*\}|\w+)/g, '#');
      part.names = [...part.names, joinNames(recorder.around.prefix, pattern), pattern];
    }
    return signal;
  }
  if (!isMemory(signal) || !/^(?:read|write|readWrite)$/.test(name)) return undefined;
  const [address = unknown(), ...rest] = valuesOf(invocation);
  if (name === 'read') return accessed(signal, opaque('same', [address, ...rest]), invocation);
  const word = name === 'write' ? NOTHING : accessed(signal, address, invocation);
  recorder.connect(site, wordOf(signal), opaque('write', [address, ...rest]), 'forward');
  return word;
}

/** `enq`, `deq` and their like, which drive a ready-valid port. Says whether it was one. */
export function driveStream(stream: Signal, name: string, invocation: Invocation): boolean {
  const { recorder, site, args } = invocation;
  if (!/^(?:no)?(?:enq|deq)$/.test(name) || args.length !== Number(name === 'enq')) return false;
  const handshake = within(stream, name.endsWith('enq') ? 'valid' : 'ready');
  recorder.connect(site, handshake, constant(Number(!name.startsWith('no'))), 'forward');
  if (name.endsWith('enq'))
    recorder.connect(
      site,
      within(stream, 'bits'),
      drivingTerm(valuesOf(invocation)[0] ?? DONT_CARE),
      'forward',
    );
  return true;
}
