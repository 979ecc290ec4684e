import { dirname } from 'node:path';
import { bestBy } from '../../support/collections';
import { isInside, nearness } from '../../support/paths';
import type { SearchArea } from '../finding/searchArea';
import { Prior, type Candidate } from '../finding/standing';
import { STRONG_SCORE } from '../fitting/fit';
import type { Versions } from '../libraries/versions';
import { namesConfirm } from './identity';

export interface Surroundings {
  readonly generatedPath: string;
  readonly area: SearchArea;
  readonly versions: Versions;
  /** Where the file's other paths surely resolved. */
  readonly peerFolders: ReadonlySet<string>;
}

/** Of believable candidates, those that nothing tells apart, best first. */
export function narrow(believable: readonly Candidate[], around: Surroundings): Candidate[] {
  const inJars = believable.filter(({ match }) => match.source.library);
  const holdingInJars = bestBy(inJars, ({ match }) => Number(match.fit.holds));
  const fromJar = bestBy(around.versions.prefer(holdingInJars), scoreOf, STRONG_SCORE / 2);
  const onDisk = narrowOnDisk(
    believable.filter(({ match }) => !match.source.library),
    around,
  );
  if (onDisk.length === 0 || fromJar.length === 0) return byScore([...onDisk, ...fromJar]);
  if (onDisk[0].prior >= Prior.Path) return onDisk;
  if (fromJar[0].prior >= Prior.Path) return fromJar;
  return byScore(bestBy([...onDisk, ...fromJar], scoreOf, ONE_NAME));
}

/** A little less than what one name on its line adds to a score. */
const ONE_NAME = 0.9;

function narrowOnDisk(candidates: readonly Candidate[], around: Surroundings): Candidate[] {
  if (candidates.length < 2) return [...candidates];
  const { area, generatedPath, peerFolders } = around;
  const pathOf = ({ match }: Candidate): string => match.source.path;
  const { sourceRoots } = area.settings;
  let left = bestBy(candidates, (candidate) => {
    const index = sourceRoots.findIndex((root) => isInside(root, pathOf(candidate)));
    return index < 0 ? -Infinity : -index;
  });
  left = bestBy(left, ({ isCopy }) => Number(!isCopy));
  left = bestBy(left, ({ suffix }) => suffix);

  const holding = bestBy(left, ({ match }) => Number(match.fit.holds));
  const edited = left.filter((candidate) => !holding.includes(candidate));
  // Between files that were all edited, chance landings decide much of the score.
  const { holds, positions } = holding[0].match.fit;
  left = bestBy(holding, scoreOf, holds ? STRONG_SCORE / 2 : STRONG_SCORE + positions);
  left = bestBy(left, (candidate) => nearness(pathOf(candidate), generatedPath));
  left = bestBy(left, ({ prior }) => prior);
  left = bestBy(left, (candidate) => Number(peerFolders.has(dirname(pathOf(candidate)))));

  // The project's own file may have been edited, while its twin in another project still fits.
  const isOwn = (candidate: Candidate): boolean =>
    area.project !== undefined && isInside(area.project, pathOf(candidate));
  const ownEdited = left.some(isOwn)
    ? []
    : edited.filter((candidate) => isOwn(candidate) && namesConfirm(candidate.match.fit, 1));
  return [...byScore(left), ...ownEdited];
}

function scoreOf({ match }: Candidate): number {
  return match.fit.score;
}

export function byScore(candidates: readonly Candidate[]): Candidate[] {
  return [...candidates].sort((a, b) => scoreOf(b) - scoreOf(a));
}
