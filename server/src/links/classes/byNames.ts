import { isTemporary, type Generator } from '../../hdl/generators';
import { libraryOfFile } from '../../scala/libraries';
import type { ModuleClass } from '../../scala/running/classRun';
import { bindingsOf } from '../../scala/syntax/tree';
import { bestBy, filterInTurn } from '../../support/collections';
import { nearness } from '../../support/paths';
import type { FileContext } from '../modules/fileContext';
import { generatorOf } from '../modules/recognising';
import type { VerilogModule } from '../modules/verilogModule';
import type { ScalaProgram } from '../program/scalaProgram';
import {
  classFitOf,
  isFlawless,
  isPlausible,
  isProof,
  scoreOf,
  sharesNames,
  type ClassFit,
} from './classFit';
import { classesIn, classNamesFor } from './classNames';
import { compareClass, type FoundClass } from './foundClass';
import type { Instantiation } from './instantiation';

export interface ClassSearch {
  readonly name: string;
  readonly generator: Generator;
  readonly context: FileContext;
  readonly verilog: VerilogModule;
  readonly instantiations: () => Promise<readonly Instantiation[]>;
  /** The module's names spell out lines of this file. */
  readonly isSpelled: (path: string) => Promise<boolean>;
  /** The file that the user picked among those that have a class of this name. */
  readonly picked: (className: string) => string | undefined;
}

interface Tried extends FoundClass {
  readonly fit: ClassFit;
}

/** What a pick among the versions of a class is stored under, in place of a written path. */
export const choiceKeyOf = (className: string): string => `class ${className}`;

const MOST_CANDIDATES = 12;
/** Two fits that are this close do not tell two versions of a class apart. */
const SAME_FIT = 0.02;
const IS_BLACK_BOX = /^(?:BlackBox|ExtModule|IntrinsicModule)$/;
const IS_TYPE = /^(?:Bundle|Record|Area)$/;

/**
 * The classes that a module's names prove it to come from, or else those that share enough of its
 * names for a guess. Several are versions of one. Without any, the limit that may be the cause.
 */
export async function classesByNames(
  search: ClassSearch,
): Promise<{ classes: FoundClass[]; limit?: string }> {
  const { name, context } = search;
  const { program, file } = context;
  const tried = new Map<string, Tried | undefined>();
  const keyOf = ({ unit, template }: ModuleClass): string =>
    `${unit.offset + template.at} ${unit.file.path}`;
  const tryAll = async (named: readonly ModuleClass[]): Promise<Tried[]> => {
    const classes: ModuleClass[] = [];
    for (const one of named.slice(0, MOST_CANDIDATES))
      classes.push(...(await implementationsOf(one, program)));
    for (const moduleClass of classes)
      if (!tried.has(keyOf(moduleClass)))
        tried.set(keyOf(moduleClass), await tryClass(search, moduleClass));
    return [...new Set(classes.flatMap((one) => tried.get(keyOf(one)) ?? []))];
  };
  const provenAmong = (all: readonly Tried[], isVouchedFor = false): Promise<Tried[]> =>
    filterInTurn(all, async (one) =>
      isProof(one.fit, isVouchedFor || (await search.isSpelled(pathOf(one)))),
    );

  let found = await provenAmong(await tryAll(await program.classesRenamedTo(name)));
  for (const className of classNamesFor(name)) {
    if (found.length > 0) break;
    found = await provenAmong(
      await tryAll(classesIn(await program.allDefining(className, file.path), className)),
    );
  }
  let candidates = [...tried.values()].filter((one) => one !== undefined);
  // A class with a computed `desiredName` may be the module's, though another has its name.
  const isBeyondDoubt = (): boolean =>
    isFlawless(found[0].fit) && classNamesFor(name).some((own) => program.isInstantiated(own));
  if (found.length !== 1 || (program.hasRenamings && !isBeyondDoubt())) {
    const instances = await search.instantiations();
    const made = await tryAll(await classesOf(instances, program));
    const vouched = await provenAmong(made, true);
    if (vouched.length > 0) found = vouched;
    // A parent that makes another class, or a library's, speaks against a namesake.
    if (
      instances.length > 0 &&
      instances.every(({ className, isOfUnknownClass }) => className && !isOfUnknownClass)
    )
      candidates = made;
  }
  if (found.length === 0) found = await guessesAmong(candidates, search);

  const picked = found.filter((one) => search.picked(one.scala.run.name || name) === pathOf(one));
  const fitting = bestBy(picked.length > 0 ? picked : found, ({ fit }) => scoreOf(fit), SAME_FIT);
  const classes = bestBy(fitting, (one) => nearness(pathOf(one), file.path));
  return { classes, limit: candidates.map(({ scala }) => scala.run.limit).find(Boolean) };
}

const pathOf = ({ scala }: FoundClass): string => scala.run.site.path;

/** The user's classes that some instances are of. */
async function classesOf(
  instances: readonly Instantiation[],
  program: ScalaProgram,
): Promise<ModuleClass[]> {
  const classes: ModuleClass[] = [];
  for (const { className = '', classPath } of instances) {
    const units = classPath === undefined ? [] : await program.allDefining(className, classPath);
    classes.push(
      ...classesIn(
        units.filter(({ file }) => file.path === classPath),
        className,
      ),
    );
  }
  return classes;
}

/** Without a banner or a compiler's temporaries, only a proof shows that a module was not written by hand. */
async function guessesAmong(
  candidates: readonly Tried[],
  { name, context, verilog }: ClassSearch,
): Promise<Tried[]> {
  const isGenerated =
    generatorOf(context.file) !== undefined || [...verilog.netlist.nets.keys()].some(isTemporary);
  const sharing = isGenerated
    ? await filterInTurn(
        candidates,
        async ({ outline, fit }) => isPlausible(fit) || sharesNames(outline, verilog),
      )
    : [];
  return sharing.map((one) => {
    const { run } = one.scala;
    const why =
      run.limit ??
      `Class ${run.name || name} has some of the names of module ${name}, but too few to be sure that it made it.`;
    return { ...one, unproven: `A guess. ${why}` };
  });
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
  { generator, context, verilog }: ClassSearch,
  moduleClass: ModuleClass,
): Promise<Tried | undefined> {
  if (libraryOfFile(moduleClass.unit.file).generator !== generator) return undefined;
  const found = await compareClass(moduleClass, verilog, context);
  if (found.scala.run.lineage.some((name) => IS_BLACK_BOX.test(name) || IS_TYPE.test(name)))
    return undefined;
  return { ...found, fit: await classFitOf(found.scala, context.program) };
}
