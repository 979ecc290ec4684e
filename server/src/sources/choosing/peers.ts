import { dirname } from 'node:path';
import { getOrCreate } from '../../support/collections';
import { fileNameOf, isInside } from '../../support/paths';
import type { Evidence } from '../evidence';
import { Prior } from '../finding/standing';
import { byScore, type Match, type MatchedPath } from '../fitting/match';
import { libraryOf, pythonPackageOf } from '../libraries/knownLibraries';
import type { Versions } from '../libraries/versions';
import type { Source } from '../texts/source';
import { liesInMovedTree, movedTreeOf, type MovedTree } from './movedTrees';
import {
  CLEAR_LEAD,
  FEWEST_DRIFTED,
  LANDING_AND_NAME,
  STRONG_SCORE,
  landsAboveChance,
} from './thresholds';

/** Where a generated file lies, as far as that bears on its sources. */
export interface Surroundings {
  readonly generatedPath: string;
  readonly roots: readonly string[];
  readonly sourceRoots: readonly string[];
  /** The nearest folder above it that has a build file. */
  readonly project?: string;
  readonly versions: Versions;
}

/** What the sure paths of one generated file show, for the sake of the doubtful ones. */
export class Peers {
  /** Where paths surely resolved. */
  readonly folders = new Set<string>();
  private readonly movedTrees: MovedTree[] = [];
  private readonly provenCommits = new Set<string>();
  private readonly present = new Set<MatchedPath>();
  private readonly lacking = new Set<MatchedPath>();
  /** By workspace folder: how many are present there, and how many of those fit no known version. */
  private readonly drift = new Map<string | undefined, { present: number; drifted: number }>();

  constructor(
    paths: readonly MatchedPath[],
    private readonly around: Surroundings,
  ) {
    for (const path of paths) this.learnFrom(path);
  }

  /** Most of the other sources are not on this machine. */
  areAbsent(path: MatchedPath): boolean {
    const others = (set: Set<MatchedPath>): number => set.size - Number(set.has(path));
    return others(this.lacking) > others(this.present);
  }

  /** It lies in another workspace folder than the HDL, and no other source is known there. */
  isRemote({ source }: Match): boolean {
    const { generatedPath } = this.around;
    const root = this.rootOf(source);
    const isKnown = (folder: string): boolean =>
      [generatedPath, ...this.folders].some((path) => isInside(folder, path));
    return root !== undefined && !isKnown(root);
  }

  /** A file that lies where its peers do stands better. */
  promote(evidence: Evidence, match: Match): Match {
    const { path } = match.source;
    const isExpected = this.movedTrees.some((tree) => liesInMovedTree(evidence.path, path, tree));
    if (isExpected) return { ...match, prior: Math.max(match.prior, Prior.Path) };
    const isAmongPeers = this.folders.has(dirname(path)) && fileNameOf(path) === evidence.path;
    return isAmongPeers && !libraryOf(evidence)
      ? { ...match, prior: Math.max(match.prior, Prior.Name) }
      : match;
  }

  /** A commit that the other paths fit better than today's text wins this path's tie. */
  settleTie(match: Match): Match {
    const { rival } = match;
    return rival?.commit && this.provenCommits.has(rival.commit)
      ? { ...match, baseline: rival }
      : match;
  }

  /** Where the sources are mostly of another version, one landing may well be chance. */
  doubtChance(match: Match): Match {
    const { present, drifted } = this.driftAround(match);
    const haveDrifted = drifted >= FEWEST_DRIFTED && drifted > present / 2;
    const isThin = match.fit.score < LANDING_AND_NAME && !match.baseline && !match.source.library;
    return haveDrifted && isThin ? { ...match, fit: { ...match.fit, holds: false } } : match;
  }

  private rootOf({ path }: Source): string | undefined {
    return this.around.roots.find((folder) => isInside(folder, path));
  }

  private driftAround({ source }: Match): { present: number; drifted: number } {
    return getOrCreate(this.drift, this.rootOf(source), () => ({ present: 0, drifted: 0 }));
  }

  private learnFrom(path: MatchedPath): void {
    const { evidence, matches, search } = path;
    if (search.dictatedBy) return void this.present.add(path);
    const onDisk = matches.filter(({ source }) => !source.library);
    const sure = onDisk.filter(
      ({ fit, prior, suffix, isCopy }) =>
        !isCopy &&
        ((fit.holds && fit.score + (suffix - 1) >= STRONG_SCORE) ||
          (prior > Prior.Weak && landsAboveChance(fit))),
    );
    if (sure.length > 0 || onDisk.some(({ prior }) => prior > Prior.Weak)) {
      this.present.add(path);
      const drift = this.driftAround(byScore(onDisk)[0]);
      drift.present++;
      if (onDisk.every(({ fit }) => !fit.holds)) drift.drifted++;
    } else if (!search.problem && onDisk.length === matches.length) {
      if (!libraryOf(evidence) && !pythonPackageOf(evidence.path)) this.lacking.add(path);
    }
    if (matches.length === 0) return;
    if (sure.length === 0)
      return this.around.versions.weigh(matches.filter(({ source }) => source.library));

    const [best, second] = byScore(sure);
    if (second && best.fit.score - second.fit.score < CLEAR_LEAD) return;
    this.folders.add(dirname(best.source.path));
    if (best.baseline?.commit) this.provenCommits.add(best.baseline.commit);
    if (fileNameOf(evidence.path) !== evidence.path)
      this.movedTrees.push(movedTreeOf(evidence.path, best));
  }
}
