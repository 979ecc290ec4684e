/** How much evidence is enough. Scores are in the units of `Fit.score`. */

import { Prior } from '../finding/standing';
import { Landing } from '../fitting/columns';
import { isFlawless, LANDING_SCORES, type Fit } from '../fitting/fit';
import type { Match } from '../fitting/match';

/** Odds of 400 to 1. */
export const STRONG_SCORE = 6;
/** A lead that separates two files that both fit. */
export const CLEAR_LEAD = STRONG_SCORE / 2;
/** Each a little less than what it is named after adds to a score. */
export const ONE_NAME = 0.9;
export const ONE_LANDING = LANDING_SCORES[Landing.Token] - 0.2;
export const ONE_EXACT_LANDING = LANDING_SCORES[Landing.Exact] - 0.2;
export const LANDING_AND_NAME = ONE_EXACT_LANDING + 1;
/** Exact columns, and names on their lines, that show a compiler which no build file names. */
export const PROOF_OF_COMPILER = 3;
/** With so many sources that fit no known version, the whole tree is of another. */
export const FEWEST_DRIFTED = 3;
/** Of the positions: a namesake that has fewer of their lines is another file. */
export const LEAST_KEPT_BY_EDIT = 1 / 3;

const CHANCE_OF_EXACT = 0.1;

/** In the right file, 98% of the HDL's names occur somewhere, however it was edited. */
export function namesConfirm({ namesPresent, namesAbsent }: Fit, atLeast: number): boolean {
  return namesPresent >= atLeast && namesPresent >= 4 * namesAbsent;
}

export function namesContradict({ fit, prior }: Match): boolean {
  const isLopsided = fit.namesAbsent > 3 * fit.namesPresent;
  return (
    isLopsided && fit.namesAbsent >= (prior === Prior.Anchored ? 5 : 2) && !landsAboveChance(fit)
  );
}

/** No version of an unrelated file is worth a call to git. */
export function mayBeRelated({ fit: { namesPresent, namesAbsent }, prior }: Match): boolean {
  return prior === Prior.Weak
    ? namesPresent > 2 * namesAbsent
    : namesAbsent < 3 || namesPresent >= namesAbsent / 2;
}

/** Among many old versions, one may fit a few positions by chance. */
export function provesVersion({ fit }: Match): boolean {
  return isFlawless(fit) && fit.score >= STRONG_SCORE;
}

/** Part of the file still fits: four standard deviations more than a stranger would. */
export function landsAboveChance({ exact, positions }: Fit): boolean {
  const expected = positions * CHANCE_OF_EXACT;
  return exact >= 3 && exact >= positions / 3 && exact > expected + 4 * Math.sqrt(expected);
}
