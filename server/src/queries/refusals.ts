import { join } from 'node:path';
import { holds, pointAt } from '../hdl/site';
import { classesIn, classNamesFor } from '../links/classes/classNames';
import { declarationsOfSink, statementsOfCycle } from '../links/classes/refusedClass';
import { runBody } from '../links/designs/scalaDesign';
import type { ScalaProgram } from '../links/program/scalaProgram';
import type { Refusal } from '../reports/logNames';
import { libraryOfFile } from '../scala/libraries';
import type { ModuleClass } from '../scala/running/classRun';
import { Scope } from '../scala/running/scope';
import { isTemplate } from '../scala/syntax/tree';
import { bestBy } from '../support/collections';
import { commonSuffixLength, segmentsOf } from '../support/paths';
import type { Workspace } from '../workspace';
import type { RankedOrigin } from './origin';
import { scalaOrigins } from './scalaOrigins';

const MOST_STATEMENTS = 32;

/** The field that was not connected, or each statement of the cycle. It needs no generated file. */
export async function originsOfRefusal(
  workspace: Workspace,
  refusal: Refusal,
  folder: string,
): Promise<RankedOrigin[]> {
  const program = await workspace.linker.programAround(folder);
  const moduleClass = await classOf(program, refusal, folder);
  if (!moduleClass) return [];
  const run = await runBody(moduleClass, libraryOfFile(moduleClass.unit.file), program);
  const sites = await program.settled(() =>
    refusal.kind === 'cycle'
      ? statementsOfCycle(run, refusal.names)
      : declarationsOfSink(run, refusal.names[0]),
  );
  return (await scalaOrigins(workspace, folder, program.originals, sites)).slice(
    0,
    MOST_STATEMENTS,
  );
}

/** The class of the module's name, or else the one that the message points into. Of copies that tie, none. */
async function classOf(
  program: ScalaProgram,
  { module, place }: Refusal,
  folder: string,
): Promise<ModuleClass | undefined> {
  const near = join(folder, '_');
  const fitOf = (path: string): number =>
    commonSuffixLength(segmentsOf(place?.path ?? ''), segmentsOf(path));
  for (const name of classNamesFor(module)) {
    const named = classesIn(await program.unitsDefining(name, near), name);
    const [best, rival] = bestBy(named, ({ unit }) => fitOf(unit.file.path));
    if (best) return rival ? undefined : best;
  }
  const [path, other] = place ? bestBy(program.filesCalled(place.path), fitOf) : [];
  const original = path === undefined || other ? undefined : await program.originals.load(path);
  if (!original || !place || place.line > original.text.lineCount) return undefined;
  const at = original.text.offsetOf(place.line - 1, original.text.line(place.line - 1).length - 1);
  const site = pointAt(original.source.path, at);
  const unit = await program.unitAt(site);
  const template = unit?.statements
    .filter(isTemplate)
    .find((one) => holds(new Scope(unit).siteOf(one), site));
  return unit && template && { unit, template };
}
