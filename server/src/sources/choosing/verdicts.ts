import { fileNameOf } from '../../support/paths';
import type { Search } from '../finding/candidates';
import { Prior } from '../finding/standing';
import { byScore, type Match, type MatchedPath } from '../fitting/match';
import { libraryOf } from '../libraries/knownLibraries';
import { absent, contradicted, inLibrary, unreadable, type Problem } from '../problems';
import { isBelievable } from './identity';
import { narrow } from './namesakes';
import { Peers, type Surroundings } from './peers';
import { filesSharingName } from './sharedName';

/** What one written path of one generated file means. */
export interface Verdict {
  /** None: missing. Several: the evidence ties, unless `isShared`. */
  readonly matches: readonly Match[];
  /** The name stands for several files, and each position belongs to the one that it fits. */
  readonly isShared?: boolean;
  readonly dictatedBy?: Search['dictatedBy'];
  /** Files of that name that the evidence speaks against. */
  readonly guesses?: readonly Match[];
  /** Why there is no match, for a position that has none. */
  readonly problem?: () => Problem;
}

const MOST_GUESSES = 5;
const NONE: readonly Match[] = [];

/** Decides all paths of one generated file together, so that the sure ones inform the doubtful. */
export function chooseAll(paths: readonly MatchedPath[], around: Surroundings): Verdict[] {
  if (paths.every(({ matches }) => matches.length === 0))
    return paths.map((path) => missing(path, around));
  const peers = new Peers(paths, around);
  return paths.map((path) => choose(path, around, peers));
}

function choose(path: MatchedPath, around: Surroundings, peers: Peers): Verdict {
  const { evidence, search } = path;
  const { dictatedBy } = search;
  if (path.matches.length === 0) return missing(path, around);
  if (dictatedBy) return { matches: [peers.settleTie(path.matches[0])], dictatedBy };

  const { versions } = around;
  const matches = path.matches.map((match) => peers.promote(evidence, match));
  const sourcesAreAbsent = peers.areAbsent(path);
  const believable = matches.filter((match) =>
    isBelievable(evidence, match, { sourcesAreAbsent, versions, isRemote: peers.isRemote(match) }),
  );
  const chosen = narrow(evidence, believable, around, peers);
  const mayBeShared =
    !chosen[0]?.fit.holds && fileNameOf(evidence.path) === evidence.path && !sourcesAreAbsent;
  const shared = mayBeShared ? filesSharingName(evidence, matches, versions) : undefined;
  if (shared) return { ...missing(path, around), matches: shared, isShared: true };
  if (chosen.length > 0)
    return { matches: chosen.map((match) => peers.doubtChance(peers.settleTie(match))) };
  // Any large jar has a namesake of some kind, which is not worth offering.
  const guesses = byScore(matches).filter(
    ({ source, fit, prior }) =>
      !source.library || prior === Prior.Path || (fit.holds && libraryOf(evidence)),
  );
  return missing(path, around, guesses.slice(0, MOST_GUESSES));
}

function missing(
  { evidence, search, matches }: MatchedPath,
  { versions, sourceRoots, roots }: Surroundings,
  guesses = NONE,
): Verdict {
  // Worded only when shown: an SoC without its sources has tens of thousands of these.
  const problem = (): Problem => {
    if (search.problem) return search.problem;
    if (search.refusals.length > 0) return unreadable(search.refusals[0]);
    const hasJar = matches.some(({ source }) => source.library);
    return (
      inLibrary(evidence, versions, hasJar) ??
      (guesses.length > 0
        ? contradicted(evidence.path, guesses[0].source, guesses[0].fit)
        : absent(evidence.path, [...sourceRoots, ...roots]))
    );
  };
  return { matches: NONE, guesses, problem };
}
