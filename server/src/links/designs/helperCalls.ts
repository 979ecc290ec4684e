import type { Connect, Design, Effect } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { getOrCreate } from '../../support/collections';
import { SiteIndex } from '../names/siteIndex';

/** A call that makes more is no mere wrapper, and its statements need not be compared. */
const MOST_ALTERNATIVES = 16;

/**
 * `insist(level =/= 0.U, "empty")` is the assertion that the engineer wrote, and the `assert` in
 * `insist` stands for all of them alike. So an effect moves to each call that does nothing else.
 */
export function withEffectsAtTheirCalls(design: Design): Design {
  const madeBy = new Map<Site, (Effect | Connect)[]>();
  const calls = new Set(design.effects.flatMap(({ callers }) => callers));
  for (const statement of [...design.effects, ...design.connects])
    for (const call of statement.callers)
      if (calls.has(call))
        getOrCreate(madeBy, call, (): (Effect | Connect)[] => []).push(statement);

  // A call whose value is used does more than assert.
  const values = [...design.connects, ...design.parts.filter(({ kind }) => kind === 'node')];
  const used = new SiteIndex(
    calls.size > 0 ? values.flatMap(({ site }) => (site ? [[site, site] as const] : [])) : [],
  );

  const effects = design.effects.map((effect) => {
    const isAll = (call: Site): boolean => {
      const made = madeBy.get(call) ?? [];
      return (
        used.innermost(call).length === 0 &&
        made.length <= MOST_ALTERNATIVES &&
        made.every((other) => other === effect || excludes(effect, other))
      );
    };
    const end = effect.callers.findIndex((call) => !isAll(call));
    const sites = [effect.site, ...effect.callers.slice(0, end < 0 ? undefined : end)];
    return { ...effect, site: sites[sites.length - 1], inHelpers: sites.slice(0, -1) };
  });
  return { ...design, effects };
}

/** They are in two branches of one Scala `if`, or in two overloads. */
function excludes(one: Effect, other: Effect | Connect): boolean {
  const at = one.provisos.findIndex((proviso, index) => proviso !== other.provisos[index]);
  return at >= 0 && at < other.provisos.length && one.provisos[at].fork === other.provisos[at].fork;
}
