import { siteKey, type Site } from '../../hdl/site';
import type { Item } from '../../hdl/verilog/netlist';
import { uniqueBy } from '../../support/collections';
import type { Answer, Doubt, Link } from '../lines/answer';
import type { WrittenLocator } from '../modules/comments';
import type { Original } from '../program/originals';

export type WitnessName = 'spelled' | 'firrtl' | 'comment' | 'run' | 'names' | 'maker';

/** From the most to the least. */
export const CERTAINTIES = [
  'sure',
  /** It is jumped to, unless another witness is sure of something else. */
  'likely',
  /** It is offered with a doubt, and never jumped to unasked. */
  'guess',
  /** The line's statement was not found, and this is the nearest thing that was. */
  'nearest',
] as const;
export type Certainty = (typeof CERTAINTIES)[number];

/** A link, and who gave it. The path of its site is empty where a locator leads nowhere sure. */
export interface WitnessedLink extends Link {
  readonly witness: WitnessName;
  /** The locator that names it, in the line's comment or in the `.fir`. */
  readonly written?: WrittenLocator;
  /** The text that its site is in, where that is another module's. */
  readonly original?: Original;
}

/** What a witness says of one line. The ranking makes one of all of theirs. */
export interface Testimony {
  readonly certainty: Certainty;
  /** They fit equally well; the likeliest is first. */
  readonly best: readonly WitnessedLink[];
  readonly related: readonly WitnessedLink[];
  /** Why it is a guess, as a sentence. */
  readonly doubt?: string;
  /** Completes "no … was found". */
  readonly lacks?: string;
  /** The line may stand for other statements besides, or for only some of these. */
  readonly isPartial?: boolean;
  /** It may be of an older text, so a sure witness that has read its statements and names another is heard too. */
  readonly isDisputable?: boolean;
}

/** One source of knowledge about a module's lines. */
export interface Witness {
  /** Without an item, the module itself is meant. */
  testify(item?: Item): Promise<Testimony | undefined>;
  /** The lines on which a limit has kept it silent, each with the sentence that says so. */
  readonly limits?: ReadonlyMap<Item, string>;
  /** It knows what the statement there drives, and so could have named it. */
  understands?(site: Site): boolean;
}

const DOUBTS: Record<Doubt, string> = {
  contradicted: 'The names fit, but the generated line computes something else.',
  unfollowed:
    'A guess: only the names fit, and code that could not be followed may drive this signal too.',
  downstream:
    'A guess: this reads what the line computes, but the expression itself was not found.',
  sameSignals:
    'A guess: this reads the same signals as the line, but the expression itself was not found.',
  inHelper: 'A guess: this call leads to the line, through code that could not be followed.',
  unseenMaker: 'A guess: a call that could not be followed made this instance.',
};

/** What the rules for lines found in one design. `placesOf` gives a site's places in the Scala. */
export function testimonyOf(
  { best, role, related = [], lacks, doubt, isLent }: Answer,
  placesOf: (link: Link) => readonly WitnessedLink[],
): Testimony | undefined {
  const own = distinct([...new Set(best)].flatMap((site) => placesOf({ site, role })));
  if (own.length === 0) return undefined;
  const certainty = lacks ? 'nearest' : doubt ? 'guess' : isLent ? 'likely' : 'sure';
  return {
    certainty,
    best: own,
    related: related.flatMap(placesOf),
    lacks,
    doubt: doubt && DOUBTS[doubt],
  };
}

/** The same, no surer than a guess. */
export function asGuess(testimony: Testimony, doubt: string): Testimony {
  return { ...testimony, certainty: testimony.lacks ? 'nearest' : 'guess', doubt };
}

export function linkKey({ site, written }: WitnessedLink): string {
  return site.path ? siteKey(site) : `${written?.locator.line} ${written?.locator.path}`;
}

export function distinct(links: readonly WitnessedLink[]): readonly WitnessedLink[] {
  return links.length < 2 ? links : uniqueBy(links, linkKey);
}
