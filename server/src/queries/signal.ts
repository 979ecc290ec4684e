import { distance } from 'fastest-levenshtein';
import { prefixesOf } from '../hdl/moduleOutline';
import { parseSignalName, type SignalPath } from '../reports/signalName';
import { uniqueBy } from '../support/collections';
import { breathe } from '../support/pacing';
import type { Workspace } from '../workspace';
import type { PlacedModule } from './hardware';
import { Hierarchy, type Scope } from './hierarchy';
import { outlineOf } from './outlines';
import { signalSources, type SignalLine } from './signalSources';
import { isGenerated } from './unlocated';

export interface Signal {
  readonly name: string;
  readonly module: PlacedModule;
  /** The declaration, then the lines that drive it. */
  readonly lines: readonly SignalLine[];
}

export interface SignalSearch {
  /** One for each module, or build, in which the name fits. */
  readonly signals: readonly Signal[];
  /** Why there are none, or that there are more. */
  readonly message?: string;
  /** The part of the name that `suggestions` are for. */
  readonly unknown?: string;
  readonly suggestions: readonly string[];
}

const MOST_MODULES = 200;
const MOST_SUGGESTIONS = 5;
const MOST_LINES_FOR_SUGGESTIONS = 300_000;

type Found = { readonly scope: Scope; readonly name: string };

/** Where a walk ended without its signal. */
interface DeadEnd {
  readonly wanted: string;
  readonly kind: 'signal' | 'instance';
  readonly modules: readonly PlacedModule[];
  readonly isAnywhere?: boolean;
}

export async function findSignal(workspace: Workspace, printed: string): Promise<SignalSearch> {
  const path = parseSignalName(printed);
  if (!path) return { signals: [], message: `"${printed}" is not a signal name.`, suggestions: [] };
  let deadEnd: DeadEnd | undefined;
  // FIRRTL still has the names that were optimised away.
  for (const language of ['verilog', 'vhdl', 'firrtl'] as const) {
    const hierarchy = new Hierarchy(workspace.index.files(), language, (module) =>
      isGenerated(workspace, module),
    );
    const result = await walk(hierarchy, path);
    if (!Array.isArray(result)) {
      if (!deadEnd?.modules.length) deadEnd = result;
      continue;
    }
    const signals: Signal[] = [];
    for (const { scope, name } of result) {
      signals.push({
        name,
        module: scope.module,
        lines: await signalSources(workspace, hierarchy, scope, name),
      });
    }
    const message =
      signals.length >= MOST_MODULES
        ? `Only the first ${MOST_MODULES} modules are shown: give an instance path.`
        : undefined;
    return { signals, message, suggestions: [] };
  }
  const { wanted, kind, modules, isAnywhere } = deadEnd ?? {
    wanted: printed,
    kind: 'signal',
    modules: [],
  };
  const place =
    isAnywhere || modules.length === 0 ? 'the generated HDL' : `module ${modules[0].name}`;
  const suggestions = await nearNames(wanted, kind, modules);
  return {
    signals: [],
    message: `No ${kind} "${wanted}" in ${place}.`,
    unknown: wanted,
    suggestions,
  };
}

async function walk(
  hierarchy: Hierarchy,
  { scopes, spellings }: SignalPath,
): Promise<Found[] | DeadEnd> {
  const start = await startOf(hierarchy, scopes);
  if (!start) {
    // Below nothing but a test bench's levels, as in `TOP.clock`, lies the design's top module.
    const inTops = foundIn(
      (scopes.length > 0 ? await hierarchy.tops() : []).map((module) => ({ module })),
      spellings,
    );
    if (inTops.length > 0) return inTops;
    for (const name of spellings) {
      const modules = await hierarchy.generatedAmong(await hierarchy.declaring(name, MOST_MODULES));
      if (modules.length > 0) return modules.map((module) => ({ scope: { module }, name }));
    }
    return {
      wanted: spellings[0],
      kind: 'signal',
      modules: await hierarchy.generatedAmong(hierarchy.modules),
      isAnywhere: true,
    };
  }

  let reached = start.scopes;
  for (const name of scopes.slice(start.next)) {
    // A wrapper is often named after the module in it: `TOP.Top.Top`.
    const next = reached.flatMap(
      (scope) => hierarchy.child(scope.module, name) ?? (scope.module.name === name ? scope : []),
    );
    if (next.length === 0)
      return { wanted: name, kind: 'instance', modules: reached.map(({ module }) => module) };
    reached = next;
  }
  const found = foundIn(reached, spellings);
  if (found.length === 0)
    return { wanted: spellings[0], kind: 'signal', modules: reached.map(({ module }) => module) };
  return uniqueBy(found, ({ scope }) => scope.module);
}

/** Skips the test bench's levels, to the first scope that is a generated module or an instance. */
async function startOf(
  hierarchy: Hierarchy,
  scopes: readonly string[],
): Promise<{ scopes: Scope[]; next: number } | undefined> {
  for (const [index, name] of scopes.entries()) {
    const modules = await hierarchy.generatedAmong(hierarchy.named(name));
    if (modules.length > 0)
      return { scopes: modules.map((module) => ({ module })), next: index + 1 };
    const parents = name === 'TOP' ? [] : await hierarchy.declaring(name, MOST_MODULES);
    const all = parents.flatMap((parent) => hierarchy.child(parent, name) ?? []);
    const generated = await hierarchy.generatedAmong(all.map(({ module }) => module));
    const children = all.filter(({ module }) => generated.includes(module));
    if (children.length > 0) return { scopes: children, next: index + 1 };
  }
  return undefined;
}

function foundIn(scopes: readonly Scope[], spellings: readonly string[]): Found[] {
  return scopes.flatMap((scope) => {
    const name = declaredName(scope.module, spellings);
    return name === undefined ? [] : [{ scope, name }];
  });
}

function declaredName(module: PlacedModule, spellings: readonly string[]): string | undefined {
  const { declarations, drivers } = outlineOf(module.file, module);
  const isField = (name: string): boolean =>
    module.file.language === 'firrtl' &&
    drivers.has(name) &&
    [...prefixesOf(name)].some((prefix) => declarations.has(prefix));
  return spellings.find((name) => declarations.has(name)) ?? spellings.find(isField);
}

async function nearNames(
  wanted: string,
  kind: string,
  modules: readonly PlacedModule[],
): Promise<string[]> {
  const names = new Set<string>();
  let lines = 0;
  for (const module of modules) {
    const { instances, declarations } = outlineOf(module.file, module);
    for (const name of (kind === 'instance' ? instances : declarations).keys()) names.add(name);
    lines += module.last - module.first;
    if (lines > MOST_LINES_FOR_SUGGESTIONS) break;
    await breathe();
  }
  const lower = wanted.toLowerCase().slice(0, 200);
  const farthest = Math.max(2, Math.ceil(lower.length / 3));
  return [...names]
    .map((name) => ({ name, edits: distance(lower, name.toLowerCase()) }))
    .filter(({ name, edits }) => edits <= farthest || name.toLowerCase().includes(lower))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, MOST_SUGGESTIONS)
    .map(({ name }) => name);
}
