import type { Branch, Design, DesignTerm, Guard, Part, Signal, Site } from '../../hdl/design';
import type { Operation } from '../../hdl/terms';
import type { NetTerm } from '../../hdl/verilog/expressions';
import type { Netlist } from '../../hdl/verilog/netlist';
import { spend } from '../../support/budget';
import { getOrCreate } from '../../support/collections';
import { not, type Id, type Logic } from '../logic/logic';
import type { VerilogModule } from '../modules/verilogModule';
import { BuiltBranches } from './builtBranches';
import { ConnectIndex, type Touch } from './connectIndex';
import { cover, keyOf, NO_TURNS, spell, valueIn, withoutNumbers, type Turns } from './flatNames';
import { Owners, type CommentsOn, type Owner } from './owners';
import { VerilogNames } from './verilogNames';

/** A value of the design, with the statements on the way that left no name in the Verilog. */
export interface Reading {
  readonly id: Id;
  readonly sites: readonly Site[];
  readonly inner: readonly Reading[];
}

/** What must hold for a connect to take effect. */
export interface Condition extends Reading {
  /** Absent where it is the value of an index. */
  readonly branch?: Branch;
}

export interface Driver extends Touch {
  readonly conditions: readonly Condition[];
  /** Absent for `DontCare`. */
  readonly value?: Reading;
}

const DEEPEST = 48;
const MOST_ALTERNATIVES = 32;
/** In connects and their conditions. Readings are kept, and wires that feed each other's fields have no end of them. */
const LEAST_ROOM = 100_000;
const ROOM_FOR_A_CONNECT = 50;
const PASSES_FIELDS = new Set(['mux', 'same', 'either']);

/** A design in the terms of one Verilog module: who drives each name, with what, and when. */
export class Wiring {
  readonly netlist: Netlist;
  readonly logic: Logic;
  readonly owners: Owners;
  readonly connects: ConnectIndex;
  readonly names: VerilogNames;
  readonly branches: BuiltBranches;
  private readonly operations = new WeakMap<Turns, Map<DesignTerm, Reading>>();
  private readonly readings = new Map<Part, Map<string, Reading>>();
  private readonly fixedGuards = new Map<Guard, Reading>();
  private depth = 0;
  /** What is left for reading through wires that have no name in the Verilog. */
  private room: number;

  constructor(
    readonly design: Design,
    readonly verilog: VerilogModule,
    readonly commentsOn: CommentsOn,
  ) {
    [this.netlist, this.logic] = [verilog.netlist, verilog.logic];
    this.room = LEAST_ROOM + ROOM_FOR_A_CONNECT * design.connects.length;
    this.owners = new Owners(design, verilog, commentsOn);
    this.names = new VerilogNames(verilog, this.owners);
    this.branches = new BuiltBranches(design, this.names, verilog.comments);
    this.connects = new ConnectIndex(design, ({ provisos }) => this.branches.of(provisos));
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
    if (this.depth > 0) this.room -= 1 + connect.branches.length;
    const conditions: Condition[] = connect.branches.map((branch) => {
      const { guard, isTaken } = branch;
      const reading = getOrCreate(turns.size > 0 ? guards : this.fixedGuards, guard, () =>
        guard.condition ? this.read(guard.condition, turns) : plain(this.logic.constant(1n)),
      );
      return { ...reading, id: isTaken ? reading.id : not(reading.id), branch };
    });
    for (const [index, value] of choices) {
      const reading = this.read(index, turns);
      conditions.push({
        ...reading,
        id: this.logic.apply('==', [reading.id, this.logic.constant(BigInt(value))]),
      });
    }
    return { ...touch, conditions, value: other && this.read(other, turns, suffix) };
  }

  /** `suffix` names a field or an element of the term. */
  read(term: DesignTerm, turns = NO_TURNS, suffix = ''): Reading {
    const { logic } = this;
    if (term.kind === 'constant') return plain(logic.constant(term.value));
    if (this.depth > DEEPEST) return plain(logic.unknown());
    spend();
    this.depth++;
    try {
      if (term.kind === 'signal') return this.readSignal(term, turns, suffix);
      if (suffix !== '') return this.readOperation(term, turns, suffix);
      // A helper that uses its argument twice makes a term whose paths double with each call.
      const known = getOrCreate(this.operations, turns, () => new Map<DesignTerm, Reading>());
      return getOrCreate(known, term, () => this.readOperation(term, turns, suffix));
    } finally {
      this.depth--;
    }
  }

  private readOperation(term: Operation<Signal>, turns: Turns, suffix: string): Reading {
    const { logic } = this;
    const { operator } = term;
    const passes = PASSES_FIELDS.has(operator);
    let inner = term.operands.map((operand, at) =>
      this.read(operand, turns, passes && (operator !== 'mux' || at > 0) ? suffix : ''),
    );
    const known = inner.filter(({ id }) => logic.node(id).operator !== 'unknown');
    if (operator === 'either' && known.length > 0) inner = known;
    const ids = inner.map(({ id }) => id);
    let id: Id;
    if (operator === 'either')
      id = ids.length === 1 ? ids[0] : logic.unknown(ids, known.length > 0 ? 'any' : undefined);
    else if (isUnderstood(operator)) id = logic.apply(operator, ids);
    else id = logic.unknown(ids);
    return { id: passes ? id : this.bitOf(id, suffix), sites: [], inner };
  }

  private bitOf(id: Id, suffix: string): Id {
    if (suffix === '') return id;
    const bit = /^_\d+$/.test(suffix) ? this.logic.constant(BigInt(suffix.slice(1))) : undefined;
    return bit === undefined ? this.logic.unknown([id]) : this.logic.apply('bits', [id, bit, bit]);
  }

