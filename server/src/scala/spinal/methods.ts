import { ANY_INDEX, within, type DesignTerm, type Signal } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { constant, leavesOf } from '../../hdl/terms';
import { spend } from '../../support/budget';
import { connect } from '../hardware/methods';
import type { Use } from '../running/evaluator';
import { LIBRARY_TYPE, typesOf, withType } from '../running/fields';
import { lastArgument } from '../running/functions';
import { unfollowed } from '../running/methods';
import { range } from '../running/numbers';
import { joinNames, patternOf, type Draft, type Recorder } from '../running/recorder';
import { invoke } from '../running/sequences';
import {
  callable,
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
import { renameArea } from './areas';
import { ground } from './functions';
import { derivedNames, isLibraryMethod, libraryCall, nameOf } from './libraryCalls';
import { runStateBlock } from './stateMachines';

const TAKES_STREAM = /^<[-/]{0,2}<$/;
const GIVES_STREAM = /^>[-/]{0,2}>$/;
const SETS = /^(set|clear)(?:All)?(When)?$/;
const KEEPS_SIGNAL =
  /^(?:allow\w+|add(?:Tag|Attribute)|set(?:PartialName|CompositeName|DefinitionName|Technology)|pull|as(?:Input|Output|Master|Slave|InOut)|flip|genIf|simPublic|randBoot|keep|dontSimplifyIt|noCombLoopCheck|initBigInt|asBools)$/;
const KEEPS_VALUE = /^(?:resized?|asBits|as|truncated|intoSInt|expand)$/;
/** Methods without brackets that compute a value, and so are no fields. */
const COMPUTES = /^(?:msb|lsb|reversed|abs|getZero|andMask|orMask)$/;

/** The library's other names for the channels of its AXI buses. */
const AXI_CHANNELS = new Map(
  Object.entries({
    writeCmd: 'aw',
    writeData: 'w',
    writeRsp: 'b',
    readCmd: 'ar',
    readRsp: 'r',
    sharedCmd: 'arw',
  }),
);

/** `8 bits` */
export const BIT_COUNT = number(ANY_INDEX);

/** The fields of a `Counter` or a `Timeout` that its methods drive. */
const COUNTING = new Map([
  ['increment', ['willIncrement', 'incrementIt']],
  ['decrement', ['willDecrement', 'decrementIt']],
  ['clear', ['willClear', 'counter.willClear', 'state', 'stateRise']],
]);

/** Any named expression can be assigned to. Its `val` is then the first connect to a wire. */
export function makeAssignable(recorder: Recorder, sink: Value): void {
  if (sink.kind === 'operation' && /^(?:bits|slice)$/.test(sink.operator))
    return makeAssignable(recorder, sink.operands[0]);
  if (sink.kind !== 'signal' || sink.steps.some((step) => typeof step === 'string')) return;
  const part = sink.part as Draft;
  if (part.kind !== 'node' || !part.site || part.value?.kind === 'signal') return;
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
  { isStatement, isCalled }: Use,
): Value | undefined {
  const { recorder, site } = invocation;
  if (name === 'downto') return range(valuesOf(invocation)[0] ?? unknown(), receiver, true);
  if (runStateBlock(name, invocation, termOf(receiver))) return receiver;
  // Within an expression, `<<` and `>>` are shifts.
  if ((isStatement || name.length > 2) && (TAKES_STREAM.test(name) || GIVES_STREAM.test(name))) {
    const [other = unknown()] = valuesOf(invocation);
    const [sink, source] = TAKES_STREAM.test(name) ? [receiver, other] : [other, receiver];
    const staged = name.length > 2 ? libraryCall(opaque(name, [source]), invocation) : source;
    recorder.connect(site, termOf(sink), termOf(staged), 'both');
    return other;
  }
  if (/^(?:generate|on|rework|plug|build|setup)$/.test(name) && invocation.args.length === 1)
    return name === 'generate'
      ? recorder.perhaps(() => lastArgument(invocation))
      : lastArgument(invocation);
  if (receiver.kind === 'object' && /^set(?:Weak|Partial|Composite)?Name$/.test(name)) {
    const [first, second] = valuesOf(invocation);
    const owner =
      first?.kind === 'signal'
        ? nameOf(first)[0]
        : name === 'setPartialName'
          ? recorder.around.prefix.replace(/_?[^_]*$/, '')
          : '';
    const text = [first, second].find((one) => one?.kind === 'text');
    if (text?.kind === 'text' || owner)
      renameArea(
        recorder,
        receiver,
        joinNames(owner, text?.kind === 'text' ? patternOf(text.text) : ''),
      );
    return receiver;
  }
  if (
    /^bits?$/.test(name) &&
    !isCalled &&
    (receiver.kind !== 'signal' ||
      isOutOfSight(receiver) ||
      (receiver.steps.length === 0 && /node|foreign/.test(receiver.part.kind)))
  )
    return BIT_COUNT;
  if (name === '?') return opaque('?', [receiver, ...valuesOf(invocation)]);
  if (name === '|' && receiver.kind === 'operation' && receiver.operator === '?')
    return opaque('mux', [...receiver.operands, ...valuesOf(invocation)]);
  // `Bool` needs no brackets.
  if (receiver.kind === 'function' && receiver.call === ground && name !== 'apply')
    return spinalMethod(ground({ ...invocation, args: [] }), name, invocation, {
      isStatement,
      isCalled,
      mayBeMethod: false,
    });
  if (receiver.kind !== 'signal' && receiver.kind !== 'operation') return undefined;
  if (KEEPS_SIGNAL.test(name)) return receiver;
  if (KEEPS_VALUE.test(name)) return opaque('same', [receiver]);
  if (COMPUTES.test(name)) return opaque(name, [receiver, ...valuesOf(invocation)]);
  if (name === '@@') return opaque('concat', [receiver, ...valuesOf(invocation)]);
  const known =
    receiver.kind === 'signal' ? signalMethod(receiver, name, invocation, isStatement) : undefined;
  const channel = AXI_CHANNELS.get(name);
  if (channel && receiver.kind === 'signal' && !isUsersField(receiver, name))
    return within(receiver, channel);
  if (known || !isLibraryMethod(name) || isUsersField(receiver, name)) return known;
  return unfollowed(name, [receiver, ...valuesOf(invocation)], invocation);
}

function isUsersField(term: DesignTerm, name: string): boolean {
  return (
    term.kind === 'signal' &&
    typesOf(term).some((type) => type.kind === 'object' && type.member(name))
  );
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
  const counted = part.kind === 'foreign' && part.site && isStatement && COUNTING.get(name);
  if (counted) {
    for (const field of counted) drive(within(signal, ...field.split('.')), constant());
    return NOTHING;
  }
  if (name === 'build' && args.length === 0 && part.kind === 'foreign' && part.site)
    return build(signal, invocation);
  if (name === 'fire') {
    const fires = opaque('and', [within(signal, 'valid'), within(signal, 'ready')]);
    return recorder.make('node', site, [], { names: derivedNames(signal, name), value: fires });
  }
  if (/^set(?:Weak)?Name$/.test(name)) return renamed(signal, invocation);
  if (/^(?:arbitrationFrom|connectFrom|translateFrom)$/.test(name))
    return joinStreams(signal, name, invocation);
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
  if (name === 'freeRun') return drive(within(signal, 'ready'), constant(1));
  if (/^(?:assignDontCare|setIdle|setBlocked|setAllTo)$/.test(name))
    return drive(signal, unknown());
  if (name === 'push' && isStatement && args.length === 1) {
    drive(within(signal, 'valid'), constant(1));
    drive(within(signal, 'payload'), argument());
    return NOTHING;
  }
  if (
    part.kind !== 'memory' ||
    !/^(?:read|streamRead|flowRead)(?:Write)?(?:Sync|Async)\w*$/.test(name)
  )
    return undefined;
  const read = opaque('read', valuesOf(invocation));
  recorder.connect(site, signal, read, 'forward', true);
  const port = recorder.make('foreign', site, [], { value: read });
  return withType(port, LIBRARY_TYPE);
}

/** A factory only collects what its other methods are given, and makes all of its hardware at the end. */
function build({ part }: Signal, { recorder, site }: Invocation): Value {
  const { connects } = recorder;
  spend(connects.length);
  connects.forEach((call, at) => {
    const isGiven = call.sink.kind === 'operation' && call.sink.operator === 'given';
    if (!isGiven || leavesOf(call.sink)[0]?.part !== part) return;
    connects[at] = { ...call, site };
    recorder.undoings.push(() => at < connects.length && (connects[at] = call));
  });
  return NOTHING;
}

function renamed(signal: Signal, invocation: Invocation): Signal {
  const [given] = valuesOf(invocation);
  const { renamings, around } = invocation.recorder;
  if (given?.kind === 'text' && given.text !== '' && !around.isMuted)
    renamings.push({ name: patternOf(given.text), signal });
  return signal;
}

/** `sink.translateFrom(source) { (to, from) => … }` joins the handshakes, and leaves the payloads to its block. */
function joinStreams(sink: Signal, name: string, invocation: Invocation): Value {
  const { recorder, site } = invocation;
  const [source = unknown()] = valuesOf(invocation);
  const fieldOf = (stream: Value, field: string): DesignTerm =>
    stream.kind === 'signal' ? within(stream, field) : termOf(stream);
  if (name === 'connectFrom') return connect(sink, source, 'both', invocation);
  recorder.connect(site, within(sink, 'valid'), fieldOf(source, 'valid'), 'forward');
  recorder.connect(site, fieldOf(source, 'ready'), within(sink, 'ready'), 'forward');
  if (name === 'arbitrationFrom') return NOTHING;
  return callable((block) => {
    invoke(lastArgument(block), block, within(sink, 'payload'), fieldOf(source, 'payload'));
    return sink;
  });
}
