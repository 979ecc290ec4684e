import type { Site } from '../../hdl/site';
import { Scope, type Unit } from '../../scala/running/scope';
import { plainStatementsIn, type PlainStatement } from '../../scala/syntax/plainStatements';
import { getOrCreate } from '../../support/collections';
import { Intervals } from '../../support/intervals';
import type { ScalaProgram } from './scalaProgram';

/** A plain statement, with its place in its file. */
export interface PlacedStatement {
  readonly statement: PlainStatement;
  readonly site: Site;
  readonly unit: Unit;
}

export function placed(unit: Unit, statement: PlainStatement): PlacedStatement {
  return { statement, unit, site: new Scope(unit).siteOf(statement) };
}

interface UnitIndex {
  readonly byPlace: Intervals<PlainStatement>;
  readonly connectsUnder: Map<PlainStatement | undefined, PlainStatement[]>;
}

const indexes = new WeakMap<Unit['statements'], UnitIndex>();

function unitIndexOf({ statements }: Unit): UnitIndex {
  return getOrCreate(indexes, statements, () => {
    const all = plainStatementsIn(statements);
    const connectsUnder = new Map<PlainStatement | undefined, PlainStatement[]>();
    for (const one of all) {
      for (let { when } = one; when && one.kind === 'connect'; when = when.when)
        getOrCreate(connectsUnder, when, (): PlainStatement[] => []).push(one);
    }
    return { byPlace: new Intervals(all.map((one) => [one, one])), connectsUnder };
  });
}

/** The innermost statements around a site; several for `val a, b = …`. It needs the syntax, and no run. */
export async function statementsAround(
  program: ScalaProgram,
  site: Site,
): Promise<PlacedStatement[]> {
  const unit = await program.unitAt(site);
  return unit
    ? unitIndexOf(unit)
        .byPlace.innermost(site.at - unit.offset)
        .map((one) => placed(unit, one))
    : [];
}

/** The connects in the body of a `when`, at any depth. */
export function connectsUnder({ unit, statement }: PlacedStatement): readonly PlainStatement[] {
  return unitIndexOf(unit).connectsUnder.get(statement) ?? [];
}
