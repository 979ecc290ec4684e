import { alternativesOf, withBranch, type Part } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { type Choice, type Level } from './clues';
import { isResetName } from '../../hdl/generators';
import type { LineRange } from '../../hdl/lines';
import { leavesOf } from '../../hdl/terms';
import type { NetTerm } from '../../hdl/verilog/expressions';
import type { Arm, Pin, Write } from '../../hdl/verilog/netlist';
import { wordsOf } from '../../scala/syntax/plainStatements';
import { getOrCreate } from '../../support/collections';
import { fileNameOf } from '../../support/paths';
import { Assumptions } from '../logic/assumptions';
import { not, type Id } from '../logic/logic';
import type { Owner } from '../names/owners';
import type { Driver, Reading } from '../names/reading';
import type { Wiring } from '../names/wiring';
import { relatedAs, type Answer } from './answer';
import { chooseDrivers } from './chooseDrivers';
import { DriverIndex } from './driverIndex';

const MOST_TEMPORARIES = 12;
const MOST_FOLDED = 24;
/** More than a design remembers, so that all of a connect's conditions are settled. */
const REMEMBERED_SKIPS = 48;
const MOST_ARMS = 256;
const MOST_TELLING = 6;
const MOST_ORDERED = 64;

/** Which connects a line that drives a signal stands for. */
export class Driving {
  private readonly drivers = new Map<string | Pin, DriverIndex>();
  private readonly loose = new Map<string | Pin, Driver[]>();
  private readonly ofParts = new Map<Part, Driver[]>();
  private readonly arms = new Map<Arm, readonly Arm[]>();
  private readonly levels = new Map<Arm, Level>();
  private readonly choices = new Map<Write | Pin, Choice>();
  private readonly known = new Map<Arm | undefined, Assumptions>();

  constructor(private readonly wiring: Wiring) {}

  ownersOf(sink: Write | Pin): Owner[] {
    const { owners } = this.wiring;
    return sink.kind === 'pin' ? owners.ofPin(sink) : owners.ofName(sink.target);
  }

  /** Of several `val`s of one name, those whose connects have the values that some lines give the thing. */
  narrowed(owners: Owner[], sinksOf: () => readonly (Write | Pin)[]): Owner[] {
    let left = owners;
    for (const sink of owners.length > 1 ? sinksOf().slice(0, MOST_TELLING) : []) {
      const { drivers, doubt } = this.choose(sink);
      const sides = drivers.flatMap(({ connect, isReversed }) =>
        alternativesOf(isReversed ? connect.value : connect.sink),
      );
      const driven = left.filter((owner) => sides.some(({ part }) => part === owner.part));
      if (!doubt && driven.length > 0) left = driven;
    }
    return left;
  }

  /** The connects to the line's signal, whichever branch they are in. Of very many, those that may be the line's. */
  driversOf(sink: Write | Pin): readonly Driver[] {
    const index = this.indexOf(sink);
    if (index.isSmall || this.isWhole(sink)) return index.all;
    return this.driversNear(sink, this.valueOf(sink), []);
  }

  /** The same, for a part of the line that has this value where some more conditions hold. */
  driversNear(sink: Write | Pin, value: Id, conditions: readonly Id[]): readonly Driver[] {
    const index = this.indexOf(sink);
    if (index.isSmall) return index.all;
    const arms = sink.kind === 'write' ? this.armsAround(sink.arm) : [];
    const around = arms.map((arm) => this.conditionOf(arm));
    return index.near(value, [...around, ...conditions], this.namedFor(sink));
  }

  private indexOf(sink: Write | Pin): DriverIndex {
    const { wiring } = this;
    return getOrCreate(this.drivers, keyOf(sink), () => {
      const selection = sink.kind === 'write' ? sink : {};
      const owners = this.ownersOf(sink).filter(({ isSameKind }) => isSameKind);
      const drivers = wiring.driversOfSelection(this.ownersOf(sink), selection);
      const mayBeRenamed = drivers.length === 0 && wiring.verilog.conventions.hasLoosePorts;
      return new DriverIndex(
        wiring.logic,
        mayBeRenamed ? owners.flatMap((owner) => this.withAllWordsOf(owner)) : drivers,
      );
    });
  }

