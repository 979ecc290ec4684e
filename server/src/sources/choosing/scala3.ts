import { fitOf, type Fit } from '../fitting/fit';
import type { MatchedPath } from '../fitting/match';
import type { Build } from '../libraries/buildFiles';
import { POSITIONS_TO_PROVE_COMPILER } from './thresholds';

/** Whether a generated file's columns are Scala 3's, given how they fit when read as Scala 2's. */
export function suitsScala3(paths: readonly MatchedPath[], build: Build): boolean {
  const bestOf = (fits: readonly Fit[]): number =>
    Math.max(0, ...fits.map((fit) => (fit.holds ? fit.exact : 0)));
  const inScala2 = paths.reduce(
    (sum, { matches }) => sum + bestOf(matches.map(({ fit }) => fit)),
    0,
  );
  const needed = inScala2 + (build.usesScala3 ? 0 : POSITIONS_TO_PROVE_COMPILER);
  const inDoubt = paths.filter(
    ({ matches }) =>
      matches.length > 0 &&
      (build.usesScala3 || matches.every(({ fit }) => fit.exact < fit.positions)),
  );
  const doubted = inDoubt.reduce((sum, { evidence }) => sum + evidence.count, 0);
  if (doubted === 0 || doubted < needed) return false;
  const inScala3 = inDoubt.reduce((sum, { evidence, matches }) => {
    const texts = matches.map(({ source }) => source.saved ?? source.text);
    return (
      sum +
      bestOf(texts.filter(({ isScala }) => isScala).map((text) => fitOf(evidence, text, 'scala3')))
    );
  }, 0);
  return inScala3 >= needed;
}
