import type { Generator } from '../../hdl/generators';
import type { ModuleClass } from '../../scala/running/classRun';
import { bindingsOf } from '../../scala/syntax/tree';
import { bestBy, uniqueBy } from '../../support/collections';
import { nearness } from '../../support/paths';
import type { ScalaComparison } from '../designs/scalaComparison';
import type { ScalaProgram } from '../program/scalaProgram';
import type { Instantiation } from '../witnesses/namedModule';
import { classFitOf, isProof, scoreOf, type ClassFit } from './classFit';
import { classesIn, classNamesFor } from './classNames';

export interface ClassSearch {
  readonly name: string;
  readonly generatedPath: string;
  readonly generator: Generator;
  readonly program: ScalaProgram;
  readonly compare: (moduleClass: ModuleClass) => Promise<ScalaComparison>;
  readonly instantiations: () => Promise<readonly Instantiation[]>;
  /** The module's names spell out lines of this file. */
  readonly isSpelled: (path: string) => Promise<boolean>;
  /** The file that the user picked among those that have a class of this name. */
  readonly picked: (className: string) => string | undefined;
}

interface Tried {
  readonly moduleClass: ModuleClass;
  readonly comparison: ScalaComparison;
  readonly fit: ClassFit;
}

const MOST_CANDIDATES = 12;
/** Two fits that are this close do not tell two versions of a class apart. */
const SAME_FIT = 0.02;
const IS_BLACK_BOX = /^(?:BlackBox|ExtModule|IntrinsicModule)$/;
const IS_TYPE = /^(?:Bundle|Record|Area)$/;

/** The classes that a module's names prove it to come from. Several are versions of one. */
export async function classesByNames(search: ClassSearch): Promise<ScalaComparison[]> {
  const { name, program, generatedPath } = search;
  const tried = new Map<string, Tried | undefined>();
  const keyOf = ({ unit, template }: ModuleClass): string =>
    `${unit.offset + template.at} ${unit.file.path}`;
  const proven = async (named: readonly ModuleClass[], isVouchedFor = false): Promise<Tried[]> => {
    const classes: ModuleClass[] = [];
    for (const one of named.slice(0, MOST_CANDIDATES))
      classes.push(...(await implementationsOf(one, program)));
    const found: Tried[] = [];
    for (const moduleClass of uniqueBy(classes, keyOf)) {
      const key = keyOf(moduleClass);
      if (!tried.has(key)) tried.set(key, await tryClass(search, moduleClass));
      const one = tried.get(key);
      const hasWitness = isVouchedFor || (await search.isSpelled(moduleClass.unit.file.path));
      if (one && isProof(one.fit, hasWitness)) found.push(one);
    }
    return found;
  };

  const renamed = await program.classesRenamedTo(name);
  let found = await proven(renamed);
  for (const className of classNamesFor(name)) {
    if (found.length > 0) break;
    found = await proven(classesIn(await program.allDefining(className, generatedPath), className));
  }
  if (found.length !== 1 || program.hasRenamings) {
    const named: ModuleClass[] = [];
    for (const { className = '', classPath } of await search.instantiations()) {
      const units = classPath === undefined ? [] : await program.allDefining(className, classPath);
      named.push(
        ...classesIn(
          units.filter(({ file }) => file.path === classPath),
          className,
        ),
      );
    }
    const vouched = await proven(named, true);
    if (vouched.length > 0) found = vouched;
  }

  const pathOf = ({ moduleClass }: Tried): string => moduleClass.unit.file.path;
  const picked = found.filter(
    (one) => search.picked(one.moduleClass.template.name || name) === pathOf(one),
  );
  const fitting = bestBy(picked.length > 0 ? picked : found, ({ fit }) => scoreOf(fit), SAME_FIT);
  return bestBy(fitting, (one) => nearness(pathOf(one), generatedPath)).map(
    ({ comparison }) => comparison,
  );
}

/** A `LazyModule` gives its name to the module that its `module` makes. */
async function implementationsOf(
  named: ModuleClass,
  program: ScalaProgram,
): Promise<ModuleClass[]> {
  const { unit, template } = named;
  const [made] = (template.body ?? []).flatMap((statement) =>
    statement.kind === 'val' &&
    statement.value?.kind === 'new' &&
    statement.patterns.flatMap(bindingsOf).some(({ name }) => name === 'module')
      ? [statement.value.template]
      : [],
  );
  if (!made) return [named];
  const name = made.parents[0]?.path.at(-1) ?? '';
  if (made.body?.length) return [{ unit, template: made }];
  const nested = classesIn([unit], name);
  return nested.length > 0
    ? nested
    : classesIn(await program.unitsDefining(name, unit.file.path), name);
}

async function tryClass(
  { compare, generator, program }: ClassSearch,
  moduleClass: ModuleClass,
): Promise<Tried | undefined> {
  const comparison = await compare(moduleClass);
  const { lineage, library } = comparison.run;
  const isOthers = library.generator !== generator;
  if (isOthers || lineage.some((name) => IS_BLACK_BOX.test(name) || IS_TYPE.test(name)))
    return undefined;
  return { moduleClass, comparison, fit: await classFitOf(comparison, program) };
}
