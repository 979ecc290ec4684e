import {
  ANY_INDEX,
  exactly,
  optional,
  within,
  type DesignTerm,
  type Direction,
  type Signal,
} from '../../hdl/design';
import { constant, leavesOf } from '../../hdl/terms';
import { nested } from '../../support/budget';
import type { Use } from '../running/evaluator';
import { unfollowed } from '../running/methods';
import { indexOf, isSequenceMethod, sequenceMethod } from '../running/sequences';
import {
  DONT_CARE,
  drivingTerm,
  either,
  exactNumberOf,
  given,
  isOutOfSight,
  NOTHING,
  number,
  opaque,
  termOf,
  unknown,
  valuesOf,
  type Invocation,
  type Value,
} from '../running/values';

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
    '+^': '+',
    '-^': '-',
    '|<<': '<<',
    '|>>': '>>',
    '-&': '-',
    '-%': '-',
    '##': 'concat',
    andR: 'all',
    orR: 'same',
  }),
);
const KEEPS_VALUE = /^(?:as(?:UInt|SInt|Bool|Clock|AsyncReset)|toBool|zext|pad)$/;
/** Methods of sequences that Bundles also have as fields. */
const MAY_BE_FIELD =
  /^(?:head|last|tail|init|get|reverse|count|values|view|take|drop|map|find|by|fold|filter)$/;

/** Records `sink := value`, or another of the connects. */
export function connect(
  sink: Value,
  value: Value,
  direction: Direction,
  { recorder, site }: Invocation,
): Value {
  if (sink === DONT_CARE) recorder.connect(site, termOf(value), undefined, 'forward');
  else if (sink.kind === 'signal' && value.kind === 'many')
    recorder.connect(site, within(sink, value.counter), termOf(value.element), direction);
  else if (sink.kind === 'signal' && value.kind === 'list' && value.items.length > 0)
    value.items.forEach((item, at) =>
      recorder.connect(site, within(sink, exactly(at)), termOf(item), direction),
    );
  else recorder.connect(site, termOf(sink), drivingTerm(value), direction);
  return NOTHING;
}

/** `x(…)`: an element, a bit, a range of bits, or a word of a memory. */
export function applyHardware(term: DesignTerm, invocation: Invocation): Value {
  const args = valuesOf(invocation);
  // What follows a literal is its width.
  if (args.length === 0 || term.kind === 'constant') return term;
  // A range of bits, as in `x(7 downto 0)`.
  if (args[0].kind === 'many') {
    const { index } = args[0].element.kind === 'number' ? args[0].element : { index: ANY_INDEX };
    const high = index.max < Infinity ? index.max : undefined;
    return opaque('bits', [term, constant(high), constant(index.loop && index.min)]);
  }
  if (term.kind === 'signal' && args.length === 1 && args[0].kind !== 'function') {
    if (isMemory(term)) return accessed(term, args[0], invocation);
    if (!isOutOfSight(term) || /^[a-z]/.test(term.part.names[0]))
      return elementOrCall(term, args[0], invocation);
  }
  const areBits = args.length <= 2 && args.every(({ kind }) => kind === 'number');
  // Whatever computes them, two arguments of a signal are the ends of a range.
  if (!areBits && args.length === 2 && isWord(term) && args.every(mayBeNumber))
    return opaque('bits', [term, ...args.map((one) => constant(exactNumberOf(one)))]);
  if (!areBits) return unfollowed('call', [term, ...args], invocation);
  // `LFSR(8)` looks like a bit of something inherited or imported.
  if (isOutOfSight(term)) invocation.recorder.mayMakeHardware(invocation.site);
  return opaque('bits', [term, args[0], ...args.slice(-1)]);
}

function isWord(term: DesignTerm): boolean {
  return term.kind === 'operation'
    ? term.operator === 'same' || /^\W|^(?:and|or|not|mux|concat|bits)$/.test(term.operator)
    : term.kind === 'signal' && term.part.kind !== 'foreign' && term.part.kind !== 'memory';
}

/** Nothing in it is known to be hardware. */
function mayBeNumber(value: Value): boolean {
  if (value.kind === 'number') return true;
  if (value.kind !== 'operation' && value.kind !== 'signal') return false;
  return leavesOf(value).every(
    (leaf) =>
      isOutOfSight(leaf) ||
      (leaf.part.value && nested(() => mayBeNumber(leaf.part.value as Value))),
  );
}

/** `io.out.drive(x)` may be an element that `x` chooses, or a method that is out of sight. */
function elementOrCall(signal: Signal, argument: Value, { recorder, site }: Invocation): Value {
  const index = indexOf(argument);
  const element = within(signal, index);
  return index.hardware ? recorder.unfollowed(element, site) : element;
}

/** A member of a signal or an expression that means the same in Chisel and in SpinalHDL. */
export function hardwareMember(
  term: DesignTerm,
  name: string,
  invocation: Invocation,
  { isCalled }: Use,
): Value {
  if (KEEPS_VALUE.test(name)) return opaque('same', [term]);
  if (name === 'getWidth') return number(ANY_INDEX);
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
  return within(memory, optional(indexOf(unknown())));
}

function signalMethod(signal: Signal, name: string, invocation: Invocation): Value | undefined {
  const { recorder, site } = invocation;
  if (name === 'fire') {
    const [ready, valid] = ['ready', 'valid'].map((field) => within(signal, field));
    return either([opaque('and', [ready, valid]), within(signal, name)]);
  }
  if (!isMemory(signal) || !/^(?:read|write|readWrite)$/.test(name)) return undefined;
  const [address = unknown(), ...rest] = valuesOf(invocation);
  if (name === 'read') return accessed(signal, opaque('same', [address, ...rest]), invocation);
  const word = name === 'write' ? NOTHING : accessed(signal, address, invocation);
  recorder.connect(site, wordOf(signal), opaque('write', [address, ...rest]), 'forward');
  return word;
}
