import type { Site } from '../../hdl/site';
import { CLEAR_LEAD } from './clues';
import type { Arm, Decision, Write } from '../../hdl/verilog/netlist';
import { bestBy } from '../../support/collections';
import { positive } from '../logic/logic';
import type { Condition, Driver } from '../names/reading';
import type { Wiring } from '../names/wiring';
import { relatedAs, type Answer } from './answer';
import { foldedInto, type Driving } from './driving';

/** How surely a `when` is the one behind an `if`. */
enum Fit {
  None,
  /** They read some of the same signals. */
  Alike,
  /** The `if` settles it, or its comment names it. */
  Settled,
  Equal,
}

/** The `when`, `elsewhen` or `is` behind an `if`, found through the writes that it guards. */
export function linkDecision(
  wiring: Wiring,
  driving: Driving,
  decision: Decision,
  writes: readonly Write[],
): Answer | undefined {
  const { logic } = wiring;
  const condition = logic.ofTerm(decision.condition);
  const outside = driving.knownIn(decision.arm);
  const sides = [true, false].map((isTaken) => outside.with([isTaken ? condition : condition ^ 1]));
  const names = wiring.commentsOn(driving.withTemporaries(decision, decision.condition));
  const openIn = (drivers: readonly Driver[]): Condition[] =>
    drivers
      .flatMap(({ conditions }) => conditions)
      .filter(({ id, branch }) => branch?.guard.condition && outside.truthOf(id) === undefined);
  const fitOf = ({ id, branch }: Condition): Fit => {
    if (positive(id) === positive(condition)) return Fit.Equal;
    // An `if (state == 1)` also settles every other case of the `switch`, but only to rule it out.
    const isSettled =
      sides.some((side) => side.truthOf(id) === true) || logic.contains(condition, id);
    if (isSettled || names(branch?.guard.site)) return Fit.Settled;
    return logic.likeness(id, condition) > 0 ? Fit.Alike : Fit.None;
  };

  const chosen = writes.flatMap((write) => driving.choose(write).drivers);
  const isMultiplexer =
    chosen.length > 0 && chosen.every(({ value }) => value && logic.contains(value.id, condition));
  const answerOf = (conditions: readonly Condition[]): Answer => {
    // Of `a & !b`, it is `when (a)` that the statements stand in; and the innermost comes first.
    const best = bestBy(conditions, ({ branch }) => Number(branch?.isTaken)).reverse();
    return {
      best: best.flatMap(siteOf),
      role: 'condition',
      related: [
        ...relatedAs('condition', conditions.flatMap(siteOf)),
        ...relatedAs('folded', foldedInto(conditions)),
      ],
    };
  };
  const own = openIn(chosen);
  // A branch that only keeps the register's value is not among those chosen.
  for (const conditions of [own, openIn(writes.flatMap((write) => driving.driversOf(write)))]) {
    const fitting = bestBy(conditions, fitOf);
    if (fitting.length > 0 && fitOf(fitting[0]) >= Fit.Settled) return answerOf(fitting);
  }
  const alike = own.filter((one) => fitOf(one) === Fit.Alike);
  if (!isMultiplexer && alike.length > 0)
    return answerOf(bestBy(alike, ({ id }) => logic.likeness(id, condition), CLEAR_LEAD));
  const unexplained = own.filter(({ id }) => !logic.cone(id).isWhole);
  if (!isMultiplexer && unexplained.length > 0) return answerOf(unexplained);
  // It is a `Mux`, or an index, within the connect.
  return chosen.length > 0
    ? { best: chosen.map(({ connect }) => connect.site), role: 'statement' }
    : undefined;
}

function siteOf({ branch }: Condition): Site[] {
  return branch ? [branch.guard.site] : [];
}

/** The `otherwise` behind an `else`, if all that it guards stands in one. */
export function linkOtherwise(
  driving: Driving,
  arm: Arm,
  writes: readonly Write[],
): Answer | undefined {
  const [inside, outside] = [driving.knownIn(arm), driving.knownIn(arm.decision.arm)];
  const sites = writes
    .flatMap((write) => driving.choose(write).drivers)
    .flatMap(({ conditions }) =>
      conditions.filter(({ branch }, at) => {
        const skipped = conditions[at - 1]?.id;
        return (
          branch && !branch.guard.condition && inside.truthOf(skipped) && !outside.truthOf(skipped)
        );
      }),
    )
    .flatMap(siteOf);
  return sites.length > 0 ? { best: sites, role: 'condition' } : undefined;
}
