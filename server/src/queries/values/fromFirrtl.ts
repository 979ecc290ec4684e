import { basename } from 'node:path';
import { isGround } from '../../hdl/firrtl/operationTypes';
import type { FirrtlStatement } from '../../hdl/firrtl/tree';
import type { LineRange } from '../../hdl/lines';
import type { Source } from '../../sources/texts/source';
import { groupBy, uniqueBy } from '../../support/collections';
import { breathe } from '../../support/pacing';
import type { Disagreement } from '../../values/buildCheck';
import {
  follow,
  isNamed,
  leavesIn,
  spellingOf,
  type ModuleModel,
  type Path,
} from '../../values/circuit';
import { isActive, type Evaluate } from '../../values/drivers';
import { cellOf, typeOfCell, type Instance } from '../../values/instance';
import { expressionsOf, namedIn } from '../../values/reads';
import { variableBehind } from '../../values/registers';
import type { Variable } from '../../waves/wave';
import type { Workspace } from '../../workspace';
import { definitionsOf } from '../linkedLines';
import { usesOf, type UsesByLine } from '../uses';
import { originOfStatement, showCell } from './cells';
import type { Design } from './design';
import { codeOn, declaredOn, onlyValOf, pathsOn } from './scalaText';
import {
  nearestTo,
  type LineValues,
  type Moment,
  type Named,
  type Shown,
  type Values,
} from './shown';

const MOST_NAMES = 64;
const MOST_LEAVES = 256;

interface Written {
  readonly model: ModuleModel;
  readonly statement: FirrtlStatement;
}

/** The values on some lines of Scala, or else a signal that shows the `.fir` to be of another build. */
export async function valuesFromFirrtl(
  workspace: Workspace,
  design: Design,
  source: Source,
  range: LineRange,
  { time, instance: wanted }: Moment,
): Promise<Values | Disagreement> {
  const uses = await usesOf(workspace, source.path);
  const evaluation = design.check.evaluation();
  const evaluate = evaluation.at(time);
  const lines: LineValues[] = [];
  const instances = new Set<string>();
  let [isGuessed, isOutdated] = [false, false];
  for (const definition of await definitionsOf(workspace, source.path)) {
    if (definition.last < range.first || definition.first > range.last) continue;
    const written = statementsIn(design, uses, definition);
    const models = new Set([...written.values()].flatMap((all) => all.map(({ model }) => model)));
    const own = design.instances.filter(({ model }) => models.has(model));
    for (const { path } of own) instances.add(path);
    const nearest = nearestTo(wanted, own);
    const [instance] = nearest;
    if (!instance) continue;
    isGuessed ||= nearest.length > 1;
    const last = Math.min(range.last, definition.last);
    for (let line = Math.max(range.first, definition.first); line <= last; line++) {
      isOutdated ||= (uses.get(line) ?? []).some(
        (use) => use.file === design.file && use.isDoubtful,
      );
      const statements = (written.get(line) ?? []).flatMap(({ model, statement }) =>
        model === instance.model ? statement : [],
      );
      const paths = [
        ...(await spelledOn(workspace, design, instance, source, definition, line)),
        ...evaluatedBy(evaluate, instance, statements, codeOn(source.text, line)),
      ];
      const names: Named[] = [];
      for (const path of withoutWholes(paths).slice(0, MOST_NAMES)) {
        const type = typeOfCell(cellOf(instance, path));
        const leaves: Shown[] = [];
        for (const steps of leavesIn(type).slice(0, MOST_LEAVES)) {
          const leaf = { name: path.name, steps: [...path.steps, ...steps] };
          const cell = cellOf(instance, leaf);
          const disagreement =
            cell.instance.variableOf(cell) && design.check.of(evaluation, cell, time);
          if (disagreement) return disagreement;
          leaves.push(await showCell(workspace, design, evaluation, cell, time, spellingOf(leaf)));
        }
        if (leaves.length > 0)
          names.push({ name: spellingOf(path), leaves, isClock: type.kind === 'Clock' });
      }
      const isIdle =
        statements.length > 0 &&
        statements.every(({ block }) => {
          const activity = isActive(evaluate, instance, block);
          return activity !== true && 'when' in activity;
        });
      if (names.length > 0 || isIdle) lines.push({ line, instance: instance.path, names, isIdle });
      await breathe();
    }
  }
  const note = isOutdated
    ? `${basename(design.file.path)} is older than ${basename(source.path)}, so the values are those of the old code. Generate and simulate again.`
    : undefined;
  return { lines, instances: [...instances], isGuessed, note };
}

