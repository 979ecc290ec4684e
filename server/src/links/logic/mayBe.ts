import { spend } from '../../support/budget';
import { COMMUTATIVE, not, positive, type Id, type Logic } from './logic';

const DEEPEST = 4;

/**
 * Whether an expression of the Scala may be one of the Verilog, in some turn of its loops and for
 * some value of its parameters: `lanes(i) === n.U` may be `lanes_2 == 4'h9`.
 */
export function mayBe(logic: Logic, written: Id, generated: Id, depth = 0): boolean {
  if (written === generated) return true;
  if (depth > DEEPEST) return false;
  spend();
  const [own, other] = [logic.node(written), logic.node(generated)];
  const fits = (one: Id, two: Id): boolean => mayBe(logic, one, two, depth + 1);
  if (own.operator === 'any')
    return own.operands.some((one) => (written & 1 ? not(one) : one) === generated);
  if (own.operator === 'constant') return own.value === undefined && other.operator === 'constant';
  const isAlike =
    (written & 1) === (generated & 1) &&
    own.operator === other.operator &&
    own.operands.length === other.operands.length &&
    own.operands.length > 0;
  if (!isAlike) return false;
  const [first, second] = own.operands;
  return (
    own.operands.every((one, at) => fits(one, other.operands[at])) ||
    (COMMUTATIVE.has(own.operator) &&
      own.operands.length === 2 &&
      fits(first, other.operands[1]) &&
      fits(second, other.operands[0]))
  );
}

/** The same, whatever their signs. */
export function mayComputeSame(logic: Logic, written: Id, generated: Id): boolean {
  return (
    logic.node(written).operator !== 'any' && mayBe(logic, positive(written), positive(generated))
  );
}
