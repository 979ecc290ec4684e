import { getOrCreate } from '../../support/collections';
import { fileNameOf } from '../../support/paths';
import { isSpinal, type Evidence } from '../evidence';
import { isCommonName, Prior } from '../finding/standing';
import { Landing } from '../fitting/columns';
import { LANDING_SCORES, type Fit } from '../fitting/fit';
import type { Match } from '../fitting/match';
import { libraryOf, libraryOfJar } from '../libraries/knownLibraries';
import type { Versions } from '../libraries/versions';
import type { JarFile, Source } from '../texts/source';
import { SourceText } from '../texts/sourceText';
import {
  LANDING_AND_NAME,
  landsAboveChance,
  namesConfirm,
  namesContradict,
  ONE_EXACT_LANDING,
  ONE_LANDING,
  STRONG_SCORE,
} from './thresholds';

/** What the rest of a generated file says about its sources. */
export interface Circumstances {
  /** Most of its other sources are not on this machine, so a namesake is likelier than usual. */
  readonly sourcesAreAbsent: boolean;
  readonly versions: Versions;
  /** The match lies in another workspace folder than the HDL, and no other source is known there. */
  readonly isRemote: boolean;
}

/** Whether a match is the written file, edited or not, as opposed to a namesake. */
export function isBelievable(
  evidence: Evidence,
  match: Match,
  { sourcesAreAbsent, versions, isRemote }: Circumstances,
): boolean {
  const { fit, source, prior, suffix } = match;
  if (isSpinal(evidence) && usesChisel(source)) return false;
  if (source.library) return isBelievableInJar(evidence, fit, prior, source.library.jar, versions);
  if (prior >= Prior.Path) return fit.holds || !namesContradict(match);
  const differsInCase = suffix === 1 && fileNameOf(source.path) !== fileNameOf(evidence.path);
  if (fit.holds) {
    if (prior === Prior.Weak)
      return fit.score >= (sourcesAreAbsent || differsInCase ? LANDING_AND_NAME : ONE_LANDING);
    if (sourcesAreAbsent && suffix === 1) return fit.score >= ONE_EXACT_LANDING;
    return fit.exact > 0 || !namesContradict(match);
  }
  // BOOM's fpu.scala began as a copy of Rocket's FPU.scala, and parts of it still fit.
  if (differsInCase) return false;
  if (landsAboveChance(fit)) return true;
  if (sourcesAreAbsent || isRemote) return prior === Prior.Name && namesConfirm(fit, 3);
  if (prior === Prior.Weak) return namesConfirm(fit, 4);
  // One stray position says too little to overrule a matching name.
  return fit.positions === 1 || namesConfirm(fit, fit.positions > 2 ? 1 : 0);
}

function isBelievableInJar(
  evidence: Evidence,
  fit: Fit,
  prior: Prior,
  jar: JarFile,
  versions: Versions,
): boolean {
  const isVouchedFor = versions.vouchesFor(jar);
  if (!fit.holds) return prior === Prior.Path && isVouchedFor;
  const isStrong = Math.max(fit.score, fit.exact * LANDING_SCORES[Landing.Exact]) >= STRONG_SCORE;
  if (isStrong || versions.doubts(jar)) return isStrong;
  if (prior === Prior.Path) return true;
  // Chisel's jar holds a dozen package.scala, none of which makes hardware.
  const isExpectedThere =
    libraryOf(evidence) !== undefined || !(isCommonName(evidence.path) || libraryOfJar(jar));
  return isExpectedThere && (fit.exact > 0 || isVouchedFor);
}

const chiselUsers = new WeakMap<Source, boolean>();

function usesChisel(source: Source): boolean {
  const { text } = source;
  return getOrCreate(
    chiselUsers,
    source,
    () => text instanceof SourceText && /^import (chisel3|Chisel)\b/m.test(text.text),
  );
}
