import type { MemoryAccess } from '../../hdl/conventions';
import type { Connect, UnseenCall } from '../../hdl/design';
import { siteKey, type Site } from '../../hdl/site';
import { isImplicitPort } from '../../hdl/generators';
import type { Cell, Pin, Write } from '../../hdl/verilog/netlist';
import { bestBy, getOrCreate, groupBy, uniqueBy } from '../../support/collections';
import { headsOf } from '../../support/nameHeads';
import type { Id } from '../logic/logic';
import type { Touch } from '../names/connectIndex';
import { driverOf } from '../names/lineSubject';
import { withoutNumbers } from '../names/flatNames';
import { sitesOf, type Owner } from '../names/owners';
import type { Wiring } from '../names/wiring';
import { relatedAs, type Answer } from './answer';
import type { Driving } from './driving';
import { callsFeeding } from './lenders';
import type { Uses } from './uses';

const MOST_READERS = 16;
const MOST_CALLS = 16;
/** A comment that names an access is worth half of a pin that has its value. */
const NAMED_FIT = 0.5;
/** Likeness is rough, so accesses whose fits are this close are a choice. */
const SAME_FIT = 0.25;

/** The pins of instances and memories. */
export class Pins {
  private readonly owners = new Map<Cell, Owner[]>();
  private callsByPrefix?: Map<string, UnseenCall[]>;

  constructor(
    private readonly wiring: Wiring,
    private readonly driving: Driving,
    private readonly uses: Uses,
  ) {}

  instance(cell: Cell, lacks?: string): Answer | undefined {
    const owners = this.ownersOf(cell);
    const best = sitesOf(owners);
    const calls =
      owners.length > 0
        ? this.callsBehind(cell, owners)
        : callsFeeding(
            this.wiring,
            cell.pins.flatMap((pin) => (!this.wiring.netlist.isOutput(pin) && pin.value) || []),
          );
    if (calls.length > 0)
      return {
        best: calls,
        role: 'declaration',
        doubt: 'unseenMaker',
        related: relatedAs('declaration', best),
      };
    // A library names what it makes after the port that it was given.
    const isLent = owners.every(({ part }) => part.kind === 'port');
    const lenders = isLent ? this.callsConnectedTo(owners) : [];
    if (lenders.length > 0) return { best: lenders, role: 'declaration', lacks };
    const related = relatedAs(
      'folded',
      owners.flatMap(({ part }) => part.callers ?? []),
    );
    // An instance that was inlined lends its name to those within it.
    const isWithin = owners.every(
      ({ part, isSameKind }) =>
        part.kind === 'instance' &&
        !isSameKind &&
        !part.classes?.some((own) => cell.module.startsWith(own)),
    );
    return best.length > 0
      ? {
          best,
          role: 'declaration',
          related,
          lacks: isLent || isWithin ? `instance ${cell.name}` : lacks,
        }
      : undefined;
  }

  /** `sink` is the pin, or the write to its wire. */
  input(pin: Pin, sink: Pin | Write): Answer | undefined {
    const lacks = isImplicitPort(pin.port) ? undefined : driverOf(pin, this.wiring.verilog);
    // The connects to a signal that only lent its name do not drive the instance.
    const isUnseen = this.callsBehind(pin.cell, this.wiring.owners.of(pin.cell)).length > 0;
    return (isUnseen ? undefined : this.driving.answer(sink)) ?? this.instance(pin.cell, lacks);
  }

