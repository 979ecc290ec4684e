import { basename } from 'node:path';
import { holds, type Site } from '../../hdl/site';
import { libraryOfFile } from '../../scala/libraries';
import type { ClassRun, ModuleClass } from '../../scala/running/classRun';
import type { Unit } from '../../scala/running/scope';
import { expressionsAround, isTemplate, type Template } from '../../scala/syntax/tree';
import { bestBy, evenSample, groupBy, uniqueBy } from '../../support/collections';
import { runClass } from '../designs/scalaDesign';
import type { FileContext } from '../modules/fileContext';
import type { VerilogModule } from '../modules/verilogModule';
import { Owners, type Owner } from '../names/owners';
import { Statements } from '../names/statements';
import type { ScalaProgram } from '../program/scalaProgram';
import { classesIn, classNamesFor } from './classNames';
import type { ModuleEvidence } from './moduleEvidence';

const MOST_ENCLOSING = 2;
const MOST_CHECKED = 40;
/** Of a module's ports, registers and instances, where no locator vouches for the class. */
const LEAST_OWNED = 0.8;

/** The class that a module's locators or its name lead to, run. Without one, the limit that may be the cause. */
export async function classByLocators(
  evidence: ModuleEvidence,
  context: FileContext,
): Promise<{ run?: ClassRun; limit?: string }> {
  const { program } = context;
  const { module, verilog } = evidence;
  const located = await classAt(evidence.header, program);
  // Its sources may be in the workspace, but diplomacy's own class holds nothing of the user's.
  if (located && libraryOfFile(located.unit.file).isBaseClass(located.template.name)) return {};
  if (located) return { run: await runClass(located, context, verilog.netlist) };

  const { sites } = evidence;
  const named = await classesNamed(
    module.name,
    sites[0]?.path ?? verilog.comments.file.path,
    program,
  );
  const candidates = uniqueBy(
    [...named, ...(await enclosingClasses(sites, program))],
    ({ template }) => template,
  );
  const scored: { run: ClassRun; score: number }[] = [];
  let limit: string | undefined;
  for (const candidate of candidates) {
    const run = await runClass(candidate, context, verilog.netlist);
    limit ??= run.limit;
    const statements = new Statements(run.design);
    const isHeld = (site: Site): boolean =>
      run.limit ? holds(run.site, site) : statements.at(site).length > 0;
    const held = sites.filter(isHeld).length;
    // A locator in the class, or in a file that has since changed, vouches for it.
    const isNamed = evidence.names(candidate.unit.file.path);
    if (held === 0 && !isNamed && evidence.isLocated) continue;
    const owned = await program.settled(() => ownedShare(run, verilog, held === 0 && !isNamed));
    if (held > 0 || owned >= (isNamed ? LEAST_OWNED / 2 : LEAST_OWNED))
      scored.push({ run, score: held + owned });
    if (held > sites.length / 2 && named.length === 1 && candidate === named[0]) break;
  }
  const [best, ...rivals] = bestBy(scored, ({ score }) => score).map(({ run }) => run);
  const hasCopy = rivals.some(
    ({ site }) => site.path !== best.site.path && site.path.endsWith(basename(best.site.path)),
  );
  return best && !hasCopy ? { run: best } : { limit };
}

/** The class at which a module's own locator points. */
export async function classAt(
  header: readonly Site[],
  program: ScalaProgram,
): Promise<ModuleClass | undefined> {
  for (const site of header) {
    const unit = await program.unitAt(site);
    const innermost = unit && expressionsAround(unit.statements, site.at - unit.offset).at(-1);
    if (unit && innermost && isTemplate(innermost)) return { unit, template: innermost };
  }
  return undefined;
}

async function classesNamed(
  moduleName: string,
  near: string,
  program: ScalaProgram,
): Promise<ModuleClass[]> {
  for (const name of classNamesFor(moduleName)) {
    const classes = classesIn(await program.unitsDefining(name, near), name);
    if (classes.length > 0) return classes;
  }
  return [];
}

/** Those that hold the most sites. */
async function enclosingClasses(
  sites: readonly Site[],
  program: ScalaProgram,
): Promise<ModuleClass[]> {
  const classes: { unit: Unit; template: Template }[] = [];
  for (const site of sites) {
    const unit = await program.unitAt(site);
    const template =
      unit && expressionsAround(unit.statements, site.at - unit.offset).findLast(isTemplate);
    if (unit && template?.kind === 'class') classes.push({ unit, template });
  }
  const votes = [...groupBy(classes, ({ template }) => template).values()];
  return votes
    .sort((a, b) => b.length - a.length)
    .slice(0, MOST_ENCLOSING)
    .map(([first]) => first);
}

function ownedShare(run: ClassRun, verilog: VerilogModule, checksFields: boolean): number {
  const { netlist } = verilog;
  const owners = new Owners(run.design, verilog, () => () => false);
  const nets = [...netlist.nets.values()].filter(
    ({ role, name }) => role !== 'wire' && !/^(?:clock|reset|_RAND.*)$/.test(name),
  );
  const items = [...nets, ...netlist.cells.values()];
  // Every module has an `io`, so a port counts only if its field is found.
  const isOwn = ({ part, rest }: Owner): boolean =>
    part.kind === 'port' && checksFields
      ? run.fieldsNamed(part, rest).some((field) => field.site !== undefined || field.rest === '')
      : part.kind !== 'foreign';
  const checked = evenSample(items, MOST_CHECKED);
  return checked.filter((item) => owners.of(item).some(isOwn)).length / Math.max(1, checked.length);
}
