import type { GeneratedFile } from '../../index/generatedFile';
import type { Evidence } from '../evidence';
import type { Baseline, Baselines } from '../history/baselines';
import type { Source } from '../texts/source';
import { SourceText } from '../texts/sourceText';
import type { Compiler } from './columns';
import { fitOf, type Fit } from './fit';

/** One source, and the version of it that a path's positions suit best. */
export interface Match {
  readonly source: Source;
  readonly compiler: Compiler;
  /** To the baseline if there is one, else to today's text. */
  readonly fit: Fit;
  readonly baseline?: Baseline;
  /** The generated file's own commit, where it differs from today's text and fits just as well. */
  readonly rival?: Baseline;
}

const SCORE_TOLERANCE = 1e-6;

export function matchToday(evidence: Evidence, source: Source, compiler: Compiler): Match {
  return { source, compiler, fit: fitOf(evidence, source.text, compiler) };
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
      best = { source, compiler, fit, baseline };
      isSettled = true;
    } else if (!isSettled && baseline.commit !== undefined) {
      best = { ...best, rival: baseline };
    }
  }
  return best;
}

export async function matchThroughHistory(
  today: Match,
  isDoubtful: boolean,
  evidence: Evidence,
  generated: GeneratedFile,
  baselines: Baselines,
): Promise<Match> {
  const { source } = today;
  if (!source.saved) return today;
  let match = withBaselines(today, evidence, await baselines.near(source, generated));
  const { holds, misses, namesAbsent, namesPresent } = match.fit;
  // No version of an unrelated file is worth a call to git.
  const mayBeRelated = isDoubtful
    ? namesPresent > 2 * namesAbsent
    : namesAbsent < 3 || namesPresent >= namesAbsent / 2;
  if ((!holds || misses > 0) && mayBeRelated) {
    match = withBaselines(match, evidence, await baselines.far(source, generated));
  }
  return match;
}
