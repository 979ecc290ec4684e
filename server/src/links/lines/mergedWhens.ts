import type { Site } from '../../hdl/site';
import type { NetTerm } from '../../hdl/verilog/expressions';
import type { Write } from '../../hdl/verilog/netlist';
import { bestBy } from '../../support/collections';
import { mayBe } from '../logic/mayBe';
import type { Answer } from './answer';
import type { Found } from './expressionSearch';
import type { RuleContext } from './ruleContext';

const MOST_TESTS = 16;
/** A condition that more `when`s share, such as `io.valid`, tells none of them. */
const MOST_ALIKE = 4;

/**
 * A temporary that the compiler made of `when`s, and that is written nowhere. `c ? a : b`, `c | b`
 * and `c & a` are of `when(c)`, unless the search has found the connect of `a` straight under it.
 */
export function linkMergedWhens(
  { wiring, guards, comparison }: RuleContext,
  write: Write,
  found: readonly Found[],
): Answer | undefined {
  const { value } = write;
  const { logic } = wiring;
  if (value.kind !== 'operation' || found.some(({ isWritten }) => isWritten)) return undefined;
  const joined = joinedIn(value);
  const [first, second] = value.operands;
  const isMadeUp = (term: NetTerm): boolean =>
    term.kind === 'net' && wiring.verilog.isTemporary(term.name);
  const isTest = (term: NetTerm): boolean => guards.testing(logic.ofTerm(term)).length > 0;
  const isMerging = value.operator === 'mux' || (joined.length === 2 && isMadeUp(second));
  const areAllTests =
    joined.every(isTest) ||
    (value.operator === 'or' && joined.length > 2 && joined.every(isMadeUp));
  const tests = areAllTests && joined.length > 0 ? joined : isMerging ? [first] : [];
  if (tests.length === 0) return undefined;
  const names = wiring.commentsOn([write]);
  const aroundNamed = new Set(
    comparison
      .commented(write)
      .flatMap((one) =>
        one.kind === 'connect' ? one.connect.branches.map(({ guard }) => guard.site) : [],
      ),
  );
  const isNear = (site: Site): boolean =>
    found.some((one) => one.site === site || one.guards?.includes(site));
  const whensOfEach = tests
    .map((test) => guards.testing(logic.ofTerm(test)).map(({ site }) => site))
    .map((sites) =>
      bestBy(
        [...new Set(sites)],
        (site) => 2 * Number(names(site) || aroundNamed.has(site)) + Number(isNear(site)),
      ),
    )
    .filter(({ length }) => length > 0 && length <= MOST_ALIKE);
  const whens = whensOfEach.flat();
  if (whens.length === 0) return undefined;

  const values = [
    ...value.operands.map((operand) => logic.ofTerm(operand)),
    ...(value.operator === 'mux' ? [] : [logic.constant(value.operator === 'or' ? 1n : 0n)]),
  ].slice(Number(value.operator === 'mux'));
  const isCommented = wiring.verilog.comments.hasUsersOn(write);
  const isStraightUnder = ({ site, role, guards: around = [], value: own }: Found): boolean =>
    role === 'statement' &&
    whens.includes(around[around.length - 1]) &&
    (isCommented ? names(site) : values.some((id) => own !== undefined && mayBe(logic, own, id)));
  const isAnyOf = value.operator === 'or' && whensOfEach.length > 1;
  if (!isAnyOf && found.length > 0 && found.every(isStraightUnder)) return undefined;
  const reached = isAnyOf ? [] : whens.filter((site) => found.some((one) => one.site === site));
  if (reached.length > 0) return { best: reached, role: 'condition' };
  // A `when` within another is the last that the compiler joins to it.
  const best = value.operator === 'and' ? whens.toReversed() : whens;
  return { best, role: 'condition' };
}

/** The operands of a chain of `&`, or of `|`. */
function joinedIn(term: NetTerm & { kind: 'operation' }): NetTerm[] {
  if (term.operator !== 'and' && term.operator !== 'or') return [];
  const joined: NetTerm[] = [];
  let left: NetTerm = term;
  while (left.kind === 'operation' && left.operator === term.operator) {
    if (joined.unshift(...left.operands.slice(1)) > MOST_TESTS) return [];
    [left] = left.operands;
  }
  return [left, ...joined];
}