  private readSignal(signal: Signal, turns: Turns, suffix: string): Reading {
    const { logic } = this;
    const { part } = signal;
    const indexes: Reading[] = [];
    let isOpen = false;
    const rest =
      spell(signal, turns, ({ hardware, isOptional, min }) => {
        if (hardware) indexes.push(this.read(hardware, turns));
        isOpen = true;
        return isOptional && (hardware || part.kind === 'port') ? '' : `_${min}`;
      }) + suffix;
    const known = getOrCreate(this.readings, part, () => new Map<string, Reading>());
    const isCopy = part.loops.length > 0 && !part.isElement;
    const key = isCopy
      ? `${rest} ${signal.copy.map((index) => valueIn(index, turns)).join()}`
      : rest;
    const nets = this.netsOf(signal, turns, suffix, isOpen || isCopy ? undefined : rest);
    if (nets.length === 1 && indexes.length === 0) return plain(nets[0]);
    if (nets.length > 0)
      return {
        id: logic.unknown([...nets, ...indexes.map(({ id }) => id)], 'any'),
        sites: [],
        inner: indexes,
      };

    let reading = known.get(key);
    if (!reading) {
      // A wire may be computed from another field of itself.
      known.set(key, plain(logic.unknown()));
      known.set(key, (reading = this.inlined(signal, turns, rest, suffix)));
    }
    if (!isOpen) return reading;
    const inner = [reading, ...indexes];
    return { id: logic.unknown(inner.map(({ id }) => id)), sites: [], inner };
  }

  /** The signals of the Verilog that a signal may be. */
  private netsOf(signal: Signal, turns: Turns, suffix: string, rest?: string): Id[] {
    const { exact, alike } = this.names.of(signal.part) ?? {};
    if (!exact || !alike) return [];
    const whole = rest === undefined ? undefined : exact.get(rest);
    if (whole) return [this.logic.ofTerm(whole)];
    const found: Id[] = [];
    for (const name of alike.get(keyOf(signal) + withoutNumbers(suffix)) ?? []) {
      const left = cover(signal, name, turns)?.suffix;
      const fits =
        left !== undefined &&
        (left === suffix ||
          (suffix === '' && withoutNumbers(left) === '') ||
          left.replace(/^_\d+/, '') === suffix);
      if (fits && found.push(this.logic.ofTerm(exact.get(name) as NetTerm)) >= MOST_ALTERNATIVES)
        break;
    }
    if (found.length > 0) return found;
    // `x(3)` may be a bit as well as an element.
    const spelt = rest ?? spell(signal, turns, () => '_0') + suffix;
    const [, base, bit] = /^(.*)(_\d+)$/.exec(spelt) ?? [];
    const word = base === undefined ? undefined : exact.get(base);
    if (!word) return [];
    const id = this.logic.ofTerm(word);
    return [rest === undefined ? this.logic.unknown([id], 'any') : this.bitOf(id, bit)];
  }

  /** What the compiler put in place of a signal that has no name in the Verilog. */
  private inlined(signal: Signal, turns: Turns, rest: string, suffix: string): Reading {
    const { logic } = this;
    const { part, copy } = signal;
    const sites = part.site && part.kind !== 'port' && part.kind !== 'instance' ? [part.site] : [];
    if (part.value) {
      const own = new Map(turns);
      part.loops.forEach(({ loop }, at) => {
        const turn = valueIn(copy[at], turns);
        if (loop && turn !== undefined) own.set(loop, turn);
      });
      const inner = this.read(
        part.value,
        own,
        spell({ ...signal, copy: [] }, turns, () => '_0') + suffix,
      );
      return { id: inner.id, sites, inner: [inner] };
    }
    if (part.kind === 'register' || part.kind === 'memory' || this.room <= 0)
      return plain(logic.unknown());
    const owner = { part, rest, isSameKind: true };
    const all = this.driversOf([owner]).filter(({ value }) => value);
    const overriding = all.findLastIndex(
      ({ conditions, isSure, connect, isReversed }) =>
        isSure &&
        !isReversed &&
        conditions.length + connect.provisos.length === 0 &&
        connect.direction !== 'both',
    );
    const drivers = all.slice(Math.max(0, overriding)).slice(-MOST_ALTERNATIVES);
    const within =
      drivers.length > 0 || part.kind !== 'wire' ? [] : this.connects.drivingWithin(owner);
    const inner = [
      ...drivers.flatMap(({ value, conditions }) => [...(value ? [value] : []), ...conditions]),
      ...within.flatMap(({ value }) => (value ? [this.read(value, turns)] : [])),
    ];
    const ids = inner.map(({ id }) => id);
    const connects = [...drivers.map(({ connect }) => connect), ...within];
    const guardSites = connects.flatMap(({ branches }) => branches.map(({ guard }) => guard.site));
    return {
      id:
        ids.length === 1 && drivers.length === 1
          ? ids[0]
          : logic.unknown(ids, drivers.length > 0 ? 'any' : undefined),
      sites: [...connects.map(({ site }) => site), ...guardSites, ...sites],
      inner,
    };
  }
}

const plain = (id: Id): Reading => ({ id, sites: [], inner: [] });

/** A Scala method of any other name may do anything, and read more than its arguments. */
function isUnderstood(operator: string): boolean {
  return /^(?:\W+|and|or|not|mux|same|all|bits|concat|xorR|unary_-|sh[lr]|head)$/.test(operator);
}
