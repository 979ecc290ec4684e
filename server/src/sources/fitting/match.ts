import type { WrittenPosition } from '../../locators/parseLine';
import type { Evidence } from '../evidence';
import type { Candidate, Search } from '../finding/candidates';
import type { Baseline } from '../history/baselines';
import { SourceText } from '../texts/sourceText';
import { Landing, landingOf, type Compiler } from './columns';
import { fitOf, type Fit } from './fit';

/** A candidate, and the version of it that a path's positions suit best. */
export interface Match extends Candidate {
  readonly compiler: Compiler;
  /** To the baseline if there is one, else to today's text. */
  readonly fit: Fit;
  readonly baseline?: Baseline;
  /** The generated file's own commit, where it differs from today's text and fits just as well. */
  readonly rival?: Baseline;
  /** Whether the file existed when the HDL was committed, where that was asked and is known. */
  readonly existed?: boolean;
  /** Why its earlier versions could not be read. */
  readonly historyProblem?: string;
}

/** One written path with its matches, before the file's other paths are heard. */
export interface MatchedPath {
  readonly evidence: Evidence;
  readonly search: Search;
  /** For the search's candidates, then for those in jars. */
  readonly matches: readonly Match[];
}

const SCORE_TOLERANCE = 1e-6;

export function matchToday(evidence: Evidence, candidate: Candidate, compiler: Compiler): Match {
  return { ...candidate, compiler, fit: fitOf(evidence, candidate.source.text, compiler) };
}

/** A baseline is accepted only when the positions hold in it, and no worse than they do today. */
export function withBaselines(
  today: Match,
  evidence: Evidence,
  offered: readonly Baseline[],
): Match {
  const { source, compiler } = today;
  if (!(source.text instanceof SourceText)) return today;
  let best = today;
  let isSettled = today.baseline !== undefined;
  for (const baseline of offered) {
    if (baseline.text.text === source.text.text) {
      isSettled ||= baseline.predatesEdit && best.fit.holds;
      continue;
    }
    const fit = fitOf(evidence, baseline.text, compiler);
    const gain = best.fit.holds ? fit.score - best.fit.score : Infinity;
    if (!fit.holds || gain < -SCORE_TOLERANCE) continue;
    if (gain > SCORE_TOLERANCE || (baseline.predatesEdit && !isSettled)) {
      best = { ...today, fit, baseline, rival: undefined };
      isSettled = true;
    } else if (!isSettled && baseline.commit !== undefined) {
      best = { ...best, rival: baseline };
    }
  }
  return best;
}

/** Whether a position means its line, in the text that the match was fitted to. */
export function lands(
  { source, baseline, compiler, fit }: Match,
  written: WrittenPosition,
): boolean {
  const landing = landingOf(baseline?.text ?? source.text, written, compiler);
  return landing !== Landing.Miss && !fit.strays?.has(written.line - 1);
}

export function scoreOf({ fit }: Match): number {
  return fit.score;
}

export function byScore(matches: readonly Match[]): Match[] {
  return matches.toSorted((a, b) => scoreOf(b) - scoreOf(a));
}
