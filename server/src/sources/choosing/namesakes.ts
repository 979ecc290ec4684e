import { dirname } from 'node:path';
import { bestBy } from '../../support/collections';
import { isInside, nearness } from '../../support/paths';
import type { Evidence } from '../evidence';
import type { Candidate } from '../finding/candidates';
import { Prior } from '../finding/standing';
import { isFlawless } from '../fitting/fit';
import { byScore, scoreOf, type Match } from '../fitting/match';
import { LineMap } from '../placing/lineMap';
import { SourceText } from '../texts/sourceText';
import type { Peers, Surroundings } from './peers';
import { CLEAR_LEAD, LEAST_KEPT_BY_EDIT, ONE_NAME, STRONG_SCORE } from './thresholds';

/** Of believable matches, those that nothing tells apart, best first. */
export function narrow(
  evidence: Evidence,
  believable: readonly Match[],
  around: Surroundings,
  peers: Peers,
): Match[] {
  const inJars = believable.filter(({ source }) => source.library);
  const holdingInJars = bestBy(inJars, ({ fit }) => Number(fit.holds));
  const fromJar = bestBy(around.versions.prefer(holdingInJars), scoreOf, CLEAR_LEAD);
  const onDisk = narrowOnDisk(
    evidence,
    believable.filter(({ source }) => !source.library),
    around,
    peers,
  );
  if (onDisk.length === 0 || fromJar.length === 0) return byScore([...onDisk, ...fromJar]);
  if (onDisk[0].prior >= Prior.Path) return onDisk;
  if (fromJar[0].prior >= Prior.Path) return fromJar;
  return byScore(bestBy([...onDisk, ...fromJar], scoreOf, ONE_NAME));
}

/** No earlier version of the rival could change the choice, so its history need not be read. */
export function outranks(match: Match, rival: Candidate, sourceRoots: readonly string[]): boolean {
  return (
    match.suffix > rival.suffix &&
    match.prior >= Prior.Path &&
    !match.isCopy &&
    isFlawless(match.fit) &&
    !sourceRoots.some((root) => isInside(root, rival.source.path))
  );
}

function narrowOnDisk(
  evidence: Evidence,
  matches: readonly Match[],
  around: Surroundings,
  peers: Peers,
): Match[] {
  if (matches.length < 2) return [...matches];
  const { generatedPath, sourceRoots, project } = around;
  let left = bestBy(matches, ({ source }) => {
    const index = sourceRoots.findIndex((root) => isInside(root, source.path));
    return index < 0 ? -Infinity : -index;
  });
  left = bestBy(left, ({ isCopy }) => Number(!isCopy));
  left = bestBy(left, ({ suffix }) => suffix);

  const holding = bestBy(left, ({ fit }) => Number(fit.holds));
  const edited = left.filter((match) => !holding.includes(match));
  // Between files that were all edited, chance landings decide much of the score.
  const { holds, positions } = holding[0].fit;
  left = bestBy(holding, scoreOf, holds ? CLEAR_LEAD : STRONG_SCORE + positions);
  if (left.some(({ existed }) => existed)) left = left.filter(({ existed }) => existed !== false);
  left = bestBy(left, ({ source }) => nearness(source.path, generatedPath));
  left = bestBy(left, ({ prior }) => prior);
  left = bestBy(left, ({ source }) => Number(peers.folders.has(dirname(source.path))));

  // The project's own file may have been edited, while its twin in another project still fits.
  const isOwn = ({ source }: Match): boolean =>
    project !== undefined && isInside(project, source.path);
  const ownEdited = left.some(isOwn)
    ? []
    : edited.filter(
        (match) => isOwn(match) && match.existed !== false && isEditOf(left[0], match, evidence),
      );
  return [...byScore(left), ...ownEdited];
}

/** It still has a fair part of the lines that the positions mean in the file which fits. */
function isEditOf(fitting: Match, { source: { text } }: Match, evidence: Evidence): boolean {
  const original = fitting.baseline?.text ?? fitting.source.text;
  if (!(original instanceof SourceText && text instanceof SourceText)) return false;
  const map = LineMap.between(original, text);
  let kept = 0;
  for (let index = 0; index < evidence.count; index++)
    if (map.follow(evidence.position(index).line - 1, 0)) kept++;
  return kept >= evidence.count * LEAST_KEPT_BY_EDIT;
}
