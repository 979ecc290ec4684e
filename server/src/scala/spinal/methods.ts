import { within, type DesignTerm, type Signal, type Site } from '../../hdl/design';
import { constant } from '../../hdl/terms';
import type { Use } from '../running/evaluator';
import { range } from '../running/numbers';
import type { Draft, Recorder } from '../running/recorder';
import {
  NOTHING,
  opaque,
  termOf,
  unknown,
  valuesOf,
  type Invocation,
  type Value,
} from '../running/values';
import { runStateBlock } from './stateMachines';

const TAKES_STREAM = /^<[-/]{0,2}<$/;
const GIVES_STREAM = /^>[-/]{0,2}>$/;
const SETS = /^(set|clear)(?:All)?(When)?$/;
const KEEPS_SIGNAL =
  /^(?:allow\w+|add(?:Tag|Attribute)|set(?:Name|WeakName|PartialName|CompositeName)|simPublic|randBoot|keep|dontSimplifyIt|noCombLoopCheck|initBigInt|asBools)$/;
const KEEPS_VALUE = /^(?:resized?|asBits|as)$/;

/** Any named expression can be assigned to. Its `val` is then the first connect to a wire. */
export function makeAssignable(recorder: Recorder, sink: Value): void {
  if (sink.kind !== 'signal' || sink.steps.some((step) => typeof step === 'string')) return;
  const part = sink.part as Draft;
  if (part.kind !== 'node' || !part.site) return;
  const { site, value, branches = [] } = part;
  [part.kind, part.value] = ['wire', undefined];
  recorder.within({ branches, provisos: [], callers: [] }, () =>
    recorder.connect(site, { ...sink, steps: [] }, value, 'forward'),
  );
  recorder.undoings.push(() => ([part.kind, part.value] = ['node', value]));
}

/** The methods that SpinalHDL has and Chisel has not. Absent for any other. */
export function spinalMethod(
  receiver: Value,
  name: string,
  invocation: Invocation,
  { isStatement }: Use,
): Value | undefined {
  const { recorder, site } = invocation;
  if (name === 'downto') return range(valuesOf(invocation)[0] ?? unknown(), receiver, true);
  if (runStateBlock(name, invocation, termOf(receiver))) return receiver;
  if (isStatement && (TAKES_STREAM.test(name) || GIVES_STREAM.test(name))) {
    const [other = unknown()] = valuesOf(invocation);
    const [sink, source] = TAKES_STREAM.test(name) ? [receiver, other] : [other, receiver];
    recorder.connect(site, termOf(sink), termOf(source), 'both');
    return other;
  }
  if (receiver.kind !== 'signal' && receiver.kind !== 'operation') return undefined;
  if (KEEPS_SIGNAL.test(name)) return receiver;
  if (KEEPS_VALUE.test(name)) return opaque('same', [receiver]);
  return receiver.kind === 'signal'
    ? signalMethod(receiver, name, invocation, isStatement)
    : undefined;
}

function signalMethod(
  signal: Signal,
  name: string,
  invocation: Invocation,
  isStatement: boolean,
): Value | undefined {
  const { recorder, site, args } = invocation;
  const part = signal.part as Draft;
  const drive = (sink: Signal, value?: DesignTerm, at: Site = site): Signal => {
    makeAssignable(recorder, sink);
    recorder.connect(at, sink, value, 'forward');
    return signal;
  };
  const argument = (): DesignTerm => termOf(valuesOf(invocation)[0] ?? unknown());
  if (part.kind === 'foreign' && isStatement && /^(?:increment|clear)$/.test(name))
    return drive(within(signal, name === 'clear' ? 'willClear' : 'willIncrement'), constant(1));
  if (name === 'fire') return opaque('and', [within(signal, 'valid'), within(signal, 'ready')]);
  const [, sets, when] = SETS.exec(name) ?? [];
  if (sets && when && args.length === 1) {
    const guard = recorder.guard({ site, condition: argument() });
    makeAssignable(recorder, signal);
    return recorder.under([{ guard, isTaken: true }], () =>
      drive(signal, constant(Number(sets === 'set'))),
    );
  }
  // Without its brackets, `io.clear` is a field.
  if (sets && isStatement) return drive(signal, constant(sets === 'set' ? undefined : 0));
  if (name === 'init' && args.length === 1) return ((part.hasReset = true), signal);
  if (name === 'setAsReg') {
    if (part.kind === 'wire') part.kind = 'register';
    return signal;
  }
  if (/^(?:\\=|assignFrom\w*|assign\w+ByName|default)$/.test(name) && args.length > 0)
    return drive(signal, argument());
  if (/^(?:assignDontCare|setIdle|setBlocked)$/.test(name)) return drive(signal, unknown());
  if (name === 'push' && isStatement && args.length === 1) {
    drive(within(signal, 'valid'), constant(1));
    drive(within(signal, 'payload'), argument());
    return NOTHING;
  }
  if (part.kind !== 'memory' || !/^read(?:Sync|Async|WriteSync)$/.test(name)) return undefined;
  const read = opaque('read', valuesOf(invocation));
  recorder.connect(site, signal, read, 'forward', true);
  return read;
}
