import { exactly, type Signal } from '../../hdl/design';
import { nested } from '../../support/budget';
import type { HardwareLibrary, Use } from './evaluator';
import { typesOf } from './fields';
import { literalMethod, range } from './numbers';
import { elementAt, indexOf, invoke, isSequenceMethod, sequenceMethod } from './sequences';
import { either, given, opaque, unknown, valuesOf, type Invocation, type Value } from './values';

/** A call whose body is out of sight. It may well call the functions that it is given. */
export function unfollowed(name: string, values: readonly Value[], invocation: Invocation): Value {
  const { recorder } = invocation;
  const results = values.map((value) =>
    value.kind === 'function'
      ? recorder.perhaps(() => invoke(value, invocation, unknown()))
      : value,
  );
  return invocation.unseen(opaque(name, results), invocation);
}

/** `value(…)` */
export function apply(library: HardwareLibrary, value: Value, invocation: Invocation): Value {
  switch (value.kind) {
    case 'function':
      return nested(() => value.call(invocation));
    case 'signal':
    case 'operation':
    case 'constant':
      return library.applyHardware(value, invocation);
    case 'either':
      return inEach(value.options, invocation, (option, call) => apply(library, option, call));
    case 'object': {
      const method = value.member('apply')?.value();
      if (method) return nested(() => apply(library, method, invocation));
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
export function method(
  library: HardwareLibrary,
  receiver: Value,
  name: string,
  invocation: Invocation,
  use: Use,
): Value {
  const member = receiver.kind === 'object' ? receiver.member(name) : undefined;
  const connected = library.connect(receiver, name, invocation);
  if (connected) return connected;
  if (member) return use.isCalled ? apply(library, member.value(), invocation) : member.value();
  const own = library.method(receiver, name, invocation, use);
  if (own) return own;
  if (name === '->')
    return { kind: 'tuple', items: [receiver, ...valuesOf(invocation)], site: invocation.site };
  if ((name === 'until' || name === 'to') && use.isCalled)
    return range(receiver, valuesOf(invocation)[0] ?? unknown(), name === 'to');
  if (/^_\d$/.test(name)) return elementAt(receiver, exactly(Number(name[1]) - 1));
  switch (receiver.kind) {
    case 'either':
      return inEach(receiver.options, invocation, (option, call) =>
        method(library, option, name, call, use),
      );
    case 'number':
    case 'text': {
      const args = valuesOf(invocation);
      // SpinalHDL turns a number beside a signal into one.
      if (receiver.kind === 'number' && isHardware(args[0]) && /^[-+*&|^]$/.test(name))
        return opaque(name, [receiver, args[0]]);
      // No number takes a function, so this is something else that was computed from one.
      const isMisread = receiver.kind === 'number' && args.some(({ kind }) => kind === 'function');
      return isMisread ? unfollowed(name, args, invocation) : literalMethod(receiver, name, args);
    }
    case 'signal':
    case 'operation':
    case 'constant': {
      const done =
        receiver.kind === 'signal' && procedure(library, receiver, name, invocation, use);
      if (done) return done;
      return name === 'apply'
        ? apply(library, receiver, invocation)
        : library.hardwareMember(receiver, name, invocation, use);
    }
    case 'list':
    case 'tuple':
    case 'many':
      if (isSequenceMethod(name)) return sequenceMethod(receiver, name, invocation);
      return name === 'apply'
        ? apply(library, receiver, invocation)
        : opaque(name, [receiver, ...valuesOf(invocation)]);
    default:
      return asOption(receiver, name, invocation);
  }
}

/** An object or a type may be the content of an `Option`. */
function asOption(content: Value, name: string, invocation: Invocation): Value {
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

/** A method of a Bundle or of a module. Only its type tells it from a field. */
function procedure(
  library: HardwareLibrary,
  signal: Signal,
  name: string,
  invocation: Invocation,
  { mayBeMethod, isCalled }: Use,
): Value | undefined {
  if (!/^\w+$/.test(name) || signal.part.kind === 'memory') return undefined;
  for (const type of mayBeMethod ? typesOf(signal) : []) {
    const member = type.kind === 'object' ? type.member(name) : undefined;
    if (!member || type.kind !== 'object') continue;
    // A `Record` has its fields as methods.
    const isField = member.site !== undefined || (!isCalled && type.member('elements'));
    const value = isField ? undefined : type.boundTo?.(signal).member(name)?.value();
    return value && isCalled ? apply(library, value, invocation) : value;
  }
  return undefined;
}

function isHardware(value?: Value): boolean {
  const signal =
    value?.kind === 'operation' && value.operator === 'same' ? value.operands[0] : value;
  return (
    signal?.kind === 'signal' &&
    /^(?:register|wire)$/.test(signal.part.kind) &&
    signal.steps.length === 0
  );
}
