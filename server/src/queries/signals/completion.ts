import { flattened, parseSignalName } from '../../reports/signalName';
import { groupBy, uniqueBy } from '../../support/collections';
import type { Workspace } from '../../workspace';
import { namesAnywhere, namesIn } from './anywhere';
import { hierarchyOf, type Hierarchy, type Scope } from './hierarchy';

export interface Completion {
  /** The whole name so far. */
  readonly text: string;
  readonly name: string;
  /** Of an instance or a top module, which the name goes on from. */
  readonly module?: string;
  /** A module that has the signal, where the name has no path. */
  readonly within?: string;
}

const MOST_COMPLETIONS = 200;
const MOST_SCOPES = 8;

/** The instances and signals that can follow what was typed. */
export async function completeSignal(workspace: Workspace, typed: string): Promise<Completion[]> {
  const hierarchy = (['verilog', 'vhdl', 'firrtl'] as const)
    .map((language) => hierarchyOf(workspace, language))
    .find(({ files }) => files.length > 0);
  if (!hierarchy) return [];
  const [, head, tail] = /^(.*[./|]|)(.*)$/s.exec(typed) ?? [];
  const { scopes, fields } = await scopesOf(hierarchy, parseSignalName(head)?.parts ?? []);
  const stem = typed.slice(0, head.length - fields.join('.').length - Number(fields.length > 0));
  const wanted = flattened([...fields, tail]).toLowerCase();

  const entries: Omit<Completion, 'text'>[] = [];
  if (head === '')
    for (const { module } of scopes) entries.push({ name: module.name, module: module.name });
  const modules = scopes.slice(0, MOST_SCOPES).map(({ module }) => module);
  entries.push(...modules.flatMap((module) => hierarchy.instancesIn(module)));
  for (const name of namesIn(modules)) entries.push({ name });
  // A path may start at any module.
  if (head === '' && tail !== '') {
    for (const name of hierarchy.moduleNames) entries.push({ name, module: name });
    for (const [name, within] of await namesAnywhere(
      hierarchy,
      flattened([tail]),
      MOST_COMPLETIONS,
    ))
      entries.push({ name, within });
  }

  const rankOf = ({ name }: { name: string }): number =>
    2 * Number(!name.toLowerCase().startsWith(wanted)) + Number(name.startsWith('_'));
  const fitting = entries.filter(({ name }) => name.toLowerCase().includes(wanted));
  return [
    ...groupBy(
      uniqueBy(fitting, ({ name }) => name),
      rankOf,
    ),
  ]
    .sort(([a], [b]) => a - b)
    .flatMap(([, ranked]) => ranked)
    .slice(0, MOST_COMPLETIONS)
    .map(({ name, module, within }) => ({ text: stem + name, name, module, within }));
}

/** The modules that a path reaches, and its last parts that are no instances. */
async function scopesOf(
  hierarchy: Hierarchy,
  parts: readonly string[],
): Promise<{ scopes: Scope[]; fields: readonly string[] }> {
  const tops = (await hierarchy.tops()).map((module) => ({ module }));
  let scopes: Scope[] | undefined;
  for (const [at, part] of parts.entries()) {
    const name = flattened([part]);
    const parents = scopes ?? hierarchy.holding(name).map((module) => ({ module }));
    const modules = scopes ? [] : hierarchy.named(name).map((module) => ({ module }));
    const next = [...modules, ...parents.flatMap((scope) => hierarchy.child(scope, name) ?? [])];
    if (next.length > 0) scopes = next;
    else if (scopes || part === 'io') return { scopes: scopes ?? tops, fields: parts.slice(at) };
  }
  return { scopes: scopes ?? tops, fields: [] };
}
