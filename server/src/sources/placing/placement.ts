import { indentOf } from '../../hdl/lines';
import type { WrittenPosition } from '../../locators/parseLine';
import { claimants } from '../choosing/sharedName';
import type { Verdict } from '../choosing/verdicts';
import { characterOf } from '../fitting/columns';
import { lands, type Match } from '../fitting/match';
import type { Baseline } from '../history/baselines';
import type { Problem } from '../problems';
import type { Source } from '../texts/source';
import { SourceText, type TargetText } from '../texts/sourceText';
import { LineMap } from './lineMap';

export type Status = 'found' | 'ambiguous' | 'missing';
export type Freshness = 'current' | 'moved' | 'stale' | 'unknown';

/** Where a written position is today. */
export interface Target {
  readonly source: Source;
  readonly line: number;
  readonly character: number;
  readonly freshness: Freshness;
  /** Why it is not current, as a sentence. */
  readonly note?: string;
  /** The line that the HDL was generated from, if it is gone and known. */
  readonly oldText?: string;
}

export interface Resolution {
  readonly status: Status;
  readonly freshness: Freshness;
  readonly targets: readonly Target[];
  readonly guesses: readonly Target[];
  readonly problem?: Problem;
  readonly dictatedBy?: Verdict['dictatedBy'];
}

const CHANGED = 'changed since the HDL was generated';

export function matchesFor(
  verdict: Verdict,
  written: WrittenPosition,
  hint: number,
): readonly Match[] {
  return verdict.isShared ? claimants(verdict.matches, written, hint) : verdict.matches;
}

export function resolutionOf(verdict: Verdict, written: WrittenPosition, hint: number): Resolution {
  const targets = matchesFor(verdict, written, hint).map((match) =>
    place(match, written, verdict.isShared),
  );
  return {
    status: statusOf(targets.length),
    freshness: targets[0]?.freshness ?? 'unknown',
    targets,
    guesses: verdict.guesses?.map((match) => place(match, written)) ?? [],
    problem: targets.length === 0 ? verdict.problem?.() : undefined,
    dictatedBy: verdict.dictatedBy,
  };
}

export function statusOf(matchCount: number): Status {
  return matchCount === 0 ? 'missing' : matchCount === 1 ? 'found' : 'ambiguous';
}

/** With `isShared`, the positions that miss are another file's, and say nothing about this one. */
export function place(match: Match, written: WrittenPosition, isShared = false): Target {
  const { source, baseline, compiler, fit } = match;
  const line = written.line - 1;
  const basis = baseline?.text ?? source.text;
  const character = characterOf(basis, written, compiler);
  const isThere = lands(match, written);
  if (baseline && source.text instanceof SourceText)
    return carried(source, source.text, baseline, line, character, isThere);
  if (isThere && (fit.holds || isShared)) return { source, line, character, freshness: 'current' };

  const named = fit.strays?.get(line);
  const doubt =
    named === undefined
      ? doubtAbout(source.text, written, character, isThere)
      : `The file has ${CHANGED}: line ${written.line} is about another signal, and this one has its name.`;
  const note = [doubt, match.historyProblem].filter(Boolean).join(' ');
  return {
    source,
    ...nearestPlace(source.text, named ?? line, character),
    freshness: 'stale',
    note,
  };
}

/** Where a position in an earlier text of a source is today. */
export function carried(
  source: Source,
  today: SourceText,
  baseline: Pick<Baseline, 'text' | 'origin'>,
  line: number,
  character: number,
  lands = true,
): Target {
  const map = LineMap.between(baseline.text, today);
  const followed = lands ? map.follow(line, character) : undefined;
  if (!followed) {
    const nearest = map.nearest(line);
    const note =
      'The statement was deleted or rewritten after the HDL was generated. This is the line nearest to where it was.';
    const oldText = lands ? baseline.text.line(line) : undefined;
    const indent = indentOf(source.text.line(nearest));
    return { source, line: nearest, character: indent, freshness: 'stale', note, oldText };
  }
  if (followed.line === line) return { source, ...followed, freshness: 'current' };
  const note = `Moved from line ${line + 1}, where it was ${baseline.origin}.`;
  return { source, ...followed, freshness: 'moved', note };
}

function doubtAbout(
  text: TargetText,
  written: WrittenPosition,
  character: number,
  lands: boolean,
): string {
  const pastEnd =
    written.line > lastLineOf(text) + 1
      ? `Line ${written.line} is past the end of the file`
      : !lands && written.column !== null && character >= text.line(written.line - 1).length
        ? `Column ${written.column} is past the end of the line`
        : undefined;
  return pastEnd
    ? `${pastEnd}, which has ${CHANGED}; this is the nearest line.`
    : `The file has ${CHANGED}, so this may not be the line.`;
}

function nearestPlace(
  text: TargetText,
  line: number,
  character: number,
): { line: number; character: number } {
  const nearest = Math.min(line, lastLineOf(text));
  return { line: nearest, character: Math.min(character, text.line(nearest).length) };
}

/** The empty line after a final line break is not a place to go to. */
function lastLineOf(text: TargetText): number {
  const last = text.lineCount - 1;
  return last > 0 && text.line(last) === '' ? last - 1 : last;
}
