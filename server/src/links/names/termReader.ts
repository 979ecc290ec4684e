import {
  exactly,
  withDefaultField,
  type Connect,
  type Design,
  type DesignTerm,
  type Part,
  type Signal,
} from '../../hdl/design';
import type { Constant, Operation } from '../../hdl/terms';
import type { NetTerm } from '../../hdl/verilog/expressions';
import type { Netlist } from '../../hdl/verilog/netlist';
import { isOutOfSight } from '../../scala/running/values';
import { spend } from '../../support/budget';
import { bestBy, getOrCreate } from '../../support/collections';
import { headsOf } from '../../support/nameHeads';
import type { Id, Logic } from '../logic/logic';
import type { VerilogModule } from '../modules/verilogModule';
import type { ConnectIndex } from './connectIndex';
import {
  cover,
  keyIn,
  keyOf,
  NO_TURNS,
  spell,
  valueIn,
  withoutNumbers,
  type Turns,
} from './flatNames';
import type { Owner } from './owners';
import {
  isTest,
  LIBRARY_CALL,
  plain,
  sourceOfDriver,
  type Driver,
  type Reading,
  type Source,
} from './reading';
import type { VerilogNames } from './verilogNames';

const DEEPEST = 48;
const MOST_ALTERNATIVES = 32;
/** In connects and their conditions. Readings are kept, and wires that feed each other's fields have no end of them. */
const LEAST_ROOM = 100_000;
const ROOM_FOR_A_CONNECT = 50;
const PASSES_FIELDS = new Set(['mux', 'choice', 'same', 'either']);

/** What drives the signals that left no name in the Verilog. */
interface Drivers {
  readonly connects: ConnectIndex;
  driversOf(owners: readonly Owner[]): Driver[];
}

/** Reads a design's expression as one of the Verilog's, through the `val`s and wires that the compiler removed. */
export class TermReader {
  private readonly netlist: Netlist;
  private readonly logic: Logic;
  private readonly operations = new WeakMap<Turns, Map<DesignTerm, Reading>>();
  private readonly readings = new Map<Part, Map<string, Reading>>();
  private readonly symbols = new Map<string, Id | undefined>();
  private depth = 0;
  /** What is left for reading through wires that have no name in the Verilog. */
  private room: number;

  constructor(
    design: Design,
    private readonly verilog: VerilogModule,
    private readonly names: VerilogNames,
    private readonly wiring: Drivers,
  ) {
    [this.netlist, this.logic] = [verilog.netlist, verilog.logic];
    this.room = LEAST_ROOM + ROOM_FOR_A_CONNECT * design.connects.length;
  }

  /** A connect that is met on the way through a wire takes up room. */
  count({ branches }: Connect): void {
    if (this.depth > 0) this.room -= 1 + branches.length;
  }

