import {
  signalOf,
  type Branch,
  type Connect,
  type Design,
  type DesignTerm,
  type Guard,
} from '../../hdl/design';
import type { Netlist, Write } from '../../hdl/verilog/netlist';
import { spend } from '../../support/budget';
import { getOrCreate } from '../../support/collections';
import { not, type Logic } from '../logic/logic';
import type { VerilogModule } from '../modules/verilogModule';
import { BuiltBranches } from './builtBranches';
import { ConnectIndex, type Touch } from './connectIndex';
import { cover, NO_TURNS, numbersIn, spell } from './flatNames';
import { Owners, type CommentsOn, type Owner } from './owners';
import { plain, type Condition, type Driver, type Reading, type Source } from './reading';
import { TermReader } from './termReader';
import { VerilogNames } from './verilogNames';

/** A design in the terms of one Verilog module: who drives each name, with what, and when. */
export class Wiring {
  readonly netlist: Netlist;
  readonly logic: Logic;
  readonly owners: Owners;
  readonly connects: ConnectIndex;
  readonly names: VerilogNames;
  readonly branches: BuiltBranches;
  private readonly reader: TermReader;
  private readonly fixedGuards = new Map<Guard, Reading>();

  constructor(
    readonly design: Design,
    readonly verilog: VerilogModule,
    readonly commentsOn: CommentsOn,
  ) {
    [this.netlist, this.logic] = [verilog.netlist, verilog.logic];
    this.owners = new Owners(design, verilog, commentsOn);
    this.names = new VerilogNames(verilog, this.owners);
    this.branches = new BuiltBranches(design, this.names, verilog.comments);
    this.connects = new ConnectIndex(design, ({ provisos }) => this.branches.of(provisos));
    this.reader = new TermReader(design, verilog, this.names, this);
  }

  driversOf(owners: readonly Owner[]): Driver[] {
    // Two connects under one `when` must get one condition, even if it is not understood.
    const guards = new Map<Guard, Reading>();
    // A signal that has a name of its own in the Verilog has no fields.
    const isScalar = ({ suffix }: Touch): boolean =>
      !/^(?:_\d+|_output)?$/.test(suffix) &&
      owners.every(
        ({ part, rest }) =>
          rest.endsWith(suffix) && this.names.of(part)?.exact.has(rest.slice(0, -suffix.length)),
      );
    return this.connects
      .driving(owners)
      .filter((touch) => !isScalar(touch) && !this.flowsAway(touch, owners))
      .map((touch) => this.driver(touch, guards));
  }

  /** Those of the field, the element or the bits that a line writes. A line may also write all of what the Scala connects in parts. */
  driversOfSelection(
    owners: readonly Owner[],
    { within = '', bits }: Pick<Write, 'within' | 'bits'>,
  ): Driver[] {
    const whole = this.driversOf(owners.map((owner) => ({ ...owner, rest: owner.rest + within })));
    const drivers = whole.map((driver) => {
      // What is written to some bits is not that bit of the value, where the connect is to them too.
      const isSliced = driver.connect.bits !== undefined && driver.other;
      return isSliced ? { ...driver, value: this.read(isSliced, driver.turns) } : driver;
    });
    const parts =
      within === '' ? owners.flatMap((owner) => this.connects.touchingWithin(owner)) : [];
    const overlaps = ({ connect }: Driver): boolean => {
      const [high = Infinity, low = 0] = connect.bits ?? [];
      return !bits || (low <= bits[1] && bits[0] <= high);
    };
    return [...drivers, ...parts.map((touch) => this.driver(touch))]
      .filter(overlaps)
      .sort((a, b) => a.order - b.order);
  }

  /** The `val` of a name that stands for an expression. */
  valueOfNode({ part, rest }: Owner): Source[] {
    const { site, value } = part;
    if (!site || !value) return [];
    const { turns: own = NO_TURNS, suffix = '' } = cover(signalOf(part), rest) ?? {};
    const loop = this.reader.isMadeEachTurn(part) ? part.loops[0].loop : undefined;
    const turns = loop ? new Map([[loop, numbersIn(rest)[0] ?? 0]]) : own;
    // The second of one name is numbered, and no element.
    return [{ site, value: this.read(value, turns, suffix.replace(/^_\d+$/, '')), conditions: [] }];
  }

  /** The connects that may drive a signal under another name: through a view, or in a call that is out of sight. */
  looseDriversOf(owners: readonly Owner[]): Driver[] {
    return this.connects.drivingLoosely(owners).map((touch) => this.driver(touch));
  }

  /** A connect that can flow both ways, whose other side is one that the Verilog shows to be driven. */
  private flowsAway(
    { connect, isReversed, other, turns, suffix }: Touch,
    [owner]: readonly Owner[],
  ): boolean {
    if (other?.kind !== 'signal' || (!isReversed && connect.direction !== 'both')) return false;
    // An instance may well read the module's own output.
    if (other.part.kind === 'port' && owner.part.kind === 'instance') return false;
    return (
      this.names
        .of(other.part)
        ?.driven.has(spell(other, turns, ({ isOptional }) => (isOptional ? '' : '_0')) + suffix) ===
      true
    );
  }

  driver(touch: Touch, guards = new Map<Guard, Reading>()): Driver {
    const { connect, other, turns, suffix, choices } = touch;
    spend(connect.branches.length);
    this.reader.count(connect);
    const conditions = this.conditionsOf(connect.branches, turns, guards);
    for (const [index, value] of choices) {
      const reading = this.read(index, turns);
      conditions.push({
        ...reading,
        id: this.logic.apply('==', [reading.id, this.logic.constant(BigInt(value))]),
      });
    }
    const { order, isReversed, isSure, stops } = touch;
    const value = other && this.read(other, turns, suffix);
    return {
      connect,
      other,
      turns,
      suffix,
      choices,
      order,
      isReversed,
      isSure,
      stops,
      conditions,
      value,
    };
  }

  /** A read or a write of a memory, whose value has its address and its data. */
  access(connect: Connect): Driver {
    const whole = { suffix: '', turns: NO_TURNS, choices: [], stops: [], isSure: false };
    return this.driver({ ...whole, connect, other: connect.value, order: 0, isReversed: false });
  }

  conditionsOf(
    branches: readonly Branch[],
    turns = NO_TURNS,
    guards = this.fixedGuards,
  ): Condition[] {
    return branches.map((branch) => {
      const { guard, isTaken } = branch;
      const reading = getOrCreate(turns.size > 0 ? guards : this.fixedGuards, guard, () =>
        guard.condition ? this.read(guard.condition, turns) : plain(this.logic.constant(1n)),
      );
      const { id, sites, inner, table, operator, site, sources } = reading;
      return { id: isTaken ? id : not(id), sites, inner, table, operator, site, sources, branch };
    });
  }

  /** `suffix` names a field or an element of the term. */
  read(term: DesignTerm, turns = NO_TURNS, suffix = ''): Reading {
    return this.reader.read(term, turns, suffix);
  }
}
