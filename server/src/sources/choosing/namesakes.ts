import { dirname } from 'node:path';
import { bestBy } from '../../support/collections';
import { isInside, nearness } from '../../support/paths';
import { Prior } from '../finding/standing';
import { byScore, scoreOf, type Match } from '../fitting/match';
import type { Peers, Surroundings } from './peers';
import { CLEAR_LEAD, ONE_NAME, STRONG_SCORE, namesConfirm } from './thresholds';

/** Of believable matches, those that nothing tells apart, best first. */
export function narrow(believable: readonly Match[], around: Surroundings, peers: Peers): Match[] {
  const inJars = believable.filter(({ source }) => source.library);
  const holdingInJars = bestBy(inJars, ({ fit }) => Number(fit.holds));
  const fromJar = bestBy(around.versions.prefer(holdingInJars), scoreOf, CLEAR_LEAD);
  const onDisk = narrowOnDisk(
    believable.filter(({ source }) => !source.library),
    around,
    peers,
  );
  if (onDisk.length === 0 || fromJar.length === 0) return byScore([...onDisk, ...fromJar]);
  if (onDisk[0].prior >= Prior.Path) return onDisk;
  if (fromJar[0].prior >= Prior.Path) return fromJar;
  return byScore(bestBy([...onDisk, ...fromJar], scoreOf, ONE_NAME));
}

function narrowOnDisk(matches: readonly Match[], around: Surroundings, peers: Peers): Match[] {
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
  left = bestBy(left, ({ source }) => nearness(source.path, generatedPath));
  left = bestBy(left, ({ prior }) => prior);
  left = bestBy(left, ({ source }) => Number(peers.folders.has(dirname(source.path))));

  // The project's own file may have been edited, while its twin in another project still fits.
  const isOwn = ({ source }: Match): boolean =>
    project !== undefined && isInside(project, source.path);
  const ownEdited = left.some(isOwn)
    ? []
    : edited.filter((match) => isOwn(match) && namesConfirm(match.fit, 1));
  return [...byScore(left), ...ownEdited];
}
