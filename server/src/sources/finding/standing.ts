import { dirname, relative } from 'node:path';
import { commonSuffixLength, fileNameOf, isInside, segmentsOf } from '../../support/paths';
import type { Evidence } from '../evidence';
import { isChiselPath, libraryOf } from '../libraries/knownLibraries';
import type { Source } from '../texts/source';
import type { Lead, SearchArea } from './searchArea';

/** How much a file's place alone says that it is the written one. */
export enum Prior {
  /** A name that many files share, another letter case, or other folders. */
  Weak,
  /** The name, and no folder against it. */
  Name,
  /** The whole written path, a bare name beside the HDL, or one in a tree that is known to have moved. */
  Path,
  /** The written path, from a folder in which the build may have run. */
  Anchored,
}

export interface Standing {
  readonly prior: Prior;
  /** How many of the written path's last parts match. */
  readonly suffix: number;
  /** It lies in a build's output folder. */
  readonly isCopy: boolean;
}

/** Rocket Chip alone has a dozen `Parameters.scala`. */
const COMMON_NAME =
  /^(package|param(eter)?s|configs?|bundles?|utils?|misc|common|const(ant)?s|nodes|types|main|arbiters?|monitor|periphery)\./i;
const LAYOUT_FOLDER = /^(src|main|test|scala(-[\d.]+)?)$/;
const OUTPUT_FOLDER =
  /^(_?build|out(put)?|target|gen|generated([-_]src)?|gen-collateral|test_run_dir)$/;

export function isCommonName(path: string): boolean {
  return COMMON_NAME.test(fileNameOf(path));
}

export function standingOf(evidence: Evidence, lead: Lead, area: SearchArea): Standing {
  const written = segmentsOf(evidence.path);
  const suffix = commonSuffixLength(written, segmentsOf(lead.path));
  const root = [...area.settings.sourceRoots, ...area.roots].find((at) => isInside(at, lead.path));
  const unwritten = root
    ? segmentsOf(relative(root, lead.path)).slice(0, -suffix || undefined)
    : [];
  // A package may be called `gen`, so only the folders above the source tree count.
  const tree = unwritten.findIndex((folder) => LAYOUT_FOLDER.test(folder));
  const above = tree < 0 ? unwritten : unwritten.slice(0, tree);
  const isCopy = above.some((folder) => OUTPUT_FOLDER.test(folder));
  const prior = priorOf(evidence, lead, written, suffix);
  const isBeside =
    prior === Prior.Name && written.length === 1 && dirname(lead.path) === area.folder;
  return { prior: isBeside ? Prior.Path : prior, suffix, isCopy };
}

function priorOf(evidence: Evidence, lead: Lead, written: string[], suffix: number): Prior {
  if (lead.anchored) return Prior.Anchored;
  if (suffix > 1 && suffix === written.length) return Prior.Path;
  const name = fileNameOf(evidence.path);
  const sharesPackage = written.slice(-suffix, -1).some((folder) => !LAYOUT_FOLDER.test(folder));
  if (suffix > 1 && sharesPackage) return Prior.Name;
  const isDoubtful =
    name !== fileNameOf(lead.path) ||
    isCommonName(name) ||
    libraryOf(evidence) !== undefined ||
    (suffix === 1 && written.length > 1);
  return isDoubtful ? Prior.Weak : Prior.Name;
}

/** A project's own `Mux.scala` is never `chisel3/util/Mux.scala`. */
export function isRuledOut(evidence: Evidence, lead: Lead): boolean {
  return isChiselPath(evidence.path) && !lead.path.includes('chisel3');
}

/** A jar holds files by package, so its entry must end the written path. */
export function standingInJar(evidence: Evidence, source: Source): Standing | undefined {
  const written = segmentsOf(evidence.path);
  const entry = segmentsOf(source.library?.name ?? '');
  const suffix = commonSuffixLength(written, entry);
  if (written.length === 1) return { prior: Prior.Weak, suffix, isCopy: false };
  if (suffix < Math.min(entry.length, written.length)) return undefined;
  return { prior: suffix > 1 ? Prior.Path : Prior.Weak, suffix, isCopy: false };
}