  /** A Bundle on the way to a field may have given up its name: `pad_write` is `pad.tristate.write`. */
  private withAllWordsOf(owner: Owner): Driver[] {
    const words = wordsOf(owner.rest);
    return (words.length > 0 ? this.driversOfAny(owner) : []).filter(({ connect, isReversed }) =>
      alternativesOf(isReversed ? undefined : connect.sink).some(({ steps }) => {
        const own = steps.flatMap((step) => (typeof step === 'string' ? wordsOf(step) : []));
        return own.at(-1) === words.at(-1) && words.every((word) => own.includes(word));
      }),
    );
  }

  private driversOfAny(owner: Owner): Driver[] {
    const { wiring } = this;
    return getOrCreate(this.ofParts, owner.part, () =>
      wiring.connects.drivingAnyOf(owner).map((touch) => wiring.driver(touch)),
    );
  }

  choose(sink: Write | Pin): Choice {
    const choice = this.weigh(sink);
    const { drivers } = choice;
    if (!choice.isAligned || drivers.length < 2 || sink.kind !== 'write') return choice;
    // Connects that cannot be told apart have their lines in their own order.
    const writes = this.wiring.netlist.writesTo(sink.target);
    const isAlike = (other: Write): boolean =>
      keyOf(other) === keyOf(sink) &&
      !this.isResetValue(other) &&
      this.weigh(other).drivers[0]?.connect === drivers[0].connect;
    const alike = writes.length <= MOST_ORDERED ? writes.filter(isAlike) : [];
    return alike.length === drivers.length
      ? { ...choice, drivers: [drivers[alike.indexOf(sink)]] }
      : choice;
  }

  /** The `if`s around a line that stand for `when`s, outermost first. */
  whensAround(sink: Write | Pin): Arm[] {
    return this.armsAround(sink.kind === 'write' ? sink.arm : undefined).filter(
      (one) => !this.isReset(one),
    );
  }

  private levelOf(arm: Arm): Level {
    const { conventions, comments } = this.wiring.verilog;
    const { condition } = arm.decision;
    const isNegated =
      condition.kind === 'operation' && condition.operator === 'not' && !arm.decision.isDefault;
    const spelt = conventions.lineIn(leavesOf(condition)[0]?.name ?? '');
    const spells = ({ path, start, end }: Site): boolean => {
      const text =
        spelt && fileNameOf(path) === `${spelt.stem}.scala`
          ? comments.originals.at(path)?.text
          : undefined;
      return (
        spelt !== undefined &&
        text !== undefined &&
        text.positionAt(start).line < spelt.line &&
        spelt.line <= text.positionAt(end - 1).line + 1
      );
    };
    return { id: this.conditionOf(arm), isTaken: arm.isTaken !== isNegated, spells };
  }

  private weigh(sink: Write | Pin): Choice {
    return getOrCreate(this.choices, sink, () => {
      const { wiring } = this;
      const drivers = this.driversOf(sink);
      const loose = getOrCreate(this.loose, keyOf(sink), () =>
        wiring.looseDriversOf(this.ownersOf(sink)),
      );
      if (drivers.length + loose.length === 0) return { drivers: this.ofRenamedPin(sink) };
      const arm = sink.kind === 'write' ? sink.arm : undefined;
      const arms = this.whensAround(sink);
      const isAsWritten = wiring.verilog.conventions.keepsStatements;
      let guarding: ((site: Site) => boolean) | undefined;
      return chooseDrivers(wiring.logic, drivers, loose, {
        value: this.valueOf(sink),
        known: this.knownIn(arm),
        levels: arms.map((one) => getOrCreate(this.levels, one, () => this.levelOf(one))),
        isAsWritten,
        isWhole: this.isWhole(sink),
        names: wiring.commentsOn(this.withTemporaries(sink, sink.value)),
        guardsName: (site) =>
          (guarding ??= wiring.commentsOn(
            arms.flatMap(({ decision }) => this.withTemporaries(decision, decision.condition)),
          ))(site),
      });
    });
  }

