import { isGround } from '../../hdl/firrtl/operationTypes';
import type { FirrtlStatement } from '../../hdl/firrtl/tree';
import type { Target } from '../../sources/placing/placement';
import { getOrCreate, keptFor } from '../../support/collections';
import { spellingOf, type ModuleModel } from '../../values/circuit';
import { originalsOf } from '../../values/copies';
import type { Evaluation } from '../../values/evaluation';
import { declarationOf, keyOf, signalOf, typeOfCell, type Cell } from '../../values/instance';
import type { Workspace } from '../../workspace';
import { definitionsOf } from '../linkedLines';
import { isInLibrary, originOf, type Origin } from '../origin';
import type { Design } from './design';
import { enumNamesOf } from './enumNames';
import { onlyValOf } from './scalaText';
import { shownOf, type Shown } from './shown';

type EnumNames = Awaited<ReturnType<typeof enumNamesOf>>;

const MOST_COPIES = 12;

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

/** A signal that is not declared from an enum has the names of those that it copies, if they agree. */
async function enumNamesFor(workspace: Workspace, design: Design, start: Cell): Promise<EnumNames> {
  const cells = new Map([[keyOf(start), start]]);
  const found = new Map<string, EnumNames>();
  for (const cell of cells.values()) {
    const names = await declaredNamesOf(workspace, design, cell);
    const originals = names ? [] : originalsOf(cell);
    if (!originals || cells.size > MOST_COPIES) return undefined;
    if (names) found.set([...names].join(), names);
    for (const one of originals) if (!cells.has(keyOf(one))) cells.set(keyOf(one), one);
  }
  return found.size === 1 ? [...found.values()][0] : undefined;
}

async function declaredNamesOf(
  workspace: Workspace,
  design: Design,
  cell: Cell,
): Promise<EnumNames> {
  const declaration = declarationOf(cell);
  const origin =
    declaration && (await originOfStatement(workspace, design, cell.instance.model, declaration));
  const { status, freshness, targets } = origin?.resolution ?? {};
  return status === 'found' && freshness !== 'stale' && targets?.[0]
    ? enumNamesOf(workspace, targets[0], cell.steps)
    : undefined;
}

function keptNamesOf(workspace: Workspace, design: Design, cell: Cell): Promise<EnumNames> {
  const kept = keptNames(design);
  if (kept.epoch !== workspace.epoch) kept.byName.clear();
  kept.epoch = workspace.epoch;
  const fields = cell.steps.filter((step) => typeof step === 'string');
  return getOrCreate(kept.byName, [cell.instance.model.name, cell.name, ...fields].join(' '), () =>
    enumNamesFor(workspace, design, cell),
  );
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
    enumNames: type.kind === 'UInt' ? await keptNamesOf(workspace, design, cell) : undefined,
  });
}
