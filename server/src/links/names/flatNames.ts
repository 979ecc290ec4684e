import type { DesignTerm, Index, Loop, Signal, Step } from '../../hdl/design';

/** The value of each loop's counter. */
export type Turns = ReadonlyMap<Loop, number>;

export const NO_TURNS: Turns = new Map();

/** How a signal covers a name. */
export interface Cover {
  /** What is left of the name: a field or an element within the signal. */
  readonly suffix: string;
  readonly turns: Turns;
  /** The values that indexes chosen at run time must have. */
  readonly choices: readonly (readonly [index: DesignTerm, value: number])[];
  /** No index had to be taken on trust. */
  readonly isSure: boolean;
  /** The lengths of `suffix` after each step. */
  readonly stops: readonly number[];
}

const NUMBER = /^_(\d+)(?=_|$)/;
const IMPLICIT_FIELDS = /_(?:payload|fragment)(?=_|$)/g;
const IMPLICIT_FIELD = /^_(?:payload|fragment)(?=_)/;
const LEADING_NUMBERS = /^(?:_\d+(?=_|$))*/;
const NUMBERS = /_\d+(?=_|$)/g;

/** Equal for the names of all elements of a `Vec`, and so for a signal and any name that it covers. */
export function withoutNumbers(rest: string): string {
  return rest.replace(NUMBERS, '');
}

export function numbersIn(rest: string): number[] {
  return (rest.match(NUMBERS) ?? []).map((word) => Number(word.slice(1)));
}

/** Equal for a signal and for the names that it spells, with or without their numbers and implicit fields. */
export function keyIn(rest: string): string {
  return withoutNumbers(rest).replace(IMPLICIT_FIELDS, '');
}

export function keyOf({ steps }: Signal): string {
  return keyIn(steps.map((step) => (typeof step === 'string' ? `_${step}` : '')).join(''));
}

export function valueIn(index: Index, turns: Turns): number | undefined {
  if (index.min === index.max) return index.min;
  const turn = index.loop && turns.get(index.loop);
  return turn === undefined ? undefined : turn + index.offset;
}

/** What follows the part's own name in the signal's, with `open` for each index that is not known. */
export function spell(
  { part, copy, steps }: Signal,
  turns: Turns,
  open: (index: Index) => string,
): string {
  const word = (step: Step): string => {
    const known = typeof step === 'string' ? step : valueIn(step, turns);
    return known === undefined ? open(step as Index) : `_${known}`;
  };
  return [...(part.isElement ? copy : []), ...steps].map(word).join('');
}

/** `rest` is what follows the part's own name in a name of the Verilog. */
export function cover(signal: Signal, rest: string, turns = NO_TURNS): Cover | undefined {
  const { part, copy, steps } = signal;
  let start: Cover | undefined = { suffix: rest, turns, choices: [], isSure: true, stops: [] };
  // Copies that no sequence names are numbered as they come, which tells nothing of their turns.
  const numbered = copy.filter(
    (index, at) => part.isElement || index.loop !== part.loops[at]?.loop,
  );
  const isGrid =
    part.isElement &&
    copy.length > 1 &&
    !part.isInElement &&
    LEADING_NUMBERS.exec(rest)?.[0].split('_').length !== copy.length + 1 &&
    part.kind === 'instance';
  if (isGrid) start = inGrid(signal, start);
  for (const index of isGrid ? [] : part.isElement ? numbered : numbered.slice(-1))
    start &&=
      atIndex(index, start) ??
      (NUMBER.test(start.suffix) ? undefined : atNumber(index, start, 0, ''));
  if (!start) return undefined;
  const exact = follow(signal, 0, start);
  // Chisel numbers the second thing of one name, and firtool a name that is a keyword.
  const skipped = NUMBER.exec(start.suffix)?.[0];
  const maySkip = typeof steps[0] === 'string' || (part.loops.length > 0 && numbered.length === 0);
  if (!skipped || !maySkip) return exact;
  const later = follow(signal, 0, { ...start, suffix: start.suffix.slice(skipped.length) });
  return later && (!exact || later.suffix.length < exact.suffix.length) ? later : exact;
}

/** The instances of a grid that no `val` names are counted row by row. */
function inGrid({ part, copy }: Signal, start: Cover): Cover | undefined {
  const [word = '', digits = 0] = NUMBER.exec(start.suffix) ?? [];
  let left = Number(digits);
  let reached: Cover | undefined = { ...start, suffix: start.suffix.slice(word.length) };
  if (part.loops.slice(1).some(({ max }) => max === Infinity)) return { ...reached, isSure: false };
  for (let at = copy.length - 1; at >= 0 && reached; at--) {
    const length = at > 0 ? part.loops[at].max + 1 : Infinity;
    reached = atNumber(copy[at], reached, left % length, '');
    left = Math.floor(left / length);
  }
  return reached;
}

function follow(signal: Signal, at: number, reached: Cover): Cover | undefined {
  const step = signal.steps[at];
  if (step === undefined) return reached;
  const [implicit] = (signal.part.hasImplicitFields && IMPLICIT_FIELD.exec(reached.suffix)) || [];
  if (implicit && implicit !== `_${step}`)
    return follow(signal, at, { ...reached, suffix: reached.suffix.slice(implicit.length) });
  const { suffix, turns, choices, isSure, stops } = reached;
  if (typeof step === 'string') {
    const fits = suffix.startsWith(step, 1) && (suffix[step.length + 1] ?? '_') === '_';
    const after = suffix.slice(step.length + 1);
    return fits
      ? follow(signal, at + 1, {
          suffix: after,
          turns,
          choices,
          isSure,
          stops: [...stops, after.length],
        })
      : undefined;
  }
  const taken = atIndex(step, reached);
  const isAbsent = step.isOptional && (!NUMBER.test(suffix) || step.hardware !== undefined);
  if (isAbsent) return follow(signal, at + 1, reached);
  return taken && follow(signal, at + 1, taken);
}

function atIndex(index: Index, reached: Cover): Cover | undefined {
  const [word, digits] = NUMBER.exec(reached.suffix) ?? [];
  return word === undefined ? undefined : atNumber(index, reached, Number(digits), word);
}

function atNumber(index: Index, reached: Cover, value: number, word: string): Cover | undefined {
  const { turns, choices, isSure, stops } = reached;
  const known = valueIn(index, turns);
  if (value < index.min || value > index.max || (known ?? value) !== value) return undefined;
  const suffix = reached.suffix.slice(word.length);
  return {
    suffix,
    turns:
      index.loop && known === undefined
        ? new Map(turns).set(index.loop, value - index.offset)
        : turns,
    choices: index.hardware ? [...choices, [index.hardware, value]] : choices,
    isSure: isSure && (known !== undefined || index.max < Infinity || index.hardware !== undefined),
    stops: [...stops, suffix.length],
  };
}
