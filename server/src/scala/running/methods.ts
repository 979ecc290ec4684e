import { exactly, type Signal } from '../../hdl/design';
import { constant } from '../../hdl/terms';
import { typesOf, withTypesFrom } from './fields';
import {
  applyHardware,
  connect,
  driveStream,
  hardwareMethod,
  isConnect,
  unfollowed,
} from '../hardware/methods';
import { literalMethod, range } from './numbers';
import { elementAt, indexOf, invoke, isSequenceMethod, sequenceMethod } from './sequences';
import { spinalMethod } from '../spinal/methods';
import {
  either,
  given,
  NOTHING,
  opaque,
  unknown,
  valuesOf,
  type Invocation,
  type Value,
} from './values';

export interface Use {
  /** It has an argument list. */
  readonly isCalled: boolean;
  /** `io.lanes(i)` looks like a call too, and finding a type may mean parsing another class. */
  readonly mayBeMethod: boolean;
  /** It stands alone, so it is there for its effect. */
  readonly isStatement: boolean;
}

/** `value(…)` */
export function apply(value: Value, invocation: Invocation): Value {
  switch (value.kind) {
    case 'function':
      return value.call(invocation);
    case 'signal':
    case 'operation':
    case 'constant':
      return applyHardware(value, invocation);
    case 'either':
      return inEach(value.options, invocation, apply);
    case 'object': {
      const method = value.member('apply')?.value();
      if (method) return apply(method, invocation);
      break;
    }
    case 'list':
    case 'many':
      return valuesOf(invocation).reduce((row, index) => elementAt(row, indexOf(index)), value);
  }
  return invocation.args.length === 0
    ? value
    : unfollowed('call', valuesOf(invocation), invocation);
}

/** `receiver.name`, or `receiver.name(…)` */
export function method(receiver: Value, name: string, invocation: Invocation, use: Use): Value {
  const member = receiver.kind === 'object' ? receiver.member(name) : undefined;
  if (isConnect(name)) return connect(receiver, name, invocation);
  if (member) return use.isCalled ? apply(member.value(), invocation) : member.value();
  const spinal =
    invocation.recorder.isSpinal && spinalMethod(receiver, name, invocation, use.isStatement);
  if (spinal) return spinal;
  if (name === '->') return { kind: 'tuple', items: [receiver, ...valuesOf(invocation)] };
  if (name === 'until' || name === 'to')
    return range(receiver, valuesOf(invocation)[0] ?? unknown(), name === 'to');
  if (name === 'downto') return range(valuesOf(invocation)[0] ?? unknown(), receiver, true);
  if (/^_\d$/.test(name)) return elementAt(receiver, exactly(Number(name[1]) - 1));
  switch (receiver.kind) {
    case 'either':
      return inEach(receiver.options, invocation, (option, call) =>
        method(option, name, call, use),
      );
    case 'number':
    case 'text':
      return literalMethod(receiver, name, valuesOf(invocation));
    case 'signal':
    case 'operation':
    case 'constant': {
      const done = receiver.kind === 'signal' && procedure(receiver, name, invocation, use);
      if (done) return done;
      return name === 'apply'
        ? apply(receiver, invocation)
        : hardwareMethod(receiver, name, invocation, use.isCalled);
    }
    case 'list':
    case 'tuple':
    case 'many':
      if (isSequenceMethod(name)) return sequenceMethod(receiver, name, invocation);
      return name === 'apply'
        ? apply(receiver, invocation)
        : opaque(name, [receiver, ...valuesOf(invocation)]);
    default:
      return asOption(receiver, name, invocation);
  }
}

/** An object or a type may be the content of an `Option`. */
function asOption(content: Value, name: string, invocation: Invocation): Value {
  if (name === 'Lit') return withTypesFrom(constant(), () => content);
  const args = valuesOf(invocation);
  if (/^(?:get|getOrElse|cloneType|asInstanceOf)$/.test(name)) return content;
  if (!/^(?:map|foreach|flatMap)$/.test(name)) return unfollowed(name, args, invocation);
  return invocation.recorder.perhaps(() => invoke(args[0], invocation, content));
}

function inEach(
  options: readonly Value[],
  invocation: Invocation,
  action: (option: Value, call: Invocation) => Value,
): Value {
  const call = { ...invocation, args: valuesOf(invocation).map(given) };
  return either(options.map((option) => invocation.recorder.perhaps(() => action(option, call))));
}

/** A Bundle's or a module's method that connects its fields. Only its type tells it from a field. */
function procedure(
  signal: Signal,
  name: string,
  invocation: Invocation,
  { isCalled, isStatement, mayBeMethod }: Use,
): Value | undefined {
  if (isSequenceMethod(name) || !/^\w+$/.test(name) || signal.part.kind === 'memory')
    return undefined;
  for (const type of mayBeMethod ? typesOf(signal) : []) {
    const member = type.kind === 'object' ? type.member(name) : undefined;
    if (!member || type.kind !== 'object') continue;
    const bound = member.site ? undefined : type.boundTo?.(signal).member(name);
    return bound && apply(bound.value(), invocation);
  }
  // Without its brackets, `io.deq` is a field.
  return isStatement && isCalled && driveStream(signal, name, invocation) ? NOTHING : undefined;
}
