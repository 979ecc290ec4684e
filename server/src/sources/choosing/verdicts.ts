import { dirname } from 'node:path';
import { fileNameOf, isInside } from '../../support/paths';
import { Prior, type Candidate } from '../finding/standing';
import { STRONG_SCORE } from '../fitting/fit';
import type { Match } from '../fitting/match';
import { libraryOf } from '../libraries/knownLibraries';
import type { Versions } from '../libraries/versions';
import type { Findings, Inquiry } from '../matcher';
import { absent, contradicted, inLibrary, unreadable, type Problem } from '../problems';
import { isBelievable, LANDING_AND_NAME, landsAboveChance } from './identity';
import { liesInMovedTree, movedTreeOf, type MovedTree } from './movedTrees';
import { byScore, narrow, type Surroundings } from './namesakes';
import { filesSharingName } from './sharedName';

/** What one written path of one generated file means. */
export interface Verdict {
  /** None: missing. Several: the evidence ties, unless `isShared`. */
  readonly matches: readonly Match[];
  /** The name stands for several files, and each position belongs to the one that it fits. */
  readonly isShared?: boolean;
  readonly dictatedBy?: 'choice' | 'mapping';
  /** Files of that name that the evidence speaks against. */
  readonly guesses?: readonly Match[];
  /** Why there is no match, for a position that has none. */
  readonly problem?: () => Problem;
}

const MOST_GUESSES = 5;
const FEWEST_DRIFTED = 3;

/** Decides all paths of one generated file together, so that the sure ones inform the doubtful. */
export class Deliberation {
  private readonly versions: Versions;
  private readonly movedTrees: MovedTree[] = [];
  private readonly peerFolders = new Set<string>();
  private readonly provenCommits = new Set<string>();
  private readonly present = new Set<Findings>();
  private readonly lacking = new Set<Findings>();
  /** How many of those present fit no known version. */
  private drifted = 0;

  constructor(
    private readonly inquiry: Inquiry,
    all: readonly Findings[],
  ) {
    this.versions = inquiry.versions;
    for (const findings of all) this.learnFrom(findings);
  }

  verdictOn(findings: Findings): Verdict {
    const { evidence, dictated, options } = findings;
    if (dictated) return { matches: [this.settleTie(dictated)], dictatedBy: options.dictated?.by };
    if (findings.candidates.length === 0) return missingVerdict(this.inquiry, findings);

    const candidates = findings.candidates.map((candidate) => this.promote(findings, candidate));
    const others = (set: Set<Findings>): number => set.size - Number(set.has(findings));
    const sourcesAreAbsent = others(this.lacking) > others(this.present);
    const { versions } = this;
    const believable = candidates.filter((candidate) =>
      isBelievable(evidence, candidate, {
        sourcesAreAbsent,
        versions,
        isRemote: this.isRemote(candidate),
      }),
    );
    const chosen = narrow(believable, this.surroundings());
    if (!chosen[0]?.match.fit.holds && fileNameOf(evidence.path) === evidence.path) {
      const shared = this.sharedBy(findings, candidates, sourcesAreAbsent);
      if (shared)
        return { ...missingVerdict(this.inquiry, findings), matches: shared, isShared: true };
    }
    if (chosen.length > 0)
      return { matches: chosen.map(({ match }) => this.doubtChance(this.settleTie(match))) };
    // Any large jar has a namesake of some kind, which is not worth offering.
    const guesses = byScore(candidates)
      .filter(({ match, prior }) =>
        match.source.library
          ? prior === Prior.Path || (match.fit.holds && libraryOf(evidence))
          : true,
      )
      .slice(0, MOST_GUESSES)
      .map(({ match }) => match);
    return missingVerdict(this.inquiry, findings, guesses);
  }

