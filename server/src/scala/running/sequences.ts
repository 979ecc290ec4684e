import { ANY_INDEX, exactly, optional, shifted, within, type Index } from '../../hdl/design';
import { nested, spend } from '../../support/budget';
import { newCounter } from './numbers';
import { substitute } from './substitution';
import {
  callable,
  either,
  exactNumberOf,
  given,
  NOTHING,
  number,
  opaque,
  termOf,
  unknown,
  valuesOf,
  type Invocation,
  type Many,
  type Value,
} from './values';

const words = (list: string): Set<string> => new Set(list.split(/\s+/));
const UNCHANGED =
  words(`toSeq toList toArray toVector toIndexedSeq toBuffer toMap iterator view lift
  asInstanceOf`);
/** The elements stay, but not their places. */
const REORDERED = words(`reverse filter filterNot withFilter sortBy sortWith sorted distinct by
  takeRight takeWhile dropWhile find values toSet`);
const SHORTENED = words('take dropRight init');
const MAPS = words('map foreach collect mapValues');
const FOLDS = words('foldLeft foldRight fold scanLeft scanRight');
const REDUCES = words(`reduce reduceLeft reduceRight reduceOption reduceTree exists forall count
  indexWhere lastIndexWhere`);
const OTHERS = words(`head last tail drop slice zip lazyZip zipWithIndex indices flatMap flatten
  grouped sliding transpose unzip zipped ++ :+ +: :: += ++= append get getOrElse orElse`);

const ALL = new Set(
  [UNCHANGED, REORDERED, SHORTENED, MAPS, FOLDS, REDUCES, OTHERS].flatMap((set) => [...set]),
);

export function isSequenceMethod(name: string): boolean {
  return ALL.has(name);
}

export function indexOf(value: Value): Index {
  if (value.kind === 'constant')
    return value.value === undefined ? ANY_INDEX : exactly(Number(value.value));
  return value.kind === 'number' ? value.index : { ...ANY_INDEX, hardware: termOf(value) };
}

export function elementAt(sequence: Value, index: Index): Value {
  spend();
  switch (sequence.kind) {
    case 'list':
    case 'tuple':
      return either(sequence.items.slice(Math.max(0, index.min), index.max + 1));
    case 'many':
      return substitute(sequence.element, sequence.counter.loop ?? {}, index);
    case 'signal':
      return within(sequence, index);
    case 'either':
      return either(sequence.options.map((option) => elementAt(option, index)));
    case 'operation':
      return opaque('element', [sequence]);
    default:
      return sequence;
  }
}

/** Runs `body` once, for a turn that stands for all. */
export function repeat(
  { recorder }: Invocation,
  length: number | undefined,
  body: (counter: Index) => Value,
): Many {
  const counter = newCounter(length);
  const element = recorder.within({ loops: [...recorder.around.loops, counter] }, () =>
    nested(() => body(counter)),
  );
  return { kind: 'many', counter, element };
}

export function invoke(action: Value | undefined, invocation: Invocation, ...args: Value[]): Value {
  return action?.kind === 'function'
    ? nested(() => action.call({ ...invocation, args: args.map(given) }))
    : opaque('call', args);
}

function lengthOf(sequence: Value): number | undefined {
  if (sequence.kind === 'list') return sequence.items.length;
  const last = sequence.kind === 'many' ? sequence.counter.max : Infinity;
  return last < Infinity ? last + 1 : undefined;
}

function many(length: number | undefined, element: (counter: Index) => Value): Many {
  const counter = newCounter(length);
  return { kind: 'many', counter, element: element(counter) };
}

const anyOf = (sequence: Value): Value => elementAt(sequence, optional(ANY_INDEX));
const mixed = (elements: readonly Value[]): Many => many(undefined, () => either(elements));

/** Item by item where the items are known, else one turn for all. */
function mapped(
  sequence: Value,
  invocation: Invocation,
  body: (item: Value, index: Index) => Value,
): Value {
  if (sequence.kind === 'list') {
    spend(sequence.items.length);
    return { kind: 'list', items: sequence.items.map((item, index) => body(item, exactly(index))) };
  }
  if (sequence.kind === 'either' && sequence.options.length === 0) return NOTHING;
  return repeat(invocation, lengthOf(sequence), (counter) =>
    body(elementAt(sequence, optional(counter)), counter),
  );
}

function zipped(sequences: readonly Value[], invocation: Invocation): Value {
  const leader = sequences.find(({ kind }) => kind === 'list') ?? sequences[0];
  return mapped(leader, invocation, (_, index) => ({
    kind: 'tuple',
    items: sequences.map((sequence) => elementAt(sequence, index)),
  }));
}