  output(pin: Pin): Answer | undefined {
    const { netlist, logic } = this.wiring;
    const readers = this.readersOf(pin);
    const net = pin.value?.kind === 'net' ? pin.value.name : '';
    // An output of the module that stands on the pin has no line of its own.
    const write = { ...pin, kind: 'write', target: net, timing: 'continuous' } as Write;
    const port = netlist.isPort(net) ? this.driving.answer(write) : undefined;
    const sites = readers.map(({ connect }) => connect.site);
    const toPort = sites.filter((site) => port?.best.includes(site));
    const related = port && [...relatedAs('folded', port.best), ...(port.related ?? [])];
    if (toPort.length > 0) return { best: toPort, role: 'statement', related };
    if (readers.length === 0 || !pin.value) {
      if (port && !port.doubt) return port;
      const { connects, owners, verilog } = this.wiring;
      // A library's function may be all that reads it.
      const calls =
        pin.value && verilog.conventions.keepsStatements
          ? connects.drivingLoosely(owners.ofPin(pin))
          : [];
      if (calls.length > 0)
        return { best: calls.map(({ connect }) => connect.site), role: 'statement' };
      const name = `${pin.cell.name}.${pin.port}`;
      // An edge is always bound, even if nothing reads this end of it.
      if (verilog.conventions.isFrameworks(pin.port))
        return this.instance(pin.cell, driverOf(pin, verilog));
      const isRead = this.uses.of(net).some(({ item }) => item !== pin);
      const mentions = isRead
        ? connects.mentioning(this.pinOwnersOf(pin)).slice(0, MOST_READERS)
        : [];
      if (mentions.length > 0)
        return { best: mentions.map(({ connect }) => connect.site), role: 'statement' };
      return this.instance(pin.cell, isRead ? `statement that reads ${name}` : undefined);
    }
    // One that takes the value as it is comes before one that computes with it.
    const id = logic.ofTerm(pin.value);
    const built = this.connectsReading(net);
    const shown = bestBy(readers, ({ connect }) => Number(built.has(connect)));
    const plain = bestBy(shown, (reader) => Number(this.takesWhole(reader, id)));
    const best = [...plain, ...shown, ...readers].map(({ connect }) =>
      this.placeNaming(pin, connect),
    );
    return {
      best,
      role: 'statement',
      related: [...relatedAs('folded', sites), ...(related ?? [])],
    };
  }

  /** The instance, and then the connects that read the wire. */
  wire(pin: Pin): Answer | undefined {
    const answer = this.instance(pin.cell);
    const readers = this.wiring.netlist.isOutput(pin) ? this.readersOf(pin) : [];
    return (
      answer && {
        ...answer,
        related: [
          ...(answer.related ?? []),
          ...relatedAs(
            'reader',
            readers.map(({ connect }) => connect.site),
          ),
        ],
      }
    );
  }

  /** A memory may become an instance, with the pins of each read and each write. */
  memory(pin: Pin): Answer | undefined {
    const access = this.wiring.verilog.conventions.accessOfPin(pin.port);
    const owners = this.wiring.owners.of(pin.cell).filter(({ part }) => part.kind === 'memory');
    if (!access || owners.length === 0) return undefined;
    const siblings = pin.cell.pins.filter(
      ({ port }) => port.startsWith(access.prefix) && !/clk$/.test(port),
    );
    const inputs = siblings
      .filter((one) => !this.wiring.netlist.isOutput(one))
      .flatMap(({ value }) => value ?? []);
    return this.access(
      owners,
      access.kind,
      inputs.map((input) => this.wiring.logic.ofTerm(input)),
      siblings,
    );
  }

  /** The access to a memory whose address, data and conditions are most like `values`. */
  access(
    owners: readonly Owner[],
    wanted: MemoryAccess['kind'],
    values: readonly number[],
    lines: readonly (Pin | Write)[],
  ): Answer | undefined {
    const { logic, connects, commentsOn } = this.wiring;
    const all = connects.accessing(owners);
    // `memory(a) := d` looks like a read until the `:=`.
    const startOf = ({ site }: Connect): string => `${site.start} ${site.path}`;
    const writes = groupBy(
      all.filter(({ isRead }) => !isRead),
      startOf,
    );
    const isTarget = (read: Connect): boolean =>
      writes.get(startOf(read))?.some(({ site }) => site !== read.site) === true;
    const accesses = all.filter((connect) =>
      connect.isRead ? wanted !== 'write' && !isTarget(connect) : wanted !== 'read',
    );
    const names = commentsOn(lines);
    // A constant address or word is in no cone.
    const has = (outer: Id, inner: Id): boolean =>
      logic.contains(outer, inner) ||
      (logic.valueOf(inner) !== undefined && logic.node(outer).operands.includes(inner));
    const fitting = bestBy(
      accesses,
      (connect) => {
        const { value, conditions } = this.wiring.access(connect);
        const own = [...(value ? [value] : []), ...conditions].map(({ id }) => id);
        const fitOf = (id: number): number =>
          Math.max(0, ...own.map((one) => Number(has(one, id)) + logic.likeness(one, id)));
        return (
          values.reduce((sum, id) => sum + fitOf(id), 0) + NAMED_FIT * Number(names(connect.site))
        );
      },
      SAME_FIT,
    );
    if (fitting.length === 0)
      return { best: sitesOf(owners), role: 'declaration', lacks: 'read or write of this memory' };
    const guards = fitting.flatMap(({ branches }) => branches.map(({ guard }) => guard.site));
    return {
      best: fitting.map(({ site }) => site),
      role: 'statement',
      related: relatedAs('condition', guards),
    };
  }

