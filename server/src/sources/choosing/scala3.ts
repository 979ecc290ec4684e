import type { SearchArea } from '../finding/searchArea';
import { fitOf, type Fit } from '../fitting/fit';
import type { Match } from '../fitting/match';
import type { Findings } from '../matcher';

/** Enough positions to show which compiler counted the columns, where no build file says. */
const POSITIONS_TO_PROVE = 3;

/** Whether a generated file's columns are Scala 3's, given how they fit when read as Scala 2's. */
export function suitsScala3(all: readonly Findings[], { build }: SearchArea): boolean {
  const matchesOf = ({ candidates, dictated }: Findings): Match[] =>
    dictated ? [dictated] : candidates.map(({ match }) => match);
  const bestOf = (fits: readonly Fit[]): number =>
    Math.max(0, ...fits.map((fit) => (fit.holds ? fit.exact : 0)));
  const inScala2 = all.reduce(
    (sum, findings) => sum + bestOf(matchesOf(findings).map(({ fit }) => fit)),
    0,
  );
  const needed = inScala2 + (build.usesScala3 ? 0 : POSITIONS_TO_PROVE);
  const inDoubt = all.filter(
    (findings) =>
      matchesOf(findings).length > 0 &&
      (build.usesScala3 || matchesOf(findings).every(({ fit }) => fit.exact < fit.positions)),
  );
  if (inDoubt.reduce((sum, { evidence }) => sum + evidence.count, 0) < needed) return false;
  const inScala3 = inDoubt.reduce((sum, findings) => {
    const sources = matchesOf(findings).map(({ source }) => source.saved ?? source.text);
    return (
      sum +
      bestOf(
        sources
          .filter(({ isScala }) => isScala)
          .map((text) => fitOf(findings.evidence, text, 'scala3')),
      )
    );
  }, 0);
  return inScala3 >= needed;
}
