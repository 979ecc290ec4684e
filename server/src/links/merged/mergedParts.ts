import { holds, siteKey, type Site } from '../../hdl/site';
import type { Locator } from '../../locators/parseLine';
import type { ClassRun, ModuleClass } from '../../scala/running/classRun';
import { uniqueBy } from '../../support/collections';
import { classAt } from '../classes/byLocators';
import { compareClass } from '../classes/foundClass';
import { compareFirrtl } from '../designs/firrtlComparison';
import { runClass } from '../designs/scalaDesign';
import type { ModuleParts } from '../moduleLinks';
import { Comments } from '../modules/comments';
import type { FirrtlModule } from '../modules/firrtlTwin';
import { Statements } from '../names/statements';
import { callsOfInstances, classesOfCalls } from './instanceClasses';
import { hasLocator, headerOf, twinsMergedWith } from './twins';

const MOST_MERGED = 8;

/** One of the things that the compiler made a single module of. */
interface Merged {
  readonly run: ClassRun;
  readonly twin?: FirrtlModule;
  /** It had other arguments, and may have taken other branches than the locators show. */
  readonly hasOtherArguments?: boolean;
}

/** Where a module stands for several classes, or for several branches of one, the parts of each. Otherwise none. */
export async function mergedParts(
  common: Pick<ModuleParts, 'context' | 'module' | 'verilog'>,
  first: Merged,
): Promise<ModuleParts[]> {
  const all = await mergedWith(common, first);
  const { context, module } = common;
  const parts: ModuleParts[] = [];
  for (const own of all.length > 1 ? all : []) {
    const keeps = keeperOf(own, all, (locator) => context.originals.siteOf(context.file, locator));
    const verilog = {
      ...common.verilog,
      comments: new Comments(context.file, module, context.originals, keeps),
    };
    const [found, firrtl] = [
      await compareClass(own.run, verilog, context),
      own.twin && (await compareFirrtl(own.twin, verilog)),
    ];
    parts.push({ context, module, verilog, found, firrtl, isMerged: true });
  }
  return parts;
}

async function mergedWith(
  { context, module, verilog }: Pick<ModuleParts, 'context' | 'module' | 'verilog'>,
  first: Merged,
): Promise<Merged[]> {
  const { file, originals, program } = context;
  const placed = { ...module, file };
  const classOn = async (holder: typeof file, locator: Locator): Promise<ModuleClass | undefined> =>
    classAt([originals.siteOf(holder, locator) ?? []].flat(), program);
  const calls = callsOfInstances(placed, context);
  const classes = await classesOfCalls(calls, context);
  for (const locator of headerOf(placed).length > 1 ? headerOf(placed) : [])
    classes.push(...[(await classOn(file, locator)) ?? []].flat());
  const twins = first.twin ? [first.twin, ...twinsMergedWith(first.twin, placed)] : [];
  if (classes.length < 2 && twins.length < 2) {
    const mayDiffer =
      !first.twin &&
      first.run.design.forks.length > 0 &&
      calls.some(({ rest }) => rest !== calls[0].rest);
    return mayDiffer ? [first, { run: first.run, hasOtherArguments: true }] : [first];
  }

  const runs = [first.run];
  for (const one of classes.slice(0, MOST_MERGED))
    runs.push(await runClass(one, context, verilog.netlist));
  const distinct = uniqueBy(runs, ({ site }) => siteKey(site));
  // Chisel 3 writes no locator for a module, and calls it after its class.
  const isOf = ({ site, name }: ClassRun, twin: FirrtlModule): boolean => {
    const header = headerOf({ file: twin.file, first: twin.module.first });
    return header.length === 0
      ? twin.module.name.replace(/_\d+$/, '') === name
      : header.some((locator) =>
          [originals.siteOf(twin.file, locator) ?? []].flat().some((at) => holds(site, at)),
        );
  };
  return distinct
    .flatMap((run): Merged[] => {
      const own = twins.filter((twin) => distinct.length === 1 || isOf(run, twin));
      return own.length > 0 ? own.map((twin) => ({ run, twin })) : [{ run }];
    })
    .slice(0, MOST_MERGED);
}

/** Passes all locators but those that only the others have. */
function keeperOf(
  own: Merged,
  all: readonly Merged[],
  siteOf: (locator: Locator) => Site | undefined,
): (locator: Locator) => boolean {
  const statements = new Statements(own.run.design);
  const branches = own.run.design.forks.flatMap((fork) => fork.branches);
  return (locator) => {
    if (own.twin && all.every(({ twin }) => twin))
      return (
        hasLocator(own.twin, locator) || !all.some(({ twin }) => twin && hasLocator(twin, locator))
      );
    const site = siteOf(locator);
    if (site && own.hasOtherArguments) return !branches.some((branch) => holds(branch.site, site));
    if (!site || holds(own.run.site, site) || statements.at(site).length > 0) return true;
    return !all.some(({ run }) => holds(run.site, site));
  };
}
