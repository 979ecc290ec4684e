import { firstWordOf, lastWordOf } from '../../hdl/skimming/nameHints';
import type { WrittenPosition } from '../../locators/parseLine';
import { getOrCreate } from '../../support/collections';
import type { Evidence } from '../evidence';
import { SourceText, type TargetText } from '../texts/sourceText';
import { Landing, landingOf, type Compiler } from './columns';
import { MOST_THIN_POSITIONS, straysAmong, suspectAt, type Suspect } from './strays';

/** How well a path's positions suit one text. */
export interface Fit {
  readonly positions: number;
  readonly misses: number;
  readonly exact: number;
  /** Roughly the natural log of the odds that the HDL was generated from this very text. */
  readonly score: number;
  /** The distinct HDL names at these positions, by whether the text has them anywhere. */
  readonly namesPresent: number;
  readonly namesAbsent: number;
  /** The positions that have their name on their line. */
  readonly namesOnLine: number;
  /** From each written line that the names contradict, to the line that has its name. */
  readonly strays?: ReadonlyMap<number, number>;
  /** Whether the positions can be taken at their word, each miss and stray aside. */
  readonly holds: boolean;
}

export const LANDING_SCORES: Record<Landing, number> = {
  [Landing.Miss]: -3,
  [Landing.Line]: 0.3,
  [Landing.Token]: 1.2,
  [Landing.Exact]: 2.4,
};
const NAME_ON_LINE = 1;
const NAME_ELSEWHERE = -0.1;
const NAME_ABSENT = -1;

const TOLERATED_MISSES = 0.02;
/** An inserted line shifts all that follow, so a miss is harmless only when its followers land. */
const LANDINGS_AFTER_MISS = 4;
/** A generated file as a target may be huge, and is read from disk line by line. */
const MOST_SAMPLES_OF_HDL = 200;

/** A fit as far as the index alone can tell. */
interface Measure extends Fit {
  readonly suspects: readonly Suspect[];
}

const MOST_REMEMBERED = 1000;
const remembered: Record<Compiler, WeakMap<TargetText, Map<number, Measure>>> = {
  scala2: new WeakMap(),
  scala3: new WeakMap(),
};

export function fitOf(evidence: Evidence, text: TargetText, compiler: Compiler): Fit {
  const fit = recall(evidence, text, compiler);
  if (!fit.holds || fit.suspects.length === 0 || !(text instanceof SourceText)) return fit;
  const strays = straysAmong(fit.suspects, evidence, text);
  if (strays.size === 0) return fit;
  const score = fit.score + strays.size * NAME_ABSENT;
  return { ...fit, strays, score, holds: fit.positions > MOST_THIN_POSITIONS };
}

/** The modules made from one class mostly have the same positions, and are measured once. */
function recall(evidence: Evidence, text: TargetText, compiler: Compiler): Measure {
  const { signature } = evidence;
  if (signature === undefined) return measure(evidence, text, compiler);
  const known = getOrCreate(remembered[compiler], text, () => new Map<number, Measure>());
  if (known.size > MOST_REMEMBERED) known.clear();
  return getOrCreate(known, signature, () => measure(evidence, text, compiler));
}

function measure(evidence: Evidence, text: TargetText, compiler: Compiler): Measure {
  const source = text instanceof SourceText ? text : undefined;
  const step = source ? 1 : Math.ceil(evidence.count / MOST_SAMPLES_OF_HDL);
  const present = new Set<number>();
  const absent = new Set<number>();
  let positions = 0;
  let misses = 0;
  let exact = 0;
  let score = 0;
  let named = 0;
  let namesOnLine = 0;
  let lastMissedLine = 0;
  let landingsOwed = 0;
  let shifted = false;
  const doubtful: number[] = [];
  for (let index = 0; index < evidence.count; index += step, positions++) {
    const written = evidence.position(index);
    const landing = landingOf(text, written, compiler);
    score += LANDING_SCORES[landing];
    if (landing === Landing.Exact) exact++;
    if (landing === Landing.Miss) {
      misses++;
      shifted ||= landingsOwed > 0 && written.line !== lastMissedLine;
      lastMissedLine = written.line;
      landingsOwed = LANDINGS_AFTER_MISS;
    } else if (landingsOwed > 0) {
      landingsOwed--;
    }

    const hint = evidence.hint(index);
    if (!source || hint === 0) continue;
    if (source.hasWord(firstWordOf(hint)) || source.hasWord(lastWordOf(hint))) {
      const isOnLine = namesLine(source, written, hint);
      present.add(hint);
      named++;
      if (isOnLine) namesOnLine++;
      if (source.isScala && landing !== Landing.Miss && !namesLine(source, written, hint, 'every'))
        doubtful.push(index);
      score += isOnLine ? NAME_ON_LINE : NAME_ELSEWHERE;
    } else if (absent.size < absent.add(hint).size) {
      score += NAME_ABSENT;
    }
  }

  const landsWell = !shifted && landingsOwed === 0 && misses <= positions * TOLERATED_MISSES;
  // Most lines hold some code, so without an exact column only the names can show a shift.
  const isThinlyNamed = named < 3 && evidence.position(0).column === null;
  const namesAgree = exact > 0 || isThinlyNamed || namesOnLine >= named / 2;
  const holds = landsWell && namesAgree;
  const suspects =
    holds && source
      ? doubtful.flatMap((index) => suspectAt(index, evidence, source, compiler) ?? [])
      : [];
  const [namesPresent, namesAbsent] = [present.size, absent.size];
  return {
    positions,
    misses,
    exact,
    score,
    namesPresent,
    namesAbsent,
    namesOnLine,
    holds,
    suspects,
  };
}

/** Every position is where it was written. */
export function isFlawless({ holds, misses, strays }: Fit): boolean {
  return holds && misses === 0 && !strays;
}

export function namesLine(
  text: SourceText,
  { line }: WrittenPosition,
  hint: number,
  words: 'some' | 'every' = 'some',
): boolean {
  const hasFirst = text.lineHasWord(line - 1, firstWordOf(hint));
  return hasFirst === (words === 'some') ? hasFirst : text.lineHasWord(line - 1, lastWordOf(hint));
}
