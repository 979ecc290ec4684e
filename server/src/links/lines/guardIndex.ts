import type { Guard } from '../../hdl/design';
import { getOrCreate } from '../../support/collections';
import { positive, type Id } from '../logic/logic';
import type { Wiring } from '../names/wiring';

/** A design's `when`s and cases, by their conditions. */
export class GuardIndex {
  private byCondition?: Map<Id, Guard[]>;

  constructor(private readonly wiring: Wiring) {}

  idOf(guard: Guard): Id {
    return this.wiring.conditionsOf([{ guard, isTaken: true }])[0].id;
  }

  /** Those that test this condition or its opposite. */
  testing(condition: Id): readonly Guard[] {
    this.byCondition ??= this.index();
    return this.byCondition.get(positive(condition)) ?? [];
  }

  private index(): Map<Id, Guard[]> {
    const { logic, design } = this.wiring;
    const index = new Map<Id, Guard[]>();
    for (const guard of design.guards.filter(({ condition }) => condition)) {
      const id = this.idOf(guard);
      const { operator, operands } = logic.node(id);
      for (const one of operator === 'any' ? operands : [id])
        getOrCreate(index, positive(one), (): Guard[] => []).push(guard);
    }
    return index;
  }
}
