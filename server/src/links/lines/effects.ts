import type { Site } from '../../hdl/design';
import type { Arm } from '../../hdl/verilog/netlist';
import { bestBy, groupBy } from '../../support/collections';
import { positive, type Id } from '../logic/logic';
import type { Wiring } from '../names/wiring';

/** Finds the assertions or `printf`s whose conditions are in the `if`s around a task. */
export class Effects {
  /** Each with its conditions, by the first of them. */
  private byCondition?: Map<Id, { site: Site; order: number; ids: Id[] }[]>;

  constructor(private readonly wiring: Wiring) {}

  behind(arms: readonly Arm[]): Site[] {
    const { logic } = this.wiring;
    const byCondition = (this.byCondition ??= this.index());
    const around = new Set(
      arms.flatMap(({ decision }) => [...logic.cone(logic.ofTerm(decision.condition)).ids]),
    );
    const fitting = [...around]
      .flatMap((id) => byCondition.get(id) ?? [])
      .filter(({ ids }) => ids.every((id) => around.has(id)));
    return bestBy(fitting, ({ ids }) => ids.length)
      .sort((a, b) => a.order - b.order)
      .map(({ site }) => site);
  }

  private index(): NonNullable<Effects['byCondition']> {
    const { wiring } = this;
    const effects = wiring.design.effects.map(({ site, operands, branches }, order) => {
      const terms = [
        ...operands.slice(0, 1),
        ...branches.flatMap(({ guard }) => guard.condition ?? []),
      ];
      const ids = terms
        .map((term) => wiring.read(term).id)
        .filter((id) => !wiring.logic.isConstant(id));
      return { site, order, ids: ids.map(positive) };
    });
    return groupBy(
      effects.filter(({ ids }) => ids.length > 0),
      ({ ids }) => ids[0],
    );
  }
}
