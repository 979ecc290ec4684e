import type { Arm, Decision, Write } from '../../hdl/verilog/netlist';
import { positive } from '../logic/logic';
import { firstGuardedBy } from '../names/lineSubject';
import type { Condition } from '../names/reading';
import { merged, relatedAs, type Answer } from './answer';
import { linkDecision, linkOtherwise } from './decisions';
import { shadowedBy } from './declarations';
import { answerOfFound } from './expressionSearch';
import type { RuleContext } from './ruleContext';

const COMPARES = /^(?:[=!<>]=|[<>]|not)$/;

/** The head of a `case`. */
export function linkCase(rules: RuleContext, labels: readonly Decision[] = []): Answer | undefined {
  const [first] = labels;
  const site = first && !isShadowed(rules, first) ? rules.asWritten?.switchOf(labels) : undefined;
  return site ? { best: [site], role: 'condition' } : first && rules.answer(first);
}

/** An `if`, or a label of a `case`. */
export function linkIf(rules: RuleContext, decision: Decision): Answer | undefined {
  const { wiring, driving, asWritten } = rules;
  const isSpelling = isShadowed(rules, decision);
  const written = isSpelling ? undefined : asWritten?.decision(decision);
  if (written) return written;
  const taken = firstGuardedBy(wiring.verilog, decision, true);
  const items = taken.length > 0 ? taken : firstGuardedBy(wiring.verilog, decision, false);
  if (items.length === 0) return linkEmptyLabel(rules, decision);
  const writes = items.filter((item) => item.kind === 'write');
  const [first] = writes;
  if (!first) return merged(items.map((task) => rules.answer(task)));
  const isReset =
    first.timing === 'start' || (first.arm?.decision === decision && driving.isResetValue(first));
  const isStore = wiring.netlist.nets.get(first.target)?.role === 'memory';
  if (isReset || isStore || isSpelling) return merged(writes.map((write) => rules.answer(write)));

  const found = linkDecision(
    wiring,
    driving,
    decision,
    writes.filter((write) => isConnects(rules, write)),
  );
  return found?.role === 'condition' ? found : linkSelection(rules, decision, writes, found);
}

/** An `if` that is none of the `when`s around its connects: it is in a wire that they read, or in a `Mux` or an index. */
function linkSelection(
  rules: RuleContext,
  decision: Decision,
  writes: readonly Write[],
  connects?: Answer,
): Answer | undefined {
  const { wiring, comparison, driving, fragments, asWritten } = rules;
  const condition = wiring.logic.ofTerm(decision.condition);
  const isIndex = ({ id, branch }: Condition): boolean =>
    !branch && wiring.logic.likeness(id, condition) > 0;
  const conditions = connects
    ? driving.choose(writes[0]).drivers.flatMap((driver) => driver.conditions)
    : [];
  const indexes = conditions.filter(isIndex);
  if (indexes.some(({ id }) => positive(id) === positive(condition))) return connects;
  const tests = fragments.ofCondition(decision, writes[0]);
  if (tests.length === 1 || (tests.length > 0 && (connects?.best.length ?? 0) < 2))
    return answerOfFound(tests);
  if (indexes.length > 0) return connects;
  const isNameless = writes.every(({ target }) => wiring.verilog.isTemporary(target));
  const alike = isNameless ? asWritten?.byCondition(decision) : undefined;
  if (alike) return alike;
  // A `Mux` may stand in a `val` that the connect only names.
  const driven = merged(writes.map((write) => rules.answer(write)));
  const folded = new Set(driven?.related?.map(({ site }) => site));
  const selecting = comparison
    .commented(decision)
    .filter(({ kind, site }) => kind === 'part' && folded.has(site))
    // A `val` that only computes the condition chooses nothing.
    .filter(({ term }) => term?.kind !== 'operation' || !COMPARES.test(term.operator));
  if (selecting.length === 0) return connects ?? driven;
  return {
    best: selecting.map(({ site }) => site),
    role: 'statement',
    related: relatedAs('folded', driven?.best ?? []),
  };
}

/** Where `when`s are kept as they are, a write that fits no connect well is a library's. */
function isConnects(rules: RuleContext, write: Write): boolean {
  if (rules.wiring.verilog.isTemporary(write.target)) return false;
  if (!rules.asWritten) return true;
  const { doubt, isByDefault } = rules.driving.choose(write);
  return rules.answer(write)?.role === 'statement' && !doubt && !isByDefault;
}

/** It guards only the spelling of an enum's value. */
function isShadowed({ wiring }: RuleContext, decision: Decision): boolean {
  const [first] = firstGuardedBy(wiring.verilog, decision, true);
  return first?.kind === 'write' && shadowedBy(wiring, first.target) !== undefined;
}

/** A label with nothing under it is of the statement that made the others. */
function linkEmptyLabel(rules: RuleContext, label: Decision): Answer | undefined {
  const sibling = rules.asWritten
    ?.labelsBeside(label)
    ?.find(({ firstItem, elseItem }) => firstItem < elseItem);
  return sibling && sibling !== label ? rules.answerOfNeighbour(sibling) : undefined;
}

export function linkElse(rules: RuleContext, arm: Arm): Answer | undefined {
  const { wiring, driving, fragments, asWritten } = rules;
  if (driving.isReset(arm)) return rules.answer(arm.decision);
  const writes = firstGuardedBy(wiring.verilog, arm.decision, false).filter(
    (item) => item.kind === 'write',
  );
  return (
    asWritten?.arm(arm) ??
    linkOtherwise(driving, arm, writes) ??
    answerOfFound(writes.length > 0 ? fragments.ofOtherwise(arm, writes[0]) : []) ??
    rules.answer(arm.decision)
  );
}