  /** A pin whose name no connect spells is known by its value, unless that is a constant. */
  private ofRenamedPin(sink: Write | Pin): Driver[] {
    const { wiring } = this;
    const value = this.valueOf(sink);
    const owners = this.ownersOf(sink).filter(
      ({ part, isSameKind }) => isSameKind && part.kind === 'instance',
    );
    if (owners.length === 0 || wiring.logic.isConstant(value)) return [];
    const drivers = this.driversOfAny(owners[0]);
    const mayBe = (id: Id): boolean =>
      id === value ||
      (wiring.logic.node(id).operator === 'any' && wiring.logic.node(id).operands.includes(value));
    return drivers.filter((driver) => driver.value && mayBe(driver.value.id));
  }

  /** The sites that the comments of a line, and of the `if` just around it, point at. */
  private namedFor(sink: Write | Pin): Site[] {
    const { comments } = this.wiring.verilog;
    const decision = sink.kind === 'write' ? sink.arm?.decision : undefined;
    return [sink, ...(decision ? [decision] : [])].flatMap((lines) => comments.sitesOn(lines));
  }

  private valueOf({ value }: Write | Pin): Id {
    return value ? this.wiring.logic.ofTerm(value) : this.wiring.logic.unknown();
  }

  /** It is the signal's only line, but for its reset, and so holds all of its branches. */
  private isWhole(sink: Write | Pin): boolean {
    if (sink.kind === 'pin') return true;
    if (this.wiring.verilog.conventions.keepsStatements) return false;
    const { arm, target } = sink;
    return (!arm || this.isReset(arm)) && this.wiring.netlist.writesTo(target).length < 3;
  }

  answer(sink: Write | Pin): Answer | undefined {
    const { drivers, doubt } = this.choose(sink);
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
      doubt,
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

  /** The `if`s around an arm's statements, outermost first. Of a long chain of `else if`s, the latest. */
  armsAround(arm?: Arm): readonly Arm[] {
    const unknown: Arm[] = [];
    for (let next = arm; next && !this.arms.has(next); next = next.decision.arm) unknown.push(next);
    for (const next of unknown.reverse()) {
      const outer = (next.decision.arm && this.arms.get(next.decision.arm)) ?? [];
      this.arms.set(next, withBranch(outer, next, REMEMBERED_SKIPS).slice(-MOST_ARMS));
    }
    return (arm && this.arms.get(arm)) ?? [];
  }

  knownIn(arm?: Arm): Assumptions {
    return getOrCreate(this.known, arm, () => {
      const arms = this.armsAround(arm);
      const outer = arm?.decision.arm;
      const conditions = arms.map((one) => this.conditionOf(one));
      const isWhole =
        arm !== undefined &&
        arms.length > this.armsAround(outer).length &&
        arms.length < REMEMBERED_SKIPS;
      return isWhole
        ? this.knownIn(outer).with(conditions.slice(-1))
        : new Assumptions(this.wiring.logic, conditions);
    });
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
    const isNamed = leavesOf(arm.decision.condition).some(({ name }) => isResetName(name));
    if (registers.length === 0) return isNamed;
    // `init` may stand anywhere, and a reset always has its `else`.
    const { elseItem, endItem } = arm.decision;
    const isAllOfBlock =
      isNamed && (elseItem < endItem || this.wiring.netlist.writesTo(write.target).length > 1);
    if (this.wiring.verilog.conventions.keepsStatements && isAllOfBlock && !this.isWhenOf(write))
      return true;
    if (!registers.some(({ part }) => part.hasReset)) return false;
    // A reset that is never asserted leaves no `if`, and the first is then a `when`.
    const { logic } = this.wiring;
    return isNamed || (logic.isConstant(logic.ofTerm(write.value)) && !this.isWhenOf(write));
  }

  /** A connect to the signal stands under something like the line's `if`. */
  private isWhenOf(write: Write): boolean {
    const { logic } = this.wiring;
    const condition = this.conditionOf(write.arm as Arm);
    return this.driversOf(write).some(({ conditions }) =>
      conditions.some(({ id }) => logic.likeness(id, condition) > 0),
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
      const definition = this.wiring.verilog.isTemporary(name)
        ? this.wiring.netlist.definitionOf(name)
        : undefined;
      if (!definition) continue;
      if (ranges.push(definition) > MOST_TEMPORARIES) break;
      for (const leaf of leavesOf(definition.value)) names.add(leaf.name);
    }
    return ranges;
  }
}

const keyOf = (sink: Write | Pin): string | Pin =>
  sink.kind === 'pin' ? sink : `${sink.target} ${sink.within ?? ''} ${sink.bits ?? ''}`;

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
