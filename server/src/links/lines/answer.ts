import type { Site } from '../../hdl/site';
import { uniqueBy } from '../../support/collections';

/** What a place is to a generated line, from the most wanted to the least. */
export const ROLES = [
  'statement',
  'condition',
  'declaration',
  /** A statement on the way, whose own signal left no line. */
  'folded',
  /** A connect that reads the line's wire. */
  'reader',
  'operand',
  'library',
  'header',
  'generated',
] as const;
export type Role = (typeof ROLES)[number];

/** A place in the Scala, and what it is to a generated line. */
export interface Link {
  readonly site: Site;
  readonly role: Role;
}

export type Doubt =
  /** The names fit, but the line computes something else. */
  | 'contradicted'
  /** Only the names fit, and code that could not be followed may drive the signal too. */
  | 'unfollowed'
  /** The instance is named after a statement, and one of the calls behind that made it. */
  | 'unseenMaker'
  /** The statement reads the line's result, and the one that computes it was not found. */
  | 'downstream'
  /** The statement reads the signals that the line reads, and so do others. */
  | 'sameSignals'
  /** A call led to the line, through code that could not be compared with it. */
  | 'inHelper';

/** What one design says of a line. */
export interface Answer {
  /** They fit equally well; the likeliest is first. */
  readonly best: readonly Site[];
  readonly role: Role;
  readonly related?: readonly Link[];
  /** What was not found, so that `best` is only the nearest sure thing. Completes "no … was found". */
  readonly lacks?: string;
  readonly doubt?: Doubt;
  /** The statement only lent its name to the line's signal, which code within it made. */
  readonly isLent?: boolean;
}

export function relatedAs(role: Role, sites: Iterable<Site>): Link[] {
  return [...new Set(sites)].map((site) => ({ site, role }));
}

/** One answer for a line that stands for all of these. */
export function merged(answers: readonly (Answer | undefined)[]): Answer | undefined {
  const found = answers.filter((answer) => answer !== undefined);
  if (found.length === 0) return undefined;
  return {
    ...found[0],
    // Lines stand for lines that stand for others, so repeats would multiply.
    best: [...new Set(found.flatMap(({ best }) => best))],
    related: uniqueBy(
      found.flatMap(({ related = [] }) => related),
      ({ site }) => site,
    ),
  };
}
