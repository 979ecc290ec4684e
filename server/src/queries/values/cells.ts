import { isGround } from '../../hdl/firrtl/operationTypes';
import type { FirrtlStatement } from '../../hdl/firrtl/tree';
import type { Target } from '../../sources/placing/placement';
import { getOrCreate, keptFor } from '../../support/collections';
import { spellingOf, type ModuleModel } from '../../values/circuit';
import type { Evaluation } from '../../values/evaluation';
import { declarationOf, signalOf, typeOfCell, type Cell } from '../../values/instance';
import type { Workspace } from '../../workspace';
import { definitionsOf } from '../linkedLines';
import { isInLibrary, originOf, type Origin } from '../origin';
import type { Design } from './design';
import { enumNamesOf } from './enumNames';
import { onlyValOf } from './scalaText';
import { shownOf, type Shown } from './shown';

type EnumNames = Awaited<ReturnType<typeof enumNamesOf>>;

const keptNames = keptFor<Design, { epoch: number; byName: Map<string, Promise<EnumNames>> }>(
  () => ({
    epoch: -1,
    byName: new Map<string, Promise<EnumNames>>(),
  }),
);

async function originOn(
  workspace: Workspace,
  { file }: Design,
  line: number,
): Promise<Origin | undefined> {
  const [locator] = file.parse(line).locators;
  return locator && originOf(workspace, file, line, locator);
}

/** Where a statement of the `.fir` is written. A `val` that a library function made has the library's locator, and is found by its name. */
export async function originOfStatement(
  workspace: Workspace,
  design: Design,
  model: ModuleModel,
  statement: FirrtlStatement,
): Promise<Origin | undefined> {
  const origin = await originOn(workspace, design, statement.info?.line ?? statement.line);
  if (!('name' in statement) || (origin && !isInLibrary(origin))) return origin;
  // Chisel 3 gives a module no locator, but most of its statements are in its class.
  const lines = [model.range.first, model.range.last, model.range.last - 1];
  for (const line of lines) {
    const near = await originOn(workspace, design, line);
    const [target] =
      near?.resolution.status === 'found' && !isInLibrary(near) ? near.resolution.targets : [];
    if (!near || !target) continue;
    const { source } = target;
    const range = (await definitionsOf(workspace, source.path)).find(
      ({ first, last }) => first <= target.line && target.line <= last,
    );
    const own = range && onlyValOf(source.text, range, statement.name);
    if (own === undefined) break;
    const found: Target = {
      source,
      line: own,
      character: source.text.line(own).indexOf('val '),
      freshness: 'current',
    };
    return {
      ...near,
      via: 'name',
      resolution: { status: 'found', freshness: 'current', targets: [found], guesses: [] },
    };
  }
  return origin;
}

function enumNamesFor(workspace: Workspace, design: Design, cell: Cell): Promise<EnumNames> {
  const kept = keptNames(design);
  if (kept.epoch !== workspace.epoch) kept.byName.clear();
  kept.epoch = workspace.epoch;
  const { model } = cell.instance;
  const fields = cell.steps.filter((step) => typeof step === 'string');
  return getOrCreate(kept.byName, [model.name, cell.name, ...fields].join(' '), async () => {
    const declaration = declarationOf(cell);
    const origin = declaration && (await originOfStatement(workspace, design, model, declaration));
    const { status, freshness, targets } = origin?.resolution ?? {};
    return status === 'found' && freshness !== 'stale' && targets?.[0]
      ? enumNamesOf(workspace, targets[0], fields)
      : undefined;
  });
}

export async function showCell(
  workspace: Workspace,
  design: Design,
  evaluation: Evaluation,
  cell: Cell,
  time: number,
  name = spellingOf(cell),
): Promise<Shown> {
  const type = typeOfCell(cell);
  return shownOf({ name, signal: signalOf(cell) }, evaluation.valueOf(cell, time), {
    isRecorded: cell.instance.variableOf(cell) !== undefined,
    isBool: isGround(type) && type.kind !== 'SInt' && type.width === 1,
    enumNames: type.kind === 'UInt' ? await enumNamesFor(workspace, design, cell) : undefined,
  });
}