/** By line of the Scala. Those that have been rewritten since are left out. */
function statementsIn(
  { file, circuit }: Design,
  uses: UsesByLine,
  { first, last }: LineRange,
): Map<number, Written[]> {
  const written = new Map<number, Written[]>();
  for (let line = first; line <= last; line++) {
    const own = (uses.get(line) ?? []).filter((use) => use.file === file && !use.isDoubtful);
    const found = own
      .flatMap(({ position }) => [...file.linesOf(position)])
      .flatMap((at): Written[] => {
        const model = circuit.get(file.moduleAt(at)?.name ?? '');
        return model ? (model.byLine.get(at) ?? []).map((statement) => ({ model, statement })) : [];
      });
    if (found.length > 0) written.set(line, found);
  }
  return written;
}

/** What a line's statements declare, write and read, without what Chisel adds by itself, such as an assertion's reset. */
function evaluatedBy(
  evaluate: Evaluate,
  instance: Instance,
  statements: readonly FirrtlStatement[],
  code: string,
): Path[] {
  const words = new Set(code.match(/\w+/g));
  const declared = statements.flatMap((one): Path[] =>
    'name' in one && isNamed(one) && one.kind !== 'instance' ? [{ name: one.name, steps: [] }] : [],
  );
  const all = [...declared, ...namedIn(evaluate, instance, statements.flatMap(expressionsOf))];
  // A `val` in a loop or a function gets a prefix and a number.
  return all.filter(({ name, steps }) =>
    [name, name.replace(/_\d+$/, ''), ...steps.slice(-1)].some(
      (part) =>
        words.has(`${part}`) ||
        (name !== 'reset' && [...words].some((word) => `${part}`.endsWith(`_${word}`))),
    ),
  );
}

/** The names in a line's text that can only mean one signal. Many lines have no locator of their own. */
async function spelledOn(
  workspace: Workspace,
  design: Design,
  { model }: Instance,
  source: Source,
  definition: LineRange,
  line: number,
): Promise<Path[]> {
  const declared = declaredOn(source.text, line);
  const spelled = declared?.steps.length ? [declared] : pathsOn(source.text, line);
  const paths: Path[] = [];
  for (const { name, steps } of spelled) {
    const declaration = model.declarations.get(name);
    const own = declaration && onlyValOf(source.text, definition, name);
    if (!declaration || own === undefined) continue;
    const [target] =
      (await originOfStatement(workspace, design, model, declaration))?.resolution.targets ?? [];
    if (target?.source.id !== source.id || target.line !== own || target.freshness === 'stale')
      continue;
    const typeAt = (length: number): ReturnType<typeof follow>['type'] =>
      follow(model.typeOfName(name), steps.slice(0, length)).type;
    const length = [...Array(steps.length + 1).keys()].find((at) => isGround(typeAt(at)));
    if (length !== undefined) paths.push({ name, steps: steps.slice(0, length) });
    else if (declared?.name === name && declaration.kind !== 'instance')
      paths.push({ name, steps });
  }
  return paths;
}

/** Each once, and not `io.in.valid` beside `io.in`. */
function withoutWholes(paths: readonly Path[]): Path[] {
  const byName = groupBy(paths, ({ name }) => name);
  return uniqueBy(paths, spellingOf).filter(
    ({ name, steps }) =>
      !byName
        .get(name)
        ?.slice(0, MOST_NAMES)
        .some(
          (other) =>
            other.steps.length < steps.length &&
            other.steps.every((step, at) => step === steps[at]),
        ),
  );
}

/** That of its first register, or else its clock port, or else its parent's. */
export function clockOf(instance: Instance): Variable | undefined {
  const declarations = [...instance.model.declarations.values()];
  for (const one of declarations) {
    const clock = one.kind === 'register' && variableBehind(instance, one.clock);
    if (clock) return clock;
  }
  const port = declarations.find((one) => one.kind === 'input' && one.type.kind === 'Clock');
  return (
    (port && variableBehind(instance, { kind: 'reference', name: port.name, steps: [] })) ??
    (instance.parent && clockOf(instance.parent.instance))
  );
}
