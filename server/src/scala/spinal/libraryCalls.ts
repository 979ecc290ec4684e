import { alternativesOf, type DesignTerm, type Signal } from '../../hdl/design';
import type { Operation } from '../../hdl/terms';
import { LIBRARY_TYPE, withType } from '../running/fields';
import { joinNames } from '../running/recorder';
import {
  isOutOfSight,
  NOTHING,
  opaque,
  termOf,
  type Invocation,
  type Value,
} from '../running/values';

/** What the library's functions call the hardware that they make, after the signal that they are given. */
const COINED: readonly (readonly [functions: RegExp, words: string])[] = [
  [
    /^(?:m2sPipe|stage|s2mPipe|halfPipe|validPipe|pipelined|[<>][-/]{1,2}[<>])$/,
    'm2sPipe s2mPipe stage halfPipe validPipe rValid rValidN rData',
  ],
  [/^(?:rise|fall|edges?|History)$/, 'regNext history'],
  [/^Delay/, 'delay'],
  [/^(?:queue\w*|StreamFifo\w*)$/, 'queue fifo'],
  [/^translate(?:With|From|Into)$/, 'translated'],
  [/^(?:throwWhen|takeWhen|discardWhen)$/, 'thrown'],
  [/^StreamFork/, 'fork fork2 fork3'],
  [/^(?:isLast|isFirst|first|tail)$/, 'fire first'],
];

/** Methods of signals that read like a field, or like an element that their argument chooses. */
const METHODS = new RegExp(
  `^(?:${`m2sPipe s2mPipe stage halfPipe validPipe combStage pipelined delay queue\\w* ccToggle\\w*
  (?:halt|continue|throw|take|discard|clearValid)When translate(?:With|Into) transmuteWith swapPayload
  addFragmentLast (?:to|as)(?:Flow|Stream|Reg|Event|DataStream|Axi|Apb|Bmb|Wishbone|[FR]\\w+Only)\\w* unburstify forkSerial slowdown
  rise fall edges? is(?:Last|First|Stall|Free|New) mux\\w* subdivideIn rotate(?:Left|Right)
  (?:take|drop)(?:Low|High) twoComplement fixTo`
    .split(/\s+/)
    .join('|')})$`,
);

export function isLibraryMethod(name: string): boolean {
  return METHODS.test(name);
}

/** What SpinalHDL calls a signal, with `#` for its numbers. */
export function nameOf({ part, steps }: Signal): string[] {
  const words = steps.map((step) =>
    typeof step === 'string' ? step : step.min === step.max ? `${step.min}` : '#',
  );
  const own = part.isElement && !part.isInElement ? part.loops.map(() => '#') : [];
  return part.names.slice(0, 2).map((name) => joinNames(name, ...own, ...words));
}

/** The names of what a function of the library makes from a signal: `cmd_m2sPipe` from `cmd`. */
export function derivedNames(source: Value | undefined, call: string): string[] {
  const coined = COINED.flatMap(([functions, words]) =>
    functions.test(call) ? words.split(' ') : [],
  );
  const own = /^\w+$/.test(call) ? [call, call.toLowerCase(), lowerFirst(call)] : [];
  const signals = source ? alternativesOf(termOf(source)).filter((one) => !isOutOfSight(one)) : [];
  return [
    ...new Set(
      signals
        .flatMap(nameOf)
        .flatMap((name) => [...own, ...coined].map((word) => `${name}_${word}`)),
    ),
  ];
}

export const lowerFirst = (name: string): string =>
  name.replace(/^./, (letter) => letter.toLowerCase());

/**
 * A call into the library. What it makes is named after the `val` that holds its result, after its
 * first signal, or after its class. It may drive any signal that it is given.
 */
export function libraryCall(
  call: Operation<Signal>,
  { recorder, site }: Pick<Invocation, 'recorder' | 'site'>,
): Value {
  const { name, receiver, args } = partsOfCall(call);
  if (/[rR]enamer?\b|^rename/.test(name)) return args[0] ?? NOTHING;
  const given = [...(receiver ? [receiver] : []), ...args];
  const names = derivedNames(
    given.find((one) => alternativesOf(one).length > 0),
    name,
  );
  const asInstance = /^[A-Z]/.test(name) ? [lowerFirst(name)] : [];
  const value = opaque(name, given);
  const result = recorder.make('foreign', site, [], { names: [...names, ...asInstance], value });
  recorder.connect(site, opaque('given', given), opaque('unknown', args), 'forward');
  return withType(result, LIBRARY_TYPE);
}

/** `a.b(c)` has been read as a call of the field `b`, and `F(c)` as one of a signal `F`. */
function partsOfCall({ operator, operands }: Operation<Signal>): {
  name: string;
  receiver?: DesignTerm;
  args: readonly DesignTerm[];
} {
  const [callee, ...args] = operands;
  if (callee?.kind !== 'signal') return { name: operator, args: operands };
  const last = callee.steps.at(-1);
  if (isOutOfSight(callee)) return { name: callee.part.names[0], args };
  if (operator !== 'call' || typeof last !== 'string')
    return { name: operator, receiver: callee, args };
  return { name: last, receiver: { ...callee, steps: callee.steps.slice(0, -1) }, args };
}
