import type { Site } from './site';
import type { Term } from './terms';

/**
 * A module as its author wrote it, before a compiler merged its statements. It is read from the
 * FIRRTL, where it is exact, or from the Scala, where loops and parameters leave parts of it open.
 */
export interface Design {
  readonly parts: readonly Part[];
  /** In the order of elaboration, in which a later connect overrides an earlier one. */
  readonly connects: readonly Connect[];
  readonly guards: readonly Guard[];
  readonly effects: readonly Effect[];
  readonly forks: readonly Fork[];
  readonly unseenCalls?: readonly UnseenCall[];
  readonly renamings?: readonly Renaming[];
  readonly recursions?: readonly Recursion[];
}

/** A method that calls itself adds `step` to the `prefix` of its names at each level: `mask_sub_sub_size`. */
export interface Recursion {
  readonly prefix: string;
  readonly step: string;
}

/** A name that the Scala gives to a field or an element. */
export interface Renaming {
  readonly name: string;
  readonly signal: Signal;
}

/** A call in the Scala whose body is out of sight, such as a library's. */
export interface UnseenCall {
  readonly site: Site;
  /** The name of any hardware that it makes starts with this. */
  readonly prefix: string;
}

export type PartKind =
  | 'port'
  | 'register'
  | 'wire'
  | 'instance'
  | 'memory'
  /** A `val` for an expression, or for a call that could not be followed. */
  | 'node'
  /** A name whose definition is out of sight. */
  | 'foreign';

/** Something with a name. */
export interface Part {
  readonly kind: PartKind;
  /** What Verilog may call it, with `#` for any number. */
  readonly names: readonly string[];
  readonly site?: Site;
  /** The call that made it, at which a locator would point. */
  readonly madeAt?: Site;
  /** For an instance, the calls through which that was reached, innermost first. */
  readonly callers?: readonly Site[];
  /** A node's expression. */
  readonly value?: DesignTerm;
  readonly hasReset?: boolean;
  /** The classes that an instance may be of, where they are known. */
  readonly classes?: readonly string[];
  /** The loops around it, each turn of which makes a copy. */
  readonly loops: readonly Index[];
  /** The numbers in its copies' names are their places in a sequence. */
  readonly isElement?: boolean;
  readonly provisos?: readonly Proviso[];
  /** The `#`s within its names are those numbers, as in `lanes_#_count`. */
  readonly isInElement?: boolean;
  /** A field of a stream's payload may be named as if it were the stream's own. */
  readonly hasImplicitFields?: boolean;
  /** Its name may follow that of a pipeline's stage. */
  readonly isInStages?: boolean;
  /** A pipeline carries it from stage to stage, and each has a copy. */
  readonly isCarried?: boolean;
  /** It is a whole class, and stands in for those of its signals that were not followed. */
  readonly isClass?: boolean;
  /** The field that it stands for where it is used as a signal, as a counter does for its `value`. */
  readonly defaultField?: string;
  /** Its type is a number or a bit, which has no fields. */
  readonly isGround?: boolean;
  /** Where its type is one of the user's Bundles. */
  readonly hasField?: (name: string) => boolean;
}

/** Stands for one loop's counter. */
export type Loop = object;

/** A whole number, of which only this much is known before elaboration. */
export interface Index {
  readonly min: number;
  readonly max: number;
  /** It is this loop's counter plus `offset`. */
  readonly loop?: Loop;
  readonly offset: number;
  /** It is chosen at run time, by this. */
  readonly hardware?: DesignTerm;
  /** The `val` that names the element which it chooses at run time. */
  readonly namedAt?: Site;
  /** It may be no index at all: `foreach` reads the same on an `Option` as on a `Vec`. */
  readonly isOptional?: boolean;
}

export type Step = string | Index;

/** A part, or a field or an element within it. */
export interface Signal {
  readonly kind: 'signal';
  readonly part: Part;
  /** Which of the part's copies, by each of its loops. */
  readonly copy: readonly Index[];
  readonly steps: readonly Step[];
}

export type DesignTerm = Term<Signal>;

/** The condition of a `when`, an `elsewhen` or an `is`. */
export interface Guard {
  readonly site: Site;
  /** Absent for `otherwise`. */
  readonly condition?: DesignTerm;
  /** The `switch` of an `is` or a `default`, at which its locators point. */
  readonly switchSite?: Site;
}

export interface Branch {
  readonly guard: Guard;
  readonly isTaken: boolean;
}

