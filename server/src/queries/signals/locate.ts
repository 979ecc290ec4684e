import type { SignalName } from '../../reports/signalName';
import { Descent, instanceCuts, type DeadEnd, type Naming, type Reading } from './descent';
import type { Hierarchy, Scope } from './hierarchy';

/** What a name may mean in one hierarchy. */
export interface Located {
  readonly readings: readonly Reading[];
  /** The first levels, which no generated module has. */
  readonly skipped: readonly string[];
  /** A module or an instance in the name showed where the design begins. */
  readonly isAnchored: boolean;
  readonly deadEnd?: DeadEnd;
  /** The name lies in this module, which no generator wrote. */
  readonly foreignModule?: string;
}

const MOST_STARTS = 200;

/** Finds where in a name the design begins, below a test bench or a wrapper, and follows it down. */
export async function locate(
  hierarchy: Hierarchy,
  name: SignalName,
  naming: Naming,
): Promise<Located> {
  const descent = new Descent(hierarchy, naming, name.isSynthesised);
  // Verilator's own root is no level of the user's.
  const parts =
    name.parts[0] === 'TOP' && name.parts.length > 1 && hierarchy.named('TOP').length === 0
      ? name.parts.slice(1)
      : name.parts;
  const tops = await hierarchy.tops();
  const fromTops = (rest: readonly string[]): Reading[] =>
    tops.flatMap((module) => descent.from({ module }, rest));

  // A synthesis tool's names start in the top module.
  const direct = naming === 'any' ? [] : fromTops(parts);
  if (direct.length > 0) return { readings: direct, skipped: [], isAnchored: true };
  let foreignModule: string | undefined;
  for (let at = 0; at < parts.length - 1; at++) {
    const { starts, all } = await startsAt(hierarchy, parts.slice(at));
    // Every vendor's block has an `inst`, so a level counts only inside the one before.
    const inside = all.find(
      ([{ parent }]) => foreignModule === undefined || parent?.scope.module.name === foreignModule,
    );
    foreignModule = inside?.[0].module.name ?? foreignModule;
    if (starts.length === 0) continue;
    descent.deadEnd = undefined;
    const readings = starts.flatMap(([scope, rest]) => descent.from(scope, rest));
    return { readings, skipped: parts.slice(0, at), isAnchored: true, deadEnd: descent.deadEnd };
  }
  if (foreignModule && naming !== 'any')
    return { readings: [], skipped: [], isAnchored: false, foreignModule };
  for (let at = 0; at < parts.length; at++) {
    const readings = fromTops(parts.slice(at));
    if (readings.length > 0) return { readings, skipped: parts.slice(0, at), isAnchored: false };
  }
  return { readings: [], skipped: [], isAnchored: false };
}

type Start = [scope: Scope, rest: readonly string[]];

/** The modules that the first parts name, as a module or as an instance; `starts` are the generated ones. */
async function startsAt(
  hierarchy: Hierarchy,
  parts: readonly string[],
): Promise<{ starts: Start[]; all: Start[] }> {
  const modules = await hierarchy.generatedAmong(hierarchy.named(parts[0]));
  const named = modules.map((module): Start => [{ module }, parts.slice(1)]);
  if (named.length > 0) return { starts: named, all: named };
  const children = [...instanceCuts(parts)].flatMap(([instance, rest]) =>
    hierarchy
      .holding(instance)
      .slice(0, MOST_STARTS)
      .flatMap((module): Start[] => {
        const child = hierarchy.child({ module }, instance);
        return child ? [[child, rest]] : [];
      }),
  );
  const generated = await hierarchy.generatedAmong(children.map(([{ module }]) => module));
  const starts = children.filter(([{ module }]) => generated.includes(module));
  return { starts, all: children };
}

/** Never passed over in silence: a level that was skipped may as well be a misspelt one. */
export function skipNote({ skipped, isAnchored, readings }: Located): string | undefined {
  if (skipped.length === 0 || readings.length === 0) return undefined;
  const levels = skipped.join('.');
  return isAnchored
    ? `Skipped ${levels}, which is above the generated design.`
    : `Skipped ${levels}, which no generated module has, and looked for the rest alone.`;
}
