import { basename } from 'node:path';
import type { FileTree } from '../../index/fileTree';
import type { GeneratedFile } from '../../index/generatedFile';
import type { Module } from '../../index/locatorTable';
import type { WorkspaceIndex } from '../../index/workspaceIndex';
import type { SourceStore } from '../../sources/texts/sourceStore';
import { bestBy, getOrCreate } from '../../support/collections';
import { breathe } from '../../support/pacing';
import { fileNameOf, foldName, nearness } from '../../support/paths';
import type { DefinitionIndex } from '../program/definitionIndex';
import { isModuleClass, sectionsIn, type Uses } from './sectionUses';

/** The classes into whose modules one that has no module of its own may have been inlined. */
export async function hostsOf(
  className: string,
  hasModule: (className: string) => boolean,
  definitions: DefinitionIndex,
  sources: SourceStore,
): Promise<Set<string>> {
  const names = new Set([className]);
  for (const name of names) {
    for (const { path } of hasModule(name) ? [] : definitions.instantiating(name)) {
      for (const { defined, instantiated } of await sectionsIn(path, sources))
        if (instantiated.has(name)) names.add(defined[0]);
    }
  }
  return names;
}

/** Some classes, and the files that they stand in. */
export interface Reach {
  /** Each with the number of definitions that it was reached through. */
  readonly names: ReadonlyMap<string, number>;
  readonly paths: ReadonlySet<string>;
}

/**
 * A top-level definition and those that build on it, at any remove. No locator names a Bundle, or a
 * trait that only connects, so its modules are found through the classes that use it. A module's
 * class keeps its hardware to itself, and passes it on only to those that extend it.
 */
export async function reachOf(
  path: string,
  name: string,
  isObject: boolean,
  definitions: DefinitionIndex,
  trees: readonly FileTree[],
  sources: SourceStore,
): Promise<Reach> {
  const sectionsOf = (file: string): Promise<Uses[]> => sectionsIn(file, sources);
  const own = (await sectionsOf(path)).filter(
    (one) => one.defined[0] === name && one.isObject === isObject,
  );
  const reached = new Map(own.map((section) => [section, path]));
  /** Their own users are not reached through them. */
  const ends = new Map<Uses, string>();
  const methods = own.flatMap((one) => one.methods);
  for (const parent of methods.length > 0 ? definitions.instantiating(name) : []) {
    for (const section of await sectionsOf(parent.path))
      if (section.instantiated.has(name) && methods.some(section.calls))
        ends.set(section, parent.path);
  }
  const heirs = new Set<Uses>();
  const distances = new Map<Uses, number>();
  const usersByName = new Map<string, Promise<User[]>>();
  for (const [from, home] of reached) {
    const { defined, instantiated } = from;
    const further = (distances.get(from) ?? 0) + 1;
    const isModule = heirs.has(from) || (await isModuleClass(from, definitions, trees, sources));
    for (const childName of instantiated) {
      const [child] = bestBy(definitions.defining(childName, trees), (other) =>
        nearness(other.path, home),
      );
      const generic =
        child &&
        (await sectionsOf(child.path)).find((one) => one.isGeneric && one.defined[0] === childName);
      if (!generic || ends.has(generic)) continue;
      ends.set(generic, child.path);
      if (!reached.has(generic)) distances.set(generic, further);
    }
    // Only its heirs can use the classes within a module's.
    for (const used of isModule ? defined.slice(0, 1) : defined) {
      const isOwnName = used === defined[0];
      const users = await getOrCreate(usersByName, used, () =>
        usersOf(used, definitions, trees, sources),
      );
      for (const { section, path: user, toNearestHome } of users) {
        // Many classes have an `Impl` or a `State` of their own.
        if (reached.has(section) || (!isOwnName && section.defined.includes(used))) continue;
        if (!(isModule ? section.builtOn : section.used).has(used)) continue;
        // A copy of the project has its own class of that name.
        if (toNearestHome > nearness(home, user)) continue;
        reached.set(section, user);
        distances.set(section, further);
        if (isModule) heirs.add(section);
      }
      await breathe();
    }
  }
  const all = [...reached, ...ends];
  const names = new Map<string, number>();
  for (const [section] of all)
    for (const one of section.defined)
      names.set(one, Math.min(names.get(one) ?? Infinity, distances.get(section) ?? 0));
  return {
    names,
    paths: new Set(all.map(([, home]) => home)),
  };
}

interface User {
  readonly section: Uses;
  readonly path: string;
  /** The nearness of the nearest file that defines the name. */
  readonly toNearestHome: number;
}

async function usersOf(
  name: string,
  definitions: DefinitionIndex,
  trees: readonly FileTree[],
  sources: SourceStore,
): Promise<User[]> {
  const homes = definitions.defining(name, trees);
  const users: User[] = [];
  for (const { path } of definitions.using(name)) {
    const toNearestHome = homes.reduce(
      (most, home) => Math.max(most, nearness(home.path, path)),
      0,
    );
    for (const section of await sectionsIn(path, sources))
      if (section.used.has(name) || section.builtOn.has(name))
        users.push({ section, path, toNearestHome });
    await breathe();
  }
  return users;
}

const holding = new WeakMap<GeneratedFile, Map<string, number[]>>();

/** The modules of the index that have a locator with the name of one of these files. */
export function modulesNaming(
  index: WorkspaceIndex,
  paths: Iterable<string>,
): Map<GeneratedFile, Module[]> {
  const found = new Map<GeneratedFile, Set<number>>();
  for (const name of new Set([...paths].map((path) => foldName(basename(path))))) {
    for (const file of index.filesNaming(name)) {
      const byName = getOrCreate(holding, file, () => new Map<string, number[]>());
      const numbers = getOrCreate(found, file, () => new Set<number>());
      for (const number of getOrCreate(byName, name, () => numbersOfModulesNaming(file, name)))
        numbers.add(number);
    }
  }
  return new Map(
    [...found].map(([file, numbers]) => [
      file,
      file.modules().filter((_, number) => numbers.has(number)),
    ]),
  );
}

function numbersOfModulesNaming({ table, paths }: GeneratedFile, name: string): number[] {
  if (table.packed.moduleNames.length === 1) return [0];
  const numbers = new Set<number>();
  paths.forEach((path, id) => {
    if (foldName(fileNameOf(path)) !== name) return;
    for (
      let position = table.firstPosition(id);
      position < table.firstPosition(id + 1);
      position++
    ) {
      let last = -1;
      for (const line of table.uses(position)) {
        if (line <= last) continue;
        const number = table.moduleNumberAt(line);
        if (number === undefined) continue;
        numbers.add(number);
        ({ last } = table.module(number));
      }
    }
  });
  return [...numbers];
}
