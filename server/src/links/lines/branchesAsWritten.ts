import type { Guard } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import type { Arm, Decision } from '../../hdl/verilog/netlist';
import { bestBy, getOrCreate, groupBy } from '../../support/collections';
import type { Id } from '../logic/logic';
import { firstGuardedBy } from '../names/lineSubject';
import type { Condition, Driver } from '../names/reading';
import type { Wiring } from '../names/wiring';
import { relatedAs, type Answer } from './answer';
import { levelsOf } from './chooseAsWritten';
import { foldedInto, type Driving } from './driving';
import type { GuardIndex } from './guardIndex';

/** The `when`s and `switch`es of a generator that keeps each as an `if` or a `case` of its own. */
export class BranchesAsWritten {
  private processes?: Map<Decision, readonly Decision[]>;
  private bySwitch?: Map<Site | undefined, Guard[]>;
  private casesById?: Map<Id, Guard[]>;
  private readonly switches = new Map<readonly Decision[], Site | undefined>();
  private readonly labelled = new Map<readonly Decision[], Map<Decision, Site>>();

  constructor(
    private readonly wiring: Wiring,
    private readonly driving: Driving,
    private readonly guards: GuardIndex,
  ) {}

  decision(decision: Decision): Answer | undefined {
    const found = this.alignedWith(decision, [true, false]);
    if (found.length > 0)
      return answerOf(found.map(([driver, level]) => [driver, levelsOf(driver)[level]]));
    const labels = this.labelsBeside(decision);
    const site =
      labels && getOrCreate(this.labelled, labels, () => this.casesOf(labels)).get(decision);
    return site ? { best: [site], role: 'condition' } : undefined;
  }

  /** The `when`s that have an `if`'s condition. For an `if` whose writes show nothing. */
  byCondition({ condition }: Decision): Answer | undefined {
    const best = this.guards
      .testing(this.wiring.logic.ofTerm(condition))
      .flatMap(({ site, switchSite }) => (switchSite ? [] : site));
    return best.length > 0 ? { best, role: 'condition' } : undefined;
  }

  /** The `elsewhen` or the `otherwise` behind an `else`. */
  arm({ decision }: Arm): Answer | undefined {
    const next = this.alignedWith(decision, [false]).map(([driver, level]): [Driver, Condition] => {
      const own = levelsOf(driver)[level];
      const isSkipped = own.branch?.isTaken === false;
      return [driver, (isSkipped && driver.conditions[driver.conditions.indexOf(own) + 1]) || own];
    });
    return next.length > 0 ? answerOf(next) : undefined;
  }

  switchOf(labels: readonly Decision[]): Site | undefined {
    return getOrCreate(this.switches, labels, () => {
      for (const label of labels) {
        const [[driver, level] = []] = this.alignedWith(label, [true]);
        if (driver) return levelsOf(driver)[level ?? 0].branch?.guard.switchSite;
      }
      // The library has written under the user's cases, as it does in a state machine.
      const { logic } = this.wiring;
      this.casesById ??= groupBy(this.cases(), (guard) => this.guards.idOf(guard));
      const guards = labels.flatMap(
        ({ condition }) => this.casesById?.get(logic.ofTerm(condition)) ?? [],
      );
      const [best, rival] = bestBy(
        [...groupBy(guards, ({ switchSite }) => switchSite)],
        ([, own]) => own.length,
      );
      return rival ? undefined : best?.[0];
    });
  }

  /** The connects of the first line under an `if` that has any, each with the number of its condition for that `if`. */
  private alignedWith(decision: Decision, sides: readonly boolean[]): [Driver, number][] {
    const { driving, wiring } = this;
    for (const write of sides.flatMap((side) => firstGuardedBy(wiring.verilog, decision, side))) {
      if (write.kind !== 'write' || driving.isResetValue(write)) continue;
      if (wiring.verilog.isTemporary(write.target) && !wiring.netlist.pinOf(write.target)) continue;
      const { drivers, isAligned } = driving.choose(write);
      const arms = driving.whensAround(write);
      const inner = arms.length - arms.findIndex((arm) => arm.decision === decision);
      const found = drivers.map((driver): [Driver, number] => [
        driver,
        levelsOf(driver).length - inner,
      ]);
      if (isAligned && inner <= arms.length && found.every(([, level]) => level >= 0)) return found;
    }
    return [];
  }

  /** Every `case` has all the labels of its `switch`, also those under which it writes nothing. */
  private casesOf(labels: readonly Decision[]): Map<Decision, Site> {
    const { logic } = this.wiring;
    const switchSite = this.switchOf(labels);
    const sites = new Map<Decision, Site>();
    if (!switchSite) return sites;
    this.bySwitch ??= groupBy(this.wiring.design.guards, (guard) => guard.switchSite);
    const guards = this.bySwitch.get(switchSite) ?? [];
    const cases = guards.filter(({ condition }) => condition);
    const byId = new Map(cases.map((guard) => [this.guards.idOf(guard), guard]));
    const ids = new Set(labels.map(({ condition }) => logic.ofTerm(condition)));
    const left = cases.filter((guard) => !ids.has(this.guards.idOf(guard)));
    const fallback = guards.find(({ condition }) => !condition);
    const open = labels.filter(
      ({ condition, isDefault }) => !isDefault && !byId.has(logic.ofTerm(condition)),
    );
    const inOrder = new Map(open.map((label, at) => [label, left[at]]));
    // Where the cases cover all values, the last is written as `default`.
    const isLastDefault = !fallback && left.length === open.length + 1;
    const isOneForOne = left.length === open.length || isLastDefault;
    for (const label of labels) {
      const guard = label.isDefault
        ? (fallback ??
          (isLastDefault || (left.length === 1 && open.length > 1) ? left.at(-1) : undefined))
        : (byId.get(logic.ofTerm(label.condition)) ??
          (isOneForOne ? inOrder.get(label) : left.length === 1 ? left[0] : undefined));
      sites.set(label, guard?.site ?? switchSite);
    }
    return sites;
  }

  labelsBeside(label: Decision): readonly Decision[] | undefined {
    this.processes ??= new Map(
      this.wiring.netlist.items.flatMap((item) => {
        const labels = (item.kind === 'process' && item.cases) || [];
        return labels.map((one) => [one, labels] as const);
      }),
    );
    return this.processes.get(label);
  }

  private cases(): Guard[] {
    return this.wiring.design.guards.filter(({ switchSite, condition }) => switchSite && condition);
  }
}

/** An index that is chosen at run time becomes an `if` too, which is its connect's. */
function answerOf(found: readonly (readonly [Driver, Condition])[]): Answer {
  const conditions = found.map(([, condition]) => condition);
  return {
    best: found.map(([{ connect }, { branch }]) => branch?.guard.site ?? connect.site),
    role: conditions[0].branch ? 'condition' : 'statement',
    related: relatedAs('folded', foldedInto(conditions)),
  };
}