  private learnFrom(findings: Findings): void {
    const { evidence, candidates, dictated, options } = findings;
    const onDisk = candidates.filter(({ match }) => !match.source.library);
    const sure = onDisk.filter(
      ({ match: { fit }, prior, suffix, isCopy }) =>
        !isCopy &&
        ((fit.holds && fit.score + (suffix - 1) >= STRONG_SCORE) ||
          (prior > Prior.Weak && landsAboveChance(fit))),
    );
    if (dictated || sure.length > 0 || onDisk.some(({ prior }) => prior > Prior.Weak)) {
      this.present.add(findings);
      if (!dictated && onDisk.every(({ match }) => !match.fit.holds)) this.drifted++;
    } else if (!options.problem && !libraryOf(evidence) && onDisk.length === candidates.length) {
      this.lacking.add(findings);
    }
    if (candidates.length === 0) return;
    if (sure.length === 0) {
      this.versions.weigh(
        candidates.filter(({ match }) => match.source.library).map(({ match }) => match),
      );
      return;
    }

    const [best, second] = byScore(sure);
    if (second && best.match.fit.score - second.match.fit.score < STRONG_SCORE / 2) return;
    this.peerFolders.add(dirname(best.match.source.path));
    const { baseline } = best.match;
    if (baseline?.commit) this.provenCommits.add(baseline.commit);
    if (fileNameOf(evidence.path) !== evidence.path)
      this.movedTrees.push(movedTreeOf(evidence.path, best));
  }

  private promote({ evidence }: Findings, candidate: Candidate): Candidate {
    const { path } = candidate.match.source;
    const isExpected = this.movedTrees.some((tree) => liesInMovedTree(evidence.path, path, tree));
    if (isExpected) return { ...candidate, prior: Math.max(candidate.prior, Prior.Path) };
    const isAmongPeers = this.peerFolders.has(dirname(path)) && fileNameOf(path) === evidence.path;
    return isAmongPeers && !libraryOf(evidence)
      ? { ...candidate, prior: Math.max(candidate.prior, Prior.Name) }
      : candidate;
  }

  private isRemote({ match: { source } }: Candidate): boolean {
    const { area, file } = this.inquiry;
    const root = area.roots.find((folder) => isInside(folder, source.path));
    const isKnown = (folder: string): boolean =>
      [file.path, ...this.peerFolders].some((path) => isInside(folder, path));
    return root !== undefined && !isKnown(root);
  }

  /** Where the sources are mostly of another version, one landing may well be chance. */
  private doubtChance(match: Match): Match {
    const haveDrifted = this.drifted >= FEWEST_DRIFTED && this.drifted > this.present.size / 2;
    const isThin = match.fit.score < LANDING_AND_NAME && !match.baseline && !match.source.library;
    return haveDrifted && isThin ? { ...match, fit: { ...match.fit, holds: false } } : match;
  }

  /** A commit that the file's other paths fit better than today's text wins this path's tie. */
  private settleTie(match: Match): Match {
    const { rival } = match;
    return rival?.commit && this.provenCommits.has(rival.commit)
      ? { ...match, baseline: rival }
      : match;
  }

  private sharedBy(
    { evidence }: Findings,
    candidates: readonly Candidate[],
    sourcesAreAbsent: boolean,
  ): Match[] | undefined {
    const mayBeLibrary = libraryOf(evidence) !== undefined;
    if (sourcesAreAbsent || (candidates.length < 2 && !mayBeLibrary)) return undefined;
    const onDisk = candidates.filter(
      ({ match: { source }, isCopy }) =>
        !isCopy && !source.library && fileNameOf(source.path) === evidence.path,
    );
    const inJars = candidates.filter(
      ({ match: { source } }) => source.library && this.versions.vouchesFor(source.library.jar),
    );
    const matches = byScore([...onDisk, ...inJars]).map(({ match }) => match);
    return filesSharingName(evidence, matches, mayBeLibrary);
  }

  private surroundings(): Surroundings {
    const { file, area } = this.inquiry;
    return {
      generatedPath: file.path,
      area,
      versions: this.versions,
      peerFolders: this.peerFolders,
    };
  }
}

const NONE: readonly Match[] = [];

export function missingVerdict(
  { versions, area }: Inquiry,
  { evidence, options, candidates }: Findings,
  guesses = NONE,
): Verdict {
  // Worded only when shown: an SoC without its sources has tens of thousands of these.
  const problem = (): Problem => {
    if (options.problem) return options.problem;
    if (options.refusals.length > 0) return unreadable(options.refusals[0]);
    const hasJar = candidates.some(({ match }) => match.source.library);
    return (
      inLibrary(evidence, versions, hasJar) ??
      (guesses.length > 0
        ? contradicted(evidence.path, guesses[0])
        : absent(evidence.path, [...area.settings.sourceRoots, ...area.roots]))
    );
  };
  return { matches: NONE, guesses, problem };
}