function dropped(sequence: Value, count?: number): Value {
  if (count === undefined) return mixed([anyOf(sequence)]);
  if (sequence.kind === 'list') return { kind: 'list', items: sequence.items.slice(count) };
  const length = lengthOf(sequence);
  return many(length && length - count, (counter) => elementAt(sequence, shifted(counter, count)));
}

function joined(left: Value, right: Value): Value {
  if (left.kind !== 'list' || right.kind !== 'list') return mixed([anyOf(left), anyOf(right)]);
  spend(left.items.length + right.items.length);
  return { kind: 'list', items: [...left.items, ...right.items] };
}

/** A method of a Scala collection or `Option`, or of a `Vec`. */
export function sequenceMethod(sequence: Value, name: string, invocation: Invocation): Value {
  const args = valuesOf(invocation);
  const [argument = unknown()] = args;
  const single = (item: Value): Value => ({ kind: 'list', items: [item] });
  const applied = (): Value =>
    mapped(sequence, invocation, (item) => invoke(argument, invocation, item));
  if (UNCHANGED.has(name) && args.length === 0) return sequence;
  if (REORDERED.has(name)) return mixed([anyOf(sequence)]);
  if (SHORTENED.has(name)) {
    const length = name === 'take' ? exactNumberOf(argument) : undefined;
    return many(length, (counter) => elementAt(sequence, counter));
  }
  if (MAPS.has(name)) return applied();
  if (REDUCES.has(name)) {
    const items = name.startsWith('reduce')
      ? [anyOf(sequence), anyOf(sequence)]
      : [anyOf(sequence)];
    return opaque(name, [
      repeat(invocation, undefined, () => invoke(argument, invocation, ...items)),
    ]);
  }
  if (FOLDS.has(name)) return callable((step) => folded(sequence, name, argument, step));
  switch (name) {
    case 'head':
      return elementAt(sequence, exactly(0));
    case 'last': {
      const length = lengthOf(sequence);
      return elementAt(sequence, length === undefined ? ANY_INDEX : exactly(length - 1));
    }
    case 'tail':
      return dropped(sequence, 1);
    case 'drop':
    case 'slice':
      return dropped(sequence, exactNumberOf(argument));
    case 'zip':
    case 'lazyZip':
      return zipped([sequence, argument], invocation);
    case 'zipped':
      return sequence.kind === 'tuple' ? zipped(sequence.items, invocation) : sequence;
    case 'zipWithIndex':
      return mapped(sequence, invocation, (item, index) => ({
        kind: 'tuple',
        items: [item, number(index)],
      }));
    case 'indices':
      return many(lengthOf(sequence), number);
    case 'flatMap':
      return mixed([anyOf(anyOf(applied()))]);
    case 'flatten':
      return mixed([anyOf(anyOf(sequence))]);
    case 'grouped':
    case 'sliding':
      return mixed([mixed([anyOf(sequence)])]);
    case 'transpose':
      return many(undefined, (inner) =>
        many(undefined, (outer) => elementAt(elementAt(sequence, outer), inner)),
      );
    case 'unzip': {
      const column = (at: number): Value =>
        mapped(sequence, invocation, (row) => elementAt(row, exactly(at)));
      return { kind: 'tuple', items: [column(0), column(1)] };
    }
    case '++':
      return joined(sequence, argument);
    case ':+':
      return joined(sequence, single(argument));
    case '+=':
    case 'append':
    case '++=':
      if (sequence.kind === 'many')
        sequence.element = either([sequence.element, name === '++=' ? anyOf(argument) : argument]);
      return sequence;
    case '+:':
    case '::':
      return joined(single(sequence), argument);
    case 'get':
      return sequence.kind === 'many' ? anyOf(sequence) : sequence;
    case 'getOrElse':
    case 'orElse':
      return either([sequence, argument]);
    default:
      return opaque(name, [sequence, ...args]);
  }
}

function folded(sequence: Value, name: string, start: Value, invocation: Invocation): Value {
  const [step] = valuesOf(invocation);
  const turns = mapped(sequence, invocation, (item) => {
    const soFar = either([start, unknown()]);
    return invoke(step, invocation, ...(name.endsWith('Right') ? [item, soFar] : [soFar, item]));
  });
  const results = [start, anyOf(turns)];
  return name.startsWith('scan') ? mixed(results) : either(results);
}

/** `Seq.fill(n)(…)` and `Seq.tabulate(n)(…)`, in any number of dimensions. */
export function generated(name: string, sizes: readonly Value[], invocation: Invocation): Value {
  const body = (counters: readonly Index[]): Value => {
    if (counters.length < sizes.length)
      return repeat(invocation, exactNumberOf(sizes[counters.length]), (counter) =>
        body([...counters, counter]),
      );
    const [value = unknown()] = valuesOf(invocation);
    return name === 'fill' ? value : invoke(value, invocation, ...counters.map(number));
  };
  return body([]);
}
