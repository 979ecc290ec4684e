import { isGround } from '../../hdl/firrtl/operationTypes';
import type { Expression, FirrtlStatement } from '../../hdl/firrtl/tree';
import { uniqueBy } from '../../support/collections';
import { leavesIn, spellingOf, type Steps } from '../../values/circuit';
import { sinkOf, winnerOf, type Decision, type Winner } from '../../values/drivers';
import type { Evaluation } from '../../values/evaluation';
import { cellOf, declarationOf, typeOfCell, type Cell, type Instance } from '../../values/instance';
import type { MemoryPort } from '../../values/memories';
import { lastWriteOf } from '../../values/memoryWrites';
import { fitted, isKnown, type Unknown } from '../../values/operations';
import { namedIn } from '../../values/reads';
import { variableBehind, type Load } from '../../values/registers';
import type { Origin } from '../origin';
import { cellNamed } from './cellNamed';
import { originOfStatement, showCell } from './cells';
import type { Recording } from './recording';
import type { Shown } from './shown';

export interface Why {
  readonly asked: Shown;
  /** For a register or a memory's word, the clock edge at which it took the value. */
  readonly time: number;
  /** The time of `inputs`. */
  readonly before: number;
  /** The instance that the statement is in. */
  readonly instance: string;
  readonly origin?: Origin;
  readonly conditions: readonly { holds: boolean; origin?: Origin; inputs: readonly Shown[] }[];
  readonly inputs: readonly Shown[];
  /** Why there is no statement, or why it is no connect. */
  readonly remark?: string;
}

interface Cause {
  readonly instance: Instance;
  readonly statement?: FirrtlStatement;
  readonly reads?: readonly Expression[];
  readonly rest?: Steps;
  readonly decisions?: readonly Decision[];
  readonly time?: number;
  readonly before?: number;
  readonly remark?: string;
}

const MOST_EDGES_BACK = 100_000;
const MOST_INPUTS = 64;

/** Or else a sentence on why it cannot be said. */
export async function why(
  recording: Recording,
  printed: string,
  at: number,
): Promise<Why | string> {
  const { workspace } = recording;
  const design = await recording.design();
  if (typeof design === 'string') return design;
  const cell = cellNamed(design, printed);
  if (typeof cell === 'string') return cell;
  const evaluation = design.check.evaluation();
  const disagreement = cell.instance.variableOf(cell) && design.check.of(evaluation, cell, at);
  if (disagreement) return recording.reject(design, disagreement);
  const {
    instance,
    statement,
    reads = [],
    rest,
    decisions = [],
    time = at,
    before = at,
    remark,
  } = causeOf(evaluation, cell, at);
  const inputsOf = async (expressions: readonly Expression[], steps?: Steps): Promise<Shown[]> => {
    const paths = namedIn(evaluation.at(before), instance, expressions, steps).flatMap((path) =>
      leavesIn(typeOfCell(cellOf(instance, path))).map((leaf) => ({
        ...path,
        steps: [...path.steps, ...leaf],
      })),
    );
    const shown: Shown[] = [];
    for (const path of uniqueBy(paths, spellingOf).slice(0, MOST_INPUTS))
      shown.push(
        await showCell(
          workspace,
          design,
          evaluation,
          cellOf(instance, path),
          before,
          spellingOf(path),
        ),
      );
    return shown;
  };
  const conditions: Why['conditions'][number][] = [];
  for (const { when, holds } of decisions)
    conditions.push({
      holds,
      origin: await originOfStatement(workspace, design, instance.model, when),
      inputs: await inputsOf([when.condition ?? []].flat()),
    });
  return {
    asked: await showCell(workspace, design, evaluation, cell, at),
    time,
    before,
    instance: instance.path,
    origin: statement && (await originOfStatement(workspace, design, instance.model, statement)),
    conditions,
    inputs: await inputsOf(reads, rest),
    remark,
  };
}

function ofWinner({ instance, connect, value, rest, decisions }: Winner): Cause {
  const remark = value ? undefined : 'It is DontCare, so the compiler may give it any value.';
  return { instance, statement: connect, reads: value && [value], rest, decisions, remark };
}

function undecided({ instance }: Cell, reason: string): Cause {
  return { instance, remark: `No statement can be named: ${reason}.` };
}

function causeOf(evaluation: Evaluation, cell: Cell, time: number): Cause {
  const { instance, steps: rest } = cell;
  const statement = declarationOf(cell);
  if (statement?.kind === 'node') return { instance, statement, reads: [statement.value], rest };
  if (statement?.kind === 'memory') {
    const write = lastWriteOf(evaluation.wave, evaluation.at, cell, time, MOST_EDGES_BACK);
    return ofLoad(evaluation, cell, time, write);
  }
  if (statement?.kind === 'register')
    return ofLoad(
      evaluation,
      cell,
      time,
      evaluation.lastLoadOf(cell, statement, time, MOST_EDGES_BACK),
    );
  const sink = sinkOf(cell);
  if (!sink)
    return {
      instance,
      statement,
      remark: 'It is an input of the design, which the test bench drives.',
    };
  const winner = winnerOf(evaluation.at(time), sink);
  if (winner) return 'reason' in winner ? undecided(cell, winner.reason) : ofWinner(winner);
  return statement?.kind === 'memoryPort'
    ? ofRead(evaluation, cell, statement, time)
    : { instance, statement, remark: 'No connect drives it; it may come from a black box.' };
}

/** A register or a memory's word, by the clock edge at which it took its value. */
function ofLoad(evaluation: Evaluation, cell: Cell, time: number, load: Load | Unknown): Cause {
  if ('reason' in load) return undecided(cell, load.reason);
  const { instance, steps: rest } = cell;
  const { winner, before } = load;
  const statement = declarationOf(cell);
  const reset = statement?.kind === 'register' ? statement.reset : undefined;
  const cause: Cause = winner
    ? ofWinner(winner)
    : { instance, statement, reads: reset && [reset.signal, reset.value], remark: 'It was reset.' };
  const source = winner ? winner.value : reset?.value;
  const [type, value] = [typeOfCell(cell), evaluation.valueOf(cell, time)];
  const given =
    source &&
    isGround(type) &&
    fitted(evaluation.at(before)(instance, source, winner?.rest ?? rest), type);
  if (typeof given === 'bigint' && isKnown(value) && given !== value)
    return undecided(
      cell,
      `the last connect gives ${given}. The test bench may have changed an input at the very clock edge, or forced the value`,
    );
  return { ...cause, time: load.time, before };
}

/** A memory's port reads a word, which can be asked about in turn. A `SyncReadMem` did so at the last edge. */
function ofRead({ wave }: Evaluation, cell: Cell, port: MemoryPort, time: number): Cause {
  const { instance, steps: rest } = cell;
  const memory = declarationOf({ instance, name: port.memory, steps: [] });
  const word: Expression = { kind: 'reference', name: port.memory, steps: [port.address] };
  const cause = {
    instance,
    statement: port,
    reads: [word],
    rest,
    remark: 'It is read from a memory.',
  };
  if (memory?.kind !== 'memory' || memory.readLatency === 0) return cause;
  const clock = variableBehind(instance, port.clock);
  const edge = clock && wave.riseUpTo(clock, time);
  return edge === undefined ? { ...cause, reads: [] } : { ...cause, time: edge, before: edge - 1 };
}