  /**
   * `val noise = dither()` lends its name to the instance that a library makes within `dither`.
   * Gives the calls that may have made it, unless all are in the statement that it is named after.
   */
  private callsBehind({ name }: Cell, owners: readonly Owner[]): Site[] {
    if (owners.some(({ isSameKind }) => isSameKind)) return [];
    const byPrefix = (this.callsByPrefix ??= groupBy(
      this.wiring.design.unseenCalls ?? [],
      ({ prefix }) => withoutNumbers(`_${prefix}`),
    ));
    const calls = [...headsOf(withoutNumbers(`_${name}`))]
      .map((head) => byPrefix.get(head))
      .find(Boolean);
    // Where no call was seen, what a helper made still shows that the statement is not all of it.
    const sites = calls
      ? calls.slice(0, MOST_CALLS).map(({ site }) => site)
      : owners.flatMap(({ part }) => part.madeAt ?? []);
    const isInLender = ({ path, start, end }: Site): boolean =>
      sitesOf(owners).some((own) => own.path === path && own.start <= start && end <= own.end);
    return sites.every(isInLender) ? [] : uniqueBy(sites, siteKey);
  }

  /** The connects to all of a port, whose right side is then what made an instance of its name. */
  private callsConnectedTo(owners: readonly Owner[]): Site[] {
    const touches = this.wiring.connects.driving(owners).filter(({ isReversed }) => !isReversed);
    const isCall = ({ other }: Touch): boolean =>
      other?.kind !== 'signal' ||
      other.steps.some((step) => typeof step !== 'string' && step.hardware);
    return bestBy(touches, ({ suffix }) => -suffix.length)
      .filter(isCall)
      .map(({ connect }) => connect.site);
  }

  /** Those behind the lines that read a wire. Others may be overridden, or be for other turns of a loop. */
  private connectsReading(name: string): Set<Connect> {
    const sinks = this.uses
      .of(name)
      .flatMap(({ item }) =>
        item.kind === 'write' || (item.kind === 'pin' && !this.wiring.netlist.isOutput(item))
          ? item
          : [],
      );
    return new Set(
      sinks.flatMap((sink) => this.driving.choose(sink).drivers.map(({ connect }) => connect)),
    );
  }

  private readersOf(pin: Pin): Touch[] {
    return this.wiring.connects.reading(this.pinOwnersOf(pin)).slice(0, MOST_READERS);
  }

  private pinOwnersOf(pin: Pin): Owner[] {
    const parts = this.ownersOf(pin.cell).map(({ part }) => part);
    return this.wiring.owners.ofPin(pin).filter(({ part }) => parts.includes(part));
  }

  /** A helper may know a pin only as its parameter. The call that hands it over then says more. */
  private placeNaming({ cell, port }: Pin, { site, callers }: Connect): Site {
    const { originals } = this.wiring.verilog.comments;
    const stem = withoutNumbers(cell.name);
    const isOwn = (word: string): boolean =>
      word === stem || (word !== 'io' && `_${port}_`.includes(`_${word}_`));
    const isNamedAt = ({ path, start, end }: Site): boolean =>
      originals.at(path)?.text.text.slice(start, end).match(/\w+/g)?.some(isOwn) === true;
    return (callers.length > 0 && [site, ...callers].find(isNamedAt)) || site;
  }

  private ownersOf(cell: Cell): Owner[] {
    const { netlist, owners } = this.wiring;
    return getOrCreate(this.owners, cell, () =>
      this.driving.narrowed(owners.of(cell), () =>
        cell.pins.filter((pin) => !netlist.isOutput(pin) && !isImplicitPort(pin.port)),
      ),
    );
  }

  private takesWhole({ connect, isReversed, turns, suffix }: Touch, id: number): boolean {
    return (
      !isReversed ||
      (connect.value !== undefined && this.wiring.read(connect.value, turns, suffix).id === id)
    );
  }
}
