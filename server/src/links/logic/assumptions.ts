import { not, type Id, type Logic } from './logic';

const DEEPEST = 12;

/** What holds where some conditions do. What does not plainly follow from them stays open. */
export class Assumptions {
  /** The conditions cannot all hold. */
  isImpossible = false;
  private readonly truths = new Set<Id>();
  private readonly values = new Map<Id, bigint>();

  constructor(
    private readonly logic: Logic,
    conditions: readonly Id[] = [],
    private readonly outer?: Assumptions,
  ) {
    for (const condition of conditions) this.assume(condition, 0);
    if (conditions.length === 0) return;
    // Of `!(a & b)`, `a` and `b`, none is false until the others are known.
    for (const id of this.denials()) {
      const [a, b] = logic.node(id).operands;
      if (this.truthOf(a) && this.truthOf(b)) this.isImpossible = true;
    }
  }

  with(conditions: readonly Id[]): Assumptions {
    return conditions.length === 0 ? this : new Assumptions(this.logic, conditions, this);
  }

  truthOf(id: Id, depth = 0): boolean | undefined {
    if (this.has(id)) return true;
    if (this.has(not(id))) return false;
    const truth = depth < DEEPEST ? this.derive(id, depth + 1) : undefined;
    return truth === undefined ? undefined : truth !== Boolean(id & 1);
  }

  private derive(id: Id, depth: number): boolean | undefined {
    const { operator, operands, value } = this.logic.node(id);
    if (value !== undefined) return value !== 0n;
    if (operator === 'and') {
      const truths = operands.map((operand) => this.truthOf(operand, depth));
      return truths.includes(false) ? false : truths.every(Boolean) || undefined;
    }
    const [subject, compared] = this.comparisonIn(id) ?? [];
    if (subject === undefined) return undefined;
    const known = this.has(not(subject)) ? 0n : this.valueOf(subject);
    return known === undefined ? undefined : known === compared;
  }

  private assume(id: Id, depth: number): void {
    const known = this.truthOf(id);
    this.isImpossible ||= known === false;
    if (this.has(id) || depth > DEEPEST) return;
    this.truths.add(id);
    const { operator, operands } = this.logic.node(id);
    if (operator === 'and' && id & 1) {
      const open = operands.filter((operand) => !this.truthOf(operand));
      if (open.length === 1) this.assume(not(open[0]), depth + 1);
    } else if (operator === 'and') {
      for (const operand of operands) this.assume(operand, depth + 1);
    }
    const comparison = id & 1 ? undefined : this.comparisonIn(id);
    if (!comparison) return;
    this.values.set(...comparison);
    this.truths.add(comparison[0]);
  }

  /** `subject == value`, where the value is not 0. */
  private comparisonIn(id: Id): [subject: Id, value: bigint] | undefined {
    const { operator, operands } = this.logic.node(id);
    if (operator !== '==') return undefined;
    const [left, right] = operands.map((operand) => this.logic.valueOf(operand));
    if (right !== undefined) return [operands[0], right];
    return left === undefined ? undefined : [operands[1], left];
  }

  private has(id: Id): boolean {
    return this.truths.has(id) || this.outer?.has(id) === true;
  }

  private valueOf(id: Id): bigint | undefined {
    return this.values.get(id) ?? this.outer?.valueOf(id);
  }

  private denials(): Id[] {
    const own = [...this.truths].filter((id) => id & 1 && this.logic.node(id).operator === 'and');
    return this.outer ? own.concat(this.outer.denials()) : own;
  }
}
