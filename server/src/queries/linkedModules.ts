import type { LineRange } from '../hdl/lines';
import type { GeneratedFile } from '../index/generatedFile';
import type { Module } from '../index/locatorTable';
import { classNamesFor } from '../links/classes/classNames';
import { linkingOf } from '../links/modules/recognising';
import { holdersOf, instancesNamedIn } from '../links/reverse/holders';
import { hasModuleFor, modulesCalled, namedModulesFor } from '../links/reverse/namedReach';
import { hostsOf, modulesNaming, reachOf, type Reach } from '../links/reverse/reach';
import type { Section } from '../scala/syntax/sections';
import { getOrCreate } from '../support/collections';
import { breathe } from '../support/pacing';
import type { Workspace } from '../workspace';
import { modulesOfInstances } from './mergedModules';
import { usesOf } from './uses';

/** A top-level definition, on today's lines. */
export interface Definition extends LineRange {
  readonly name: string;
  readonly kind: Section['kind'];
}

export interface Candidate {
  readonly file: GeneratedFile;
  readonly module: Module;
  readonly definition: Definition;
  /** It is named after the definition. */
  readonly isOwn: boolean;
  /** How many definitions lie between the two. The nearer a module is, the likelier it has links. */
  readonly distance: number;
}

const OF_UNKNOWN_CLASS = 3;

const reaches = new WeakMap<Workspace, { changes: number; known: Map<string, Promise<Reach>> }>();

/** The modules that may have links into a definition: by their locators, or by their classes. */
export async function candidatesFor(
  workspace: Workspace,
  sourcePath: string,
  definition: Definition,
): Promise<Candidate[]> {
  const { linker, index, sources } = workspace;
  const { definitions } = linker;
  const trees = await workspace.settledTrees();
  await definitions.cover(trees);
  let kept = reaches.get(workspace);
  if (kept?.changes !== definitions.changes)
    reaches.set(workspace, (kept = { changes: definitions.changes, known: new Map() }));
  const reach = await getOrCreate(
    kept.known,
    `${definition.kind} ${definition.name} ${sourcePath}`,
    () =>
      reachOf(
        sourcePath,
        definition.name,
        definition.kind === 'object',
        definitions,
        trees,
        sources,
      ),
  );

  const found = new Map<GeneratedFile, Map<number, Module>>();
  const modulesIn = (file: GeneratedFile): Map<number, Module> =>
    getOrCreate(found, file, () => new Map<number, Module>());
  const classOf = ({ name }: Module): string | undefined =>
    classNamesFor(name).find((className) => definitions.defining(className, trees).length > 0);
  for (const [file, modules] of modulesNaming(index, reach.paths)) {
    for (const module of modules) {
      const name = classOf(module);
      // `desiredName` leaves no clue to the class.
      if (name === undefined || reach.names.has(name)) modulesIn(file).set(module.first, module);
    }
    await breathe();
  }
  const isRenamed = definitions.renaming().some(({ path }) => reach.paths.has(path));
  const unlocated = index.files().filter((one) => linkingOf(one) === 'names');
  const hasModule = (name: string): boolean =>
    unlocated.length === 0 || unlocated.some((file) => hasModuleFor(file, name));
  const classNames = new Set([
    ...reach.names.keys(),
    ...(await hostsOf(definition.name, hasModule, definitions, sources)),
  ]);
  for (const file of unlocated) {
    const named = namedModulesFor(file, classNames, sourcePath);
    const unnamed = isRenamed ? file.modules().filter((module) => !classOf(module)) : [];
    for (const module of [...named, ...unnamed]) modulesIn(file).set(module.first, module);
    await breathe();
  }
  const source = await sources.load(sourcePath);
  const lines = 'refusal' in source ? [] : (source.saved?.text.split('\n') ?? []);
  const names = await instancesNamedIn(
    lines.slice(definition.first, definition.last + 1).join('\n'),
    definitions,
    trees,
    sources,
  );
  for (const { file, ...module } of holdersOf(index.files().filter(linkingOf), names))
    modulesIn(file).set(module.first, module);
  // All locators of a module may be a library's.
  for (const file of index.files().filter((one) => linkingOf(one) === 'locators'))
    for (const module of modulesCalled(file, definition.name))
      modulesIn(file).set(module.first, module);
  for (const { file, ...module } of await modulesOfInstances(workspace, definition.name))
    modulesIn(file).set(module.first, module);
  const naming = new Set<string>();
  for (const [line, uses] of await usesOf(workspace, sourcePath)) {
    for (const { file, position } of line >= definition.first && line <= definition.last
      ? uses
      : []) {
      let last = -1;
      for (const at of file.language === 'verilog' ? file.linesOf(position) : []) {
        const module = at > last ? file.moduleAt(at) : undefined;
        if (!module) continue;
        modulesIn(file).set(module.first, module);
        naming.add(`${module.first} ${file.path}`);
        ({ last } = module);
      }
    }
    await breathe();
  }
  return [...found]
    .filter(([file]) => linkingOf(file))
    .flatMap(([file, modules]) =>
      [...modules.values()].map((module) => ({
        file,
        module,
        definition,
        isOwn: classOf(module) === definition.name,
        distance: naming.has(`${module.first} ${file.path}`)
          ? 0
          : (reach.names.get(classOf(module) ?? '') ?? OF_UNKNOWN_CLASS),
      })),
    );
}