  /** `suffix` names a field or an element of the term. */
  read(term: DesignTerm, turns = NO_TURNS, suffix = ''): Reading {
    const { logic } = this;
    if (term.kind === 'constant') return plain(this.symbolFor(term) ?? logic.constant(term.value));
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

  /** `State.idle` is the `localparam` called `State_idle`, with more words between at times. */
  private symbolFor({ symbol }: Constant): Id | undefined {
    if (!symbol) return undefined;
    return getOrCreate(this.symbols, `${symbol.group} ${symbol.name}`, () => {
      const ending = this.netlist.constants.filter((name) => name.endsWith(`_${symbol.name}`));
      const own = bestBy(ending, (name) => Number(`_${name}`.includes(`_${symbol.group}_`)));
      const [name] = bestBy(own, ({ length }) => -length);
      return name === undefined ? undefined : this.logic.ofTerm({ kind: 'net', name });
    });
  }

  private readOperation(term: Operation<Signal>, turns: Turns, suffix: string): Reading {
    const { logic } = this;
    const { operator } = term;
    const passes = PASSES_FIELDS.has(operator);
    let inner = term.operands.map((operand, at) =>
      this.read(
        operand,
        turns,
        passes && !isTest(operator, at, term.operands.length) ? suffix : '',
      ),
    );
    const known = inner.filter(({ id }) => logic.node(id).operator !== 'unknown');
    if (operator === 'either' && known.length > 0) inner = known;
    const ids = inner.map(({ id }) => id);
    let id: Id;
    if (operator === 'either')
      id = ids.length === 1 ? ids[0] : logic.unknown(ids, known.length > 0 ? 'any' : undefined);
    else if (isUnderstood(operator)) id = logic.apply(operator, ids);
    else id = logic.unknown(ids);
    return {
      id: passes ? id : this.bitOf(id, suffix),
      sites: [],
      inner,
      operator: isLibraryCall(term) ? LIBRARY_CALL : operator,
      site: term.site,
    };
  }

  private bitOf(id: Id, suffix: string): Id {
    if (suffix === '') return id;
    const bit = /^_\d+$/.test(suffix) ? this.logic.constant(BigInt(suffix.slice(1))) : undefined;
    return bit === undefined ? this.logic.unknown([id]) : this.logic.apply('bits', [id, bit, bit]);
  }

  private readSignal(written: Signal, turns: Turns, suffix: string): Reading {
    const signal = suffix === '' ? withDefaultField(written) : written;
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
    const isCopy =
      (part.loops.length > 0 && !part.isElement) ||
      (this.names.of(part)?.isShared === true && signal.steps.length === 0);
    const key = isCopy
      ? `${rest} ${signal.copy.map((index) => valueIn(index, turns)).join()}`
      : rest;
    const chosen = signal.steps.findIndex((step) => typeof step !== 'string' && step.hardware);
    const rowAt = (row: number): Reading =>
      this.read({ ...signal, steps: signal.steps.with(chosen, exactly(row)) }, turns, suffix);
    const table = chosen < 0 ? undefined : { index: indexes[0].id, rowAt };
    const numbered = isCopy && !isOpen ? this.nameOfCopy(signal, turns, rest) : undefined;
    const nets = this.netsOf(signal, turns, suffix, isOpen || isCopy ? numbered : rest);
    if (nets.length === 1 && indexes.length === 0) {
      const mayBeInlined = this.names.of(part)?.hasNamesake && part.value && rest === '';
      return mayBeInlined
        ? { ...this.inlined(signal, turns, rest, suffix), id: nets[0] }
        : plain(nets[0]);
    }
    const read =
      table && indexes.length === 1 && nets.length > 0
        ? this.verilog.tableReads.find(table.index, nets)
        : undefined;
    if (nets.length > 0)
      return this.oneOf([...nets.map(plain), ...indexes], signal, table, read ?? 'any');

    let reading = known.get(key);
    if (!reading) {
      // A wire may be computed from another field of itself.
      known.set(key, plain(logic.unknown()));
      known.set(key, (reading = this.inlined(signal, turns, rest, suffix)));
    }
    return isOpen ? this.oneOf([reading, ...indexes], signal, table) : reading;
  }

  /** Chisel numbers what a loop makes in each turn: `sum`, `sum_1`. */
  private nameOfCopy({ part, copy }: Signal, turns: Turns, rest: string): string | undefined {
    const turn = this.isMadeEachTurn(part) ? valueIn(copy[0], turns) : undefined;
    const name = turn === undefined ? undefined : `${turn > 0 ? `_${turn}` : ''}${rest}`;
    return name !== undefined && this.names.of(part)?.exact.has(name) ? name : undefined;
  }

  /** No other statement's copies are counted with its own. */
  isMadeEachTurn(part: Part): boolean {
    const { kind, loops, provisos = [], isElement } = part;
    return (
      kind === 'node' &&
      loops.length === 1 &&
      provisos.length === 0 &&
      !isElement &&
      this.names.isOnlyOwner(part)
    );
  }

  /** An element whose index is not known before run time, or not known here. */
  private oneOf(
    inner: readonly Reading[],
    { steps }: Signal,
    table: Reading['table'],
    known?: Id | 'any',
  ): Reading {
    const ids = inner.map(({ id }) => id);
    const value = {
      id: typeof known === 'number' ? known : this.logic.unknown(ids, known),
      sites: [],
      inner,
      table,
      operator: table && 'index',
    };
    const [site] = steps.flatMap((step) => (typeof step !== 'string' && step.namedAt) || []);
    return site
      ? { ...value, sources: () => [{ site, value, conditions: [], isVal: true }] }
      : value;
  }

  /** The signals of the Verilog that a signal may be. */
  private netsOf(signal: Signal, turns: Turns, suffix: string, rest?: string): Id[] {
    const { exact, alike, copies } = this.names.of(signal.part) ?? {};
    if (!exact || !alike) return [];
    const carried = rest === undefined ? undefined : copies?.get(rest);
    if (carried)
      return [
        ...new Set(carried.slice(0, MOST_ALTERNATIVES).map((term) => this.logic.ofTerm(term))),
      ];
    const whole = rest === undefined ? undefined : exact.get(rest);
    if (whole) return [this.logic.ofTerm(whole)];
    const found: Id[] = [];
    for (const name of alike.get(keyOf(signal) + keyIn(suffix)) ?? []) {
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
    const base = [...headsOf(spelt)].find((head) => exact.has(head));
    const word = base === undefined ? undefined : exact.get(base);
    const inner = spelt.slice(base?.length);
    const isBit = /^_\d+$/.test(inner);
    if (!word || !(isBit || (word.kind === 'net' && this.netlist.structs.has(word.name))))
      return [];
    const id = this.logic.ofTerm(word);
    if (rest === undefined) return [this.logic.unknown([id], 'any')];
    return [isBit ? this.bitOf(id, inner) : this.logic.apply(`.${inner.slice(1)}`, [id])];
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
      const sources = (): Source[] =>
        sites.map((site) => ({ site, value: inner, conditions: [], isVal: true }));
      return {
        id: inner.id,
        sites,
        inner: [inner],
        sources: sites.length > 0 ? sources : undefined,
      };
    }
    if (part.kind === 'memory' || this.room <= 0) return plain(logic.unknown());
    const owner = { part, rest, isSameKind: true };
    const sourcesOf = (own: readonly Driver[]): Source[] =>
      own.map((one) => sourceOfDriver(one, part.site));
    if (part.kind === 'register') {
      let known: Source[] | undefined;
      const sources = (): Source[] =>
        (known ??= sourcesOf(this.wiring.driversOf([owner]).slice(-MOST_ALTERNATIVES)));
      return { ...plain(logic.unknown()), sources: this.names.of(part) ? undefined : sources };
    }
    const all = this.wiring.driversOf([owner]).filter(({ value }) => value);
    const overriding = all.findLastIndex(
      ({ conditions, isSure, connect, isReversed }) =>
        isSure &&
        !isReversed &&
        conditions.length + connect.provisos.length === 0 &&
        connect.direction !== 'both',
    );
    const drivers = all.slice(Math.max(0, overriding)).slice(-MOST_ALTERNATIVES);
    const within =
      drivers.length > 0 || part.kind !== 'wire' ? [] : this.wiring.connects.drivingWithin(owner);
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
      sources: () => [
        ...sourcesOf(all.slice(Math.max(0, overriding))),
        ...within.map(({ site, value }) => ({
          site,
          value: value && this.read(value, turns),
          conditions: [],
        })),
      ],
    };
  }
}

/** `Log2(x)` or `util.decoder(x, table)`: what is called is a name that the sources do not define. */
function isLibraryCall({ operator, operands: [callee] }: Operation<Signal>): boolean {
  return (
    callee !== undefined &&
    isOutOfSight(callee) &&
    !isUnderstood(operator) &&
    !PASSES_FIELDS.has(operator) &&
    operator !== 'sequence'
  );
}

/** A Scala method of any other name may do anything, and read more than its arguments. */
function isUnderstood(operator: string): boolean {
  return /^(?:\W+|and|or|not|mux|same|all|bits|concat|repeat|pattern|xorR|unary_-|sh[lr]|head)$/.test(
    operator,
  );
}
