import { fitOf, type Fit } from '../fitting/fit';
import type { MatchedPath } from '../fitting/match';
import type { Build } from '../libraries/buildFiles';
import { PROOF_OF_COMPILER } from './thresholds';

/** Whether a generated file's columns are Scala 3's, given how they fit when read as Scala 2's. */
export function suitsScala3(paths: readonly MatchedPath[], { scalaVersion }: Build): boolean {
  const isStated = scalaVersion === '3';
  const inDoubt = paths.filter(
    ({ matches }) =>
      matches.length > 0 && (isStated || matches.every(({ fit }) => fit.exact < fit.positions)),
  );
  if (inDoubt.length === 0) return false;
  // Scala 3's columns are easy to hit by chance, so unless the build speaks for them, names must.
  const proofOf = (fit: Fit): number =>
    !fit.holds ? 0 : fit.exact + (scalaVersion ? 0 : Math.min(fit.exact, fit.namesOnLine));
  const total = (of: readonly MatchedPath[], fitsOf: (path: MatchedPath) => Fit[]): number =>
    of.reduce((sum, path) => sum + Math.max(0, ...fitsOf(path).map(proofOf)), 0);
  const needed =
    total(paths, ({ matches }) => matches.map(({ fit }) => fit)) +
    (isStated ? 0 : PROOF_OF_COMPILER);
  if (inDoubt.reduce((sum, { evidence }) => sum + 2 * evidence.count, 0) < needed) return false;
  const inScala3 = total(inDoubt, ({ evidence, matches }) =>
    matches
      .map(({ source }) => source.saved ?? source.text)
      .filter(({ isScala }) => isScala)
      .map((text) => fitOf(evidence, text, 'scala3'))
      .filter((fit) => isStated || fit.namesOnLine >= fit.namesPresent / 2),
  );
  return inScala3 >= needed;
}