export type Direction =
  | 'forward'
  | 'backward'
  | 'both'
  /** Forward, but for the flipped fields that an aggregate may have. */
  | 'mostly';

export interface Connect {
  readonly site: Site;
  readonly sink: DesignTerm;
  /** Absent for `DontCare`. */
  readonly value?: DesignTerm;
  readonly direction: Direction;
  /** The `when`s around it, outermost first. */
  readonly branches: readonly Branch[];
  /** The branches of Scala's own `if` and `match` around it, which may not have run. */
  readonly provisos: readonly Proviso[];
  /** The calls through which a helper's connect was reached, innermost first. */
  readonly callers: readonly Site[];
  /** It drives only some bits of `sink`: these, highest first, as far as they are known. */
  readonly bits?: readonly [high?: number, low?: number];
  /** It stands for a read of the memory in `sink`. */
  readonly isRead?: boolean;
}

/** One branch of Scala's own `if` or `match`, or other code that may not have run. */
export interface Proviso {
  /** What the branch shows of a loop's counter. */
  readonly counter?: Index;
  readonly site?: Site;
  readonly fork?: Fork;
}

/** An `if` or a `match`, as it was met once. */
export interface Fork {
  readonly branches: readonly Proviso[];
  /** It stands for several turns, each of which may take another branch. */
  readonly isRepeated: boolean;
}

/** An assertion, a `printf` or a `stop`. */
export interface Effect {
  readonly site: Site;
  readonly operands: readonly DesignTerm[];
  readonly branches: readonly Branch[];
  readonly provisos: readonly Proviso[];
  /** The calls through which it was reached, innermost first. */
  readonly callers: readonly Site[];
  /** Its message and its label, with `${}` for what is not known. */
  readonly texts: readonly string[];
  /** Where `site` is the call of a helper: the assertion itself, and the calls between. */
  readonly inHelpers?: readonly Site[];
}

/** Every index has every field. V8 is several times quicker with objects of one shape, and with literals than with spreads. */
export function indexBetween(min: number, max: number, loop?: Loop): Index {
  return {
    min,
    max,
    offset: 0,
    loop,
    hardware: undefined,
    namedAt: undefined,
    isOptional: undefined,
  };
}

export function shifted(index: Index, by: number, isOptional = index.isOptional): Index {
  const { min, max, offset, loop, hardware, namedAt } = index;
  return { min: min + by, max: max + by, offset: offset + by, loop, hardware, namedAt, isOptional };
}

export const optional = (index: Index): Index => shifted(index, 0, true);

export const exactly = (value: number): Index => indexBetween(value, value);

export const ANY_INDEX = indexBetween(0, Infinity);

export function signalOf(part: Part, ...steps: Step[]): Signal {
  return { kind: 'signal', part, copy: part.loops, steps };
}

export function within(signal: Signal, ...steps: Step[]): Signal {
  return {
    kind: 'signal',
    part: signal.part,
    copy: signal.copy,
    steps: [...signal.steps, ...steps],
  };
}

export function withDefaultField(signal: Signal): Signal {
  const { defaultField } = signal.part;
  return defaultField && signal.steps.length === 0 ? within(signal, defaultField) : signal;
}

/** The signals that a term may be, as opposed to those that it is computed from. */
export function alternativesOf(term?: DesignTerm): Signal[] {
  if (term?.kind === 'signal') return [term];
  const options = new Set<DesignTerm>(term && [term]);
  for (const option of options)
    if (option.kind === 'operation' && option.operator === 'either')
      for (const inner of option.operands) options.add(inner);
  return [...options].filter((option) => option.kind === 'signal');
}

/** The name of a signal of an inlined instance. A temporary keeps its `_` in front. */
export function withInstance(instance: string, name: string): string {
  return name[0] === '_' ? `_${instance}${name}` : `${instance}_${name}`;
}

/** How many of the branches that a chain has skipped are remembered. */
const REMEMBERED_SKIPS = 32;

/**
 * The branches around a statement, with one more. The thousandth `elsewhen` has a thousand before
 * it that were not taken. Only the latest of them are kept, so that a chain costs linear time.
 */
export function withBranch<T extends { readonly isTaken: boolean }>(
  branches: readonly T[],
  next: T,
  remembered = REMEMBERED_SKIPS,
): T[] {
  const skips = branches.length - 1 - branches.findLastIndex(({ isTaken }) => isTaken);
  const kept = !next.isTaken && skips >= remembered ? branches.toSpliced(-skips, 1) : branches;
  return [...kept, next];
}
