import type { Site } from '../../hdl/design';
import { isTemporary } from '../../hdl/generators';
import type { LineRange } from '../../hdl/lines';
import { leavesOf } from '../../hdl/terms';
import type { NetTerm } from '../../hdl/verilog/expressions';
import { armsAround, type Arm, type Pin, type Write } from '../../hdl/verilog/netlist';
import { getOrCreate } from '../../support/collections';
import { Assumptions } from '../logic/assumptions';
import { not, type Id } from '../logic/logic';
import type { Owner } from '../names/owners';
import type { Driver, Reading, Wiring } from '../names/wiring';
import { relatedAs, type Answer } from './answer';
import { chooseDrivers, type Choice } from './chooseDrivers';

const MOST_TEMPORARIES = 12;
const MOST_FOLDED = 24;
const RESET_NAME = /reset|rst/i;

/** Which connects a line that drives a signal stands for. */
export class Driving {
  private readonly drivers = new Map<string | Pin, Driver[]>();
  private readonly choices = new Map<Write | Pin, Choice>();
  private readonly known = new Map<Arm | undefined, Assumptions>();

  constructor(private readonly wiring: Wiring) {}

  ownersOf(sink: Write | Pin): Owner[] {
    const { owners } = this.wiring;
    return sink.kind === 'pin' ? owners.ofPin(sink) : owners.ofName(sink.target);
  }

  /** All connects to the line's signal, whichever branch they are in. */
  driversOf(sink: Write | Pin): Driver[] {
    return getOrCreate(this.drivers, sink.kind === 'pin' ? sink : sink.target, () =>
      this.wiring.driversOf(this.ownersOf(sink)),
    );
  }

  choose(sink: Write | Pin, drivers?: readonly Driver[]): Choice {
    const { logic, commentsOn } = this.wiring;
    const choose = (among: readonly Driver[]): Choice => {
      if (among.length === 0) return { drivers: [], isContradicted: false };
      const arms =
        sink.kind === 'write' ? armsAround(sink).filter((arm) => !this.isReset(arm)) : [];
      const guarding = arms.flatMap(({ decision }) =>
        this.withTemporaries(decision, decision.condition),
      );
      return chooseDrivers(logic, among, {
        value: sink.value ? logic.ofTerm(sink.value) : logic.unknown(),
        known: this.knownIn(sink.kind === 'write' ? sink.arm : undefined),
        guards: arms.map((arm) => this.conditionOf(arm)),
        isWhole:
          arms.length === 0 &&
          (sink.kind === 'pin' || this.wiring.netlist.writesTo(sink.target).length < 3),
        names: commentsOn(this.withTemporaries(sink, sink.value)),
        guardsName: commentsOn(guarding),
      });
    };
    return drivers
      ? choose(drivers)
      : getOrCreate(this.choices, sink, () => choose(this.driversOf(sink)));
  }

  answer(sink: Write | Pin, { drivers, isContradicted } = this.choose(sink)): Answer | undefined {
    if (drivers.length === 0) return undefined;
    const known = this.knownIn(sink.kind === 'write' ? sink.arm : undefined);
    // A `when` that became an `if` has a line of its own.
    const conditions = drivers
      .flatMap((driver) => driver.conditions)
      .filter(
        ({ id, branch }) =>
          known.truthOf(id) === undefined || (branch !== undefined && !branch.guard.condition),
      );
    const values = drivers.flatMap(({ value }) => value ?? []);
    return {
      best: drivers.map(({ connect }) => connect.site),
      role: 'statement',
      isContradicted,
      related: [
        ...relatedAs(
          'condition',
          conditions.flatMap(({ branch }) => (branch?.guard.site ? [branch.guard.site] : [])),
        ),
        ...relatedAs(
          'folded',
          drivers.flatMap(({ connect }) => connect.callers),
        ),
        ...relatedAs('folded', foldedInto([...values, ...conditions])),
      ],
    };
  }

  knownIn(arm?: Arm): Assumptions {
    const unknown: Arm[] = [];
    for (let next = arm; next && !this.known.has(next); next = next.decision.arm)
      unknown.push(next);
    const { logic } = this.wiring;
    const outermost = getOrCreate(this.known, undefined, () => new Assumptions(logic));
    for (const next of unknown.reverse())
      this.known.set(
        next,
        (this.known.get(next.decision.arm) ?? outermost).with([this.conditionOf(next)]),
      );
    return this.known.get(arm) ?? outermost;
  }

  conditionOf({ decision, isTaken }: Arm): Id {
    const id = this.wiring.logic.ofTerm(decision.condition);
    return isTaken ? id : not(id);
  }

  /** A register's reset value is its first write, straight under the block's outermost `if`. */
  isResetValue(write: Write): boolean {
    const { arm } = write;
    if (
      !arm?.isTaken ||
      arm.decision.arm ||
      this.wiring.netlist.nets.get(write.target)?.role === 'wire' ||
      this.wiring.netlist.writesTo(write.target)[0] !== write
    )
      return false;
    const registers = this.ownersOf(write).filter(({ part }) => part.kind === 'register');
    const isNamed = leavesOf(arm.decision.condition).some(({ name }) => RESET_NAME.test(name));
    if (registers.length === 0) return isNamed;
    if (!registers.some(({ part }) => part.hasReset)) return false;
    // A reset that is never asserted leaves no `if`, and the first is then a `when`.
    const [{ logic }, condition] = [this.wiring, this.conditionOf(arm)];
    const isWhen = ({ conditions }: Driver): boolean =>
      conditions.some(({ id }) => logic.likeness(id, condition) > 0);
    return (
      isNamed ||
      (logic.isConstant(logic.ofTerm(write.value)) && !this.driversOf(write).some(isWhen))
    );
  }

  isReset({ decision }: Arm): boolean {
    const [first] = decision.arm ? [] : this.wiring.netlist.guardedBy(decision, true);
    return first?.kind === 'write' && this.isResetValue(first);
  }

  /** Some lines, and those of the temporaries that their expression is made of. */
  withTemporaries(lines: LineRange, term?: NetTerm): LineRange[] {
    const ranges = [lines];
    const names = new Set(term && leavesOf(term).map(({ name }) => name));
    for (const name of names) {
      const definition = isTemporary(name) ? this.wiring.netlist.definitionOf(name) : undefined;
      if (!definition) continue;
      if (ranges.push(definition) > MOST_TEMPORARIES) break;
      for (const leaf of leavesOf(definition.value)) names.add(leaf.name);
    }
    return ranges;
  }
}

/** The nearest first. */
export function foldedInto(readings: readonly Reading[]): Site[] {
  const sites = new Set<Site>();
  const seen = new Set(readings);
  for (const reading of seen) {
    for (const site of reading.sites) sites.add(site);
    if (sites.size >= MOST_FOLDED || seen.size > 20 * MOST_FOLDED) break;
    for (const inner of reading.inner) seen.add(inner);
  }
  return [...sites];
}
