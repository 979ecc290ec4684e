import {
  ANY_INDEX,
  exactly,
  indexBetween,
  shifted,
  type Index,
  type Proviso,
} from '../../hdl/design';
import { constant, parseDigits } from '../../hdl/terms';
import { exactNumberOf, number, type Many, type Value } from './values';

const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => Math.trunc(a / b),
  '%': (a, b) => a % b,
  '<<': (a, b) => a * 2 ** b,
  '>>': (a, b) => Math.floor(a / 2 ** b),
};
const TO_HARDWARE = /^(?:[USB]|as(?:UInt|SInt|Bool))$/;

/** A text that is added to itself in each of many calls would double each time. */
const LONGEST_TEXT = 1024;

/** As it is printed, with `${}` for what is not known. */
function textOf(value?: Value): string {
  return value?.kind === 'text' ? value.text : `${exactNumberOf(value) ?? '${}'}`;
}

export function numberIn(literal: string): Value {
  const value = Number(literal.replace(/_|L$/gi, ''));
  return number(Number.isSafeInteger(value) ? exactly(value) : ANY_INDEX);
}

export function newCounter(length?: number): Index {
  return indexBetween(0, length === undefined ? Infinity : length - 1, {});
}

/** `from until to` */
export function range(from: Value, to: Value, isInclusive: boolean): Many {
  const [first, end] = [exactNumberOf(from), exactNumberOf(to)];
  const isKnown = first !== undefined && end !== undefined && end >= first;
  const counter = newCounter(isKnown ? end - first + Number(isInclusive) : undefined);
  return {
    kind: 'many',
    counter,
    element: number(first === undefined ? ANY_INDEX : shifted(counter, first)),
  };
}

/** A method of a Scala number or string, or one that makes a Chisel literal of it. */
export function literalMethod(receiver: Value, name: string, [argument]: readonly Value[]): Value {
  const own = exactNumberOf(receiver);
  if (TO_HARDWARE.test(name)) {
    if (receiver.kind !== 'text') return constant(own);
    return parseDigits(receiver.text.slice(1), receiver.text[0]);
  }
  if (name === '+' && [receiver, argument].some((side) => side?.kind === 'text'))
    return { kind: 'text', text: (textOf(receiver) + textOf(argument)).slice(0, LONGEST_TEXT) };
  if (receiver.kind === 'text' && /^(?:stripMargin|trim|toString|format)$/.test(name))
    return receiver;
  if (receiver.kind !== 'number') return number(ANY_INDEX);
  const other = exactNumberOf(argument);
  if (own !== undefined && other !== undefined && Object.hasOwn(ARITHMETIC, name)) {
    const result = ARITHMETIC[name](own, other);
    return number(Number.isSafeInteger(result) ? exactly(result) : ANY_INDEX);
  }
  if (other !== undefined && (name === '+' || name === '-'))
    return number(shifted(receiver.index, name === '+' ? other : -other));
  if (own !== undefined && name === '+' && argument?.kind === 'number')
    return number(shifted(argument.index, own));
  return /^to(?:Int|Long)$/.test(name) ? receiver : number(ANY_INDEX);
}

/** What `if (counter comparison bound)` shows of a loop's counter in each of its two branches. */
export function provisosOf(counter: Value, comparison: string, bound: Value): [Proviso, Proviso] {
  const limit = exactNumberOf(bound);
  if (counter.kind !== 'number' || !counter.index.loop || limit === undefined) return [{}, {}];
  const { index } = counter;
  const between = (min: number, max: number): Proviso => ({ counter: { ...index, min, max } });
  const split = (first: number): [Proviso, Proviso] => [
    between(-Infinity, first - 1),
    between(first, Infinity),
  ];
  const others = limit === index.min ? between(limit + 1, Infinity) : {};
  const cases: Record<string, Proviso[]> = {
    '==': [between(limit, limit), others],
    '!=': [others, between(limit, limit)],
    '<': split(limit),
    '<=': split(limit + 1),
    '>=': split(limit).reverse(),
    '>': split(limit + 1).reverse(),
  };
  const [taken = {}, skipped = {}] = Object.hasOwn(cases, comparison) ? cases[comparison] : [];
  return [taken, skipped];
}
