import { commonSuffixLength } from '../../support/paths';
import { bestBy } from '../../support/collections';
import { isKnown, type Value } from '../../values/operations';

/** One number, as the user sees it. */
export interface Shown {
  /** As the Scala spells it. */
  readonly name: string;
  /** As the waveform names it, or would. */
  readonly signal: string;
  readonly value: string | null;
  readonly text: string;
  readonly basis: 'recorded' | 'recomputed' | 'unknown';
  readonly reason?: string;
}

/** A name on a line: one number, or the leaves of a Bundle or a `Vec`. */
export interface Named {
  readonly name: string;
  readonly leaves: readonly Shown[];
  readonly isClock: boolean;
}

export interface LineValues {
  readonly line: number;
  readonly instance: string;
  readonly names: readonly Named[];
  /** It is in a `when` branch that is not taken. */
  readonly isIdle: boolean;
}

export interface Values {
  readonly lines: readonly LineValues[];
  /** All that the lines could be shown for. */
  readonly instances: readonly string[];
  /** Whether one was picked among several for some line, with nothing to go by. */
  readonly isGuessed: boolean;
  readonly note?: string;
}

export interface Moment {
  readonly time: number;
  /** Each class is shown for its instance that is nearest to this one. */
  readonly instance?: string;
}

/** Larger numbers are mostly addresses and bit patterns. */
const LARGEST_DECIMAL = 0xffffn;

export function shownOf(
  names: Pick<Shown, 'name' | 'signal'>,
  value: Value,
  {
    isRecorded,
    isBool,
    enumNames,
  }: { isRecorded: boolean; isBool: boolean; enumNames?: ReadonlyMap<bigint, string> },
): Shown {
  if (!isKnown(value))
    return { ...names, value: null, text: '?', basis: 'unknown', reason: value.reason };
  const number = value > LARGEST_DECIMAL ? `0x${value.toString(16)}` : `${value}`;
  return {
    ...names,
    value: `${value}`,
    text: enumNames?.get(value) ?? (isBool ? `${value !== 0n}` : number),
    basis: isRecorded ? 'recorded' : 'recomputed',
  };
}

/** Those whose paths share the most first levels with the wanted one. */
export function nearestTo<T extends { readonly path: string }>(
  wanted: string | undefined,
  instances: readonly T[],
): T[] {
  const levelsOf = (path: string): string[] => path.split('.').reverse();
  return bestBy(instances, ({ path }) =>
    path === wanted
      ? Number.MAX_SAFE_INTEGER
      : commonSuffixLength(levelsOf(path), levelsOf(wanted ?? '')),
  );
}
