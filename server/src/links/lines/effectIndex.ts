import type { Design, Effect } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { bestBy, getOrCreate, keptFor } from '../../support/collections';
import { SiteIndex } from '../names/siteIndex';

/** What is not known of a message before elaboration, and what the compiler prints in another way. */
const HOLE = /\$\{[^}]*\}?|\$\w+|%[\w.-]*|\\.|["\n]/;
/** A few letters are in any message. */
const LEAST_TEXT = 4;

export interface Entry {
  readonly effect: Effect;
  readonly order: number;
  /** Each of its texts, as the pieces between the holes. */
  readonly texts: readonly (readonly string[])[];
}

/** A helper's `assert` may stand for thousands. */
const asSet = keptFor((entries: readonly Entry[]) => new Set(entries));

/** A design's assertions and `printf`s, by their places and their messages. */
class EffectIndex {
  readonly all: readonly Entry[];
  private readonly bySite: SiteIndex<Entry>;
  private readonly said = new Map<string, Entry[]>();
  private readonly byWord = new Map<string, Entry[]>();

  constructor({ effects }: Design) {
    const piecesOf = (text: string): string[] =>
      text
        .split(HOLE)
        .map((piece) => piece.trim())
        .filter(Boolean);
    this.all = effects.map((effect, order) => ({
      effect,
      order,
      texts: effect.texts.map(piecesOf),
    }));
    this.bySite = new SiteIndex(
      this.all.flatMap((entry) => {
        const { site, inHelpers = [] } = entry.effect;
        return [site, ...inHelpers].map((one) => [one, entry] as const);
      }),
    );
    // A message is filed under its longest word that no hole cuts.
    for (const entry of this.all) {
      for (const pieces of entry.texts) {
        const words = pieces.flatMap((piece) => piece.match(/[A-Za-z]+/g) ?? []);
        const [word = ''] = bestBy(words, ({ length }) => length);
        getOrCreate(this.byWord, word, (): Entry[] => []).push(entry);
      }
    }
  }

  at(site: Site): ReadonlySet<Entry> {
    return asSet(this.bySite.innermost(site));
  }

  saying(message: string): readonly Entry[] {
    return getOrCreate(this.said, message, () => {
      const words = new Set(message.replace(/\\./g, ' ').match(/[A-Za-z]+/g));
      const filed = new Set([...words].flatMap((word) => this.byWord.get(word) ?? []));
      return [...filed].filter((entry) => lengthIn(message, entry) >= LEAST_TEXT);
    });
  }
}

/** The same for all modules of a class. */
export const effectsOf = keptFor((design: Design) => new EffectIndex(design));

/** How much of a message the pieces of one of an effect's texts make up; nothing, unless it has them all. */
export function lengthIn(message: string, { texts }: Entry): number {
  let most = 0;
  for (const pieces of texts)
    if (pieces.every((piece) => message.includes(piece)))
      most = Math.max(
        most,
        pieces.reduce((sum, { length }) => sum + length, 0),
      );
  return most;
}
