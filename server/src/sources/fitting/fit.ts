import { firstWordOf, lastWordOf } from '../../hdl/nameHints';
import type { WrittenPosition } from '../../locators/parseLine';
import { getOrCreate } from '../../support/collections';
import type { Evidence } from '../evidence';
import { SourceText, type TargetText } from '../texts/sourceText';
import { Landing, landingOf, type Compiler } from './columns';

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
  /** Whether the positions can be taken at their word, each miss aside. */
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

const MOST_REMEMBERED_FITS = 1000;
const remembered: Record<Compiler, WeakMap<TargetText, Map<number, Fit>>> = {
  scala2: new WeakMap(),
  scala3: new WeakMap(),
};

/** The modules made from one class mostly have the same positions, and are measured once. */
export function fitOf(evidence: Evidence, text: TargetText, compiler: Compiler): Fit {
  const { signature } = evidence;
  if (signature === undefined) return measureFit(evidence, text, compiler);
  const fits = getOrCreate(remembered[compiler], text, () => new Map<number, Fit>());
  if (fits.size > MOST_REMEMBERED_FITS) fits.clear();
  return getOrCreate(fits, signature, () => measureFit(evidence, text, compiler));
}

function measureFit(evidence: Evidence, text: TargetText, compiler: Compiler): Fit {
  const source = text instanceof SourceText ? text : undefined;
  const step = source ? 1 : Math.ceil(evidence.count / MOST_SAMPLES_OF_HDL);
  const present = new Set<number>();
  const absent = new Set<number>();
  let positions = 0;
  let misses = 0;
  let exact = 0;
  let score = 0;
  let named = 0;
  let namedOnLine = 0;
  let lastMissedLine = 0;
  let landingsOwed = 0;
  let shifted = false;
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
      if (isOnLine) namedOnLine++;
      score += isOnLine ? NAME_ON_LINE : NAME_ELSEWHERE;
    } else if (absent.size < absent.add(hint).size) {
      score += NAME_ABSENT;
    }
  }

  const landsWell = !shifted && landingsOwed === 0 && misses <= positions * TOLERATED_MISSES;
  // Most lines hold some code, so without columns only the names can show a shift.
  const namesAgree = exact > 0 || named < 3 || namedOnLine >= named / 2;
  const holds = landsWell && namesAgree;
  const [namesPresent, namesAbsent] = [present.size, absent.size];
  return { positions, misses, exact, score, namesPresent, namesAbsent, holds };
}

export function namesLine(text: SourceText, { line }: WrittenPosition, hint: number): boolean {
  return (
    text.lineHasWord(line - 1, firstWordOf(hint)) || text.lineHasWord(line - 1, lastWordOf(hint))
  );
}
