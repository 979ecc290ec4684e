import type { Site } from '../../hdl/site';
import type { Assumptions } from '../logic/assumptions';
import type { Id } from '../logic/logic';
import type { Driver } from '../names/reading';
import type { Doubt } from './answer';

/** One of the `if`s or case labels around a line. */
export interface Level {
  readonly id: Id;
  readonly isTaken: boolean;
  /** Whether its condition's name spells the line of a `when`. */
  readonly spells: (site: Site) => boolean;
}

/** What a line of Verilog shows of the connect behind it. */
export interface Clues {
  readonly value: Id;
  /** The `if`s around it. */
  readonly known: Assumptions;
  readonly levels: readonly Level[];
  /** The generator merges no statements. */
  readonly isAsWritten: boolean;
  /** It is the signal's only line, and so holds all of its branches. */
  readonly isWhole: boolean;
  /** By its comment, or that of a temporary in it. */
  readonly names: (site: Site) => boolean;
  /** By the comments of the `if`s around it. */
  readonly guardsName: (site: Site) => boolean;
}

export interface Choice {
  /** The likeliest first. */
  readonly drivers: readonly Driver[];
  readonly doubt?: Doubt;
  /** Their `when`s are the line's `if`s, one for one. */
  readonly isAligned?: boolean;
  /** They are calls that could not be followed, and only their having been given the signal speaks for them. */
  readonly isByDefault?: boolean;
}

/** Likeness is rough, so only a lead of this much counts. */
export const CLEAR_LEAD = 0.2;
