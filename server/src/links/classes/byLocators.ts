import { basename } from 'node:path';
import type { ClassRun, ModuleClass } from '../../scala/running/classRun';
import type { Unit } from '../../scala/running/scope';
import { expressionsAround, isTemplate, type Template } from '../../scala/syntax/tree';
import { bestBy, groupBy, uniqueBy } from '../../support/collections';
import { runClass } from '../designs/scalaDesign';
import type { VerilogModule } from '../modules/verilogModule';
import { Owners, type Owner } from '../names/owners';
import { Statements } from '../names/statements';
import type { Spot } from '../program/originals';
import type { ScalaProgram } from '../program/scalaProgram';
import { classesIn, classNamesFor } from './classNames';

/** What a module shows of the class that made it. */
export interface ModuleEvidence {
  readonly name: string;
  readonly generatedPath: string;
  readonly verilog: VerilogModule;
  /** From the comment on the `module` line. */
  readonly header: readonly Spot[];
  /** Whether a locator of its file names a source, even one that has changed since. */
  readonly names: (path: string) => boolean;
  /** It has locators into the user's files, which no class elsewhere can overrule. */
  readonly isLocated: () => boolean;
  /** From a sample of its other lines. */
  readonly spots: () => readonly Spot[];
}

const MOST_ENCLOSING = 2;
const MOST_CHECKED = 40;
/** Of a module's ports, registers and instances, where no locator vouches for the class. */
const LEAST_OWNED = 0.8;

/** The class that a module's locators or its name lead to, elaborated. */
export async function runByLocators(
  module: ModuleEvidence,
  program: ScalaProgram,
): Promise<ClassRun | undefined> {
  const located = await classAt(module.header, program);
  if (located) return runClass(located, program, module.verilog.netlist);

  const spots = module.spots();
  const named = await classesNamed(module, spots[0]?.path ?? module.generatedPath, program);
  const candidates = uniqueBy(
    [...named, ...(await enclosingClasses(spots, program))],
    ({ template }) => template,
  );
  const scored: { run: ClassRun; score: number }[] = [];
  for (const candidate of candidates) {
    const run = await runClass(candidate, program, module.verilog.netlist);
    const statements = new Statements(run.design);
    const held = spots.filter(({ path, offset }) => statements.at(path, offset).length > 0).length;
    // A locator in the class, or in a file that has since changed, vouches for it.
    const isNamed = module.names(candidate.unit.file.path);
    if (held === 0 && !isNamed && module.isLocated()) continue;
    const owned = await program.settled(() =>
      ownedShare(run, module.verilog, held === 0 && !isNamed),
    );
    if (held > 0 || owned >= (isNamed ? LEAST_OWNED / 2 : LEAST_OWNED))
      scored.push({ run, score: held + owned });
    if (held > spots.length / 2 && named.length === 1 && candidate === named[0]) break;
  }
  const [best, ...rivals] = bestBy(scored, ({ score }) => score).map(({ run }) => run);
  return rivals.some(
    ({ site }) => site.path !== best.site.path && site.path.endsWith(basename(best.site.path)),
  )
    ? undefined
    : best;
}

/** The class at which a module's own locator points. */
export async function classAt(
  header: readonly Spot[],
  program: ScalaProgram,
): Promise<ModuleClass | undefined> {
  for (const spot of header) {
    const unit = await program.unitAt(spot);
    const innermost = unit && expressionsAround(unit.statements, spot.offset - unit.offset).at(-1);
    if (unit && innermost && isTemplate(innermost)) return { unit, template: innermost };
  }
  return undefined;
}

async function classesNamed(
  { name: moduleName }: ModuleEvidence,
  near: string,
  program: ScalaProgram,
): Promise<ModuleClass[]> {
  for (const name of classNamesFor(moduleName)) {
    const classes = classesIn(await program.unitsDefining(name, near), name);
    if (classes.length > 0) return classes;
  }
  return [];
}

/** Those that hold the most spots. */
async function enclosingClasses(
  spots: readonly Spot[],
  program: ScalaProgram,
): Promise<ModuleClass[]> {
  const classes: { unit: Unit; template: Template }[] = [];
  for (const spot of spots) {
    const unit = await program.unitAt(spot);
    const template =
      unit && expressionsAround(unit.statements, spot.offset - unit.offset).findLast(isTemplate);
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
  const step = Math.ceil(items.length / MOST_CHECKED);
  // Every module has an `io`, so a port counts only if its field is found.
  const isOwn = ({ part, rest }: Owner): boolean =>
    part.kind === 'port' && checksFields
      ? run.fieldsNamed(part, rest).some((field) => field.site !== undefined || field.rest === '')
      : part.kind !== 'foreign';
  const checked = items.filter((_, at) => at % step === 0);
  return checked.filter((item) => owners.of(item).some(isOwn)).length / Math.max(1, checked.length);
}
