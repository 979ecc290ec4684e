import type { Site } from '../../hdl/design';
import type { LineRange } from '../../hdl/lines';
import { leavesOf } from '../../hdl/terms';
import type { Arm, Decision, Item, Net, Piece, Pin, Write } from '../../hdl/verilog/netlist';
import { partsOf } from '../../hdl/verilog/termLayout';
import { Budget, nested } from '../../support/budget';
import { getOrCreate, uniqueBy } from '../../support/collections';
import { firstGuardedBy } from '../names/lineSubject';
import type { Owner } from '../names/owners';
import type { Statement } from '../names/statements';
import type { Wiring } from '../names/wiring';
import { relatedAs, type Answer } from './answer';
import { BranchesAsWritten } from './branchesAsWritten';
import type { Choice } from './chooseDrivers';
import { linkDecision, linkOtherwise } from './decisions';
import { Driving, foldedInto } from './driving';
import { Effects } from './effects';
import { Fragments } from './fragments';
import { Pins, sitesOf } from './pins';
import { answerOfFound, Temporaries } from './temporaries';

/** What differs between the Scala and the FIRRTL as witnesses. */
export interface Comparison {
  readonly wiring: Wiring;
  /** The statements that the comments of some lines point into, declarations aside. */
  commented(lines: LineRange): Statement[];
  /** Whether the comments of some lines point at an expression of the user's that is in no statement. */
  namesUnknownCode(lines: LineRange): boolean;
  port(owners: readonly Owner[], name: string): Answer | undefined;
}

/** Enough for a line that holds a `switch` of tens of thousands of cases. */
const LINE_LIMITS = { steps: 5_000_000, depth: 100 };
const MOST_HOPS = 24;
const MOST_BRANCHES = 16;

/** Links each kind of Verilog line to its statement in one design. */
export class LineRules {
  /** The lines that have reached a limit, each with the sentence that says so. */
  readonly limits = new Map<Item, string>();
  private readonly driving: Driving;
  private readonly pins: Pins;
  private readonly temporaries: Temporaries;
  private readonly effects: Effects;
  private readonly fragments: Fragments;
  /** By how many readers away from the line that was asked about, so that no answer depends on an earlier question. */
  private readonly known = new Map<number, Map<Item, Answer | undefined>>();
  private hops = 0;
  private readonly asWritten?: BranchesAsWritten;

  constructor(private readonly comparison: Comparison) {
    this.driving = new Driving(comparison.wiring);
    if (comparison.wiring.verilog.conventions.keepsStatements)
      this.asWritten = new BranchesAsWritten(comparison.wiring, this.driving);
    this.pins = new Pins(comparison.wiring, this.driving);
    this.effects = new Effects(comparison.wiring, this.driving);
    this.fragments = new Fragments(comparison.wiring, this.driving, this.effects);
    this.temporaries = new Temporaries(comparison.wiring, this.fragments);
  }

  /** Nothing, for a line that takes more than its budget. */
  answerWithinLimits(item: Item): Answer | undefined {
    const budget = new Budget(LINE_LIMITS);
    this.hops = 0;
    const answer = budget.run(() => this.answer(item));
    const reason = budget.reached && budget.describe(budget.reached);
    if (reason)
      this.limits.set(
        item,
        `Line ${item.first + 1} was not compared with its source: it ${reason}.`,
      );
    return answer;
  }

  private answer(item: Item): Answer | undefined {
    const known = getOrCreate(this.known, this.hops, () => new Map<Item, Answer | undefined>());
    if (known.has(item)) return known.get(item);
    const answer = nested(() => this.byKind(item));
    // What rests on a port's field may lack a class that is still loading.
    if (answer?.role !== 'declaration' && item.kind !== 'net') known.set(item, answer);
    return answer;
  }

  /** A wire may be known only by its readers, and they by theirs, or by it. */
  private answerOfReader(item: Item): Answer | undefined {
    if (this.hops >= MOST_HOPS) return undefined;
    this.hops++;
    const answer = this.answer(item);
    this.hops--;
    return answer;
  }

  private byKind(item: Item): Answer | undefined {
    switch (item.kind) {
      case 'net':
        return this.net(item);
      case 'cell':
        return this.pins.instance(item);
      case 'pin':
        return this.pin(item);
      case 'write':
        return this.write(item);
      case 'decision':
        return this.decision(item);
      case 'arm':
        return this.arm(item);
      case 'task':
        return this.effects.answer(item);
      case 'piece':
        return this.piece(item);
      case 'process':
        return this.switchOf(item.cases);
    }
  }

  private switchOf(labels: readonly Decision[] = []): Answer | undefined {
    const site =
      labels.length > 0 && !this.isShadowed(labels[0])
        ? this.asWritten?.switchOf(labels)
        : undefined;
    return site ? { best: [site], role: 'condition' } : labels[0] && this.answer(labels[0]);
  }

  /** It guards only the spelling of an enum's value. */
  private isShadowed(decision: Decision): boolean {
    const { verilog } = this.comparison.wiring;
    const [first] = firstGuardedBy(verilog, decision, true);
    return first?.kind === 'write' && this.shadowedBy(first.target) !== undefined;
  }

  private shadowedBy(name: string): string | undefined {
    const { verilog, netlist, owners } = this.comparison.wiring;
    const spelt = verilog.conventions.shadowOf(name);
    const isShadow =
      spelt !== undefined &&
      netlist.nets.has(spelt) &&
      owners.ofName(name).every(({ rest }) => rest !== '');
    return isShadow ? spelt : undefined;
  }

  private net(net: Net): Answer | undefined {
    const { netlist, owners } = this.comparison.wiring;
    const { isTemporary } = this.comparison.wiring.verilog;
    if (netlist.isPort(net.name)) return this.comparison.port(owners.of(net), net.name);
    const spelt = netlist.nets.get(this.shadowedBy(net.name) ?? '');
    if (spelt) return this.answer(spelt);
    const pin = netlist.pinOf(net.name);
    if (pin && !isTemporary(net.name)) return this.pins.wire(pin);
    if (pin) return this.pin(pin);
    const definition = netlist.definitionOf(net.name);
    const isDeclared = owners
      .of(net)
      .some(({ part, isSameKind }) => isSameKind && part.kind !== 'port');
    if (definition && (isTemporary(net.name) || !isDeclared)) return this.answer(definition);
    if (isTemporary(net.name) && netlist.writesTo(net.name).length > 0) return this.unnamed(net);
    const [access] = net.role === 'memory' ? [] : netlist.writesTo(net.name);
    if (access && !isDeclared && owners.of(net).some(({ part }) => part.kind === 'memory'))
      return this.answer(access);
    const [first] =
      owners.of(net).length === 0 && this.asWritten ? netlist.writesTo(net.name).slice(-1) : [];
    const declared = first ? this.answerOfReader(first) : this.declaration(net.name);
    // A register's line leads to its `val`, and then to the field that it is.
    const field =
      net.role === 'register' && declared
        ? this.comparison.port(owners.of(net), net.name)
        : undefined;
    if (!declared || !field || field.lacks) return declared;
    return {
      ...declared,
      related: [...relatedAs('declaration', field.best), ...(field.related ?? [])],
    };
  }

  /** A register or a wire that the Scala declares, and that got no name from it. */
  private unnamed({ name }: Net): Answer | undefined {
    const writes = this.comparison.wiring.netlist.writesTo(name);
    const last = writes[writes.length - 1];
    const best = this.fragments.ofTemporary(last).flatMap(({ declaredAt }) => declaredAt ?? []);
    return best.length > 0
      ? { best, role: 'declaration' }
      : this.temporary(last, this.makersOf(this.driving.ownersOf(last)));
  }

  private declaration(name: string, lacks?: string): Answer | undefined {
    const { netlist, owners } = this.comparison.wiring;
    const found = owners.ofName(name);
    if (netlist.isPort(name)) {
      const port = this.comparison.port(found, name);
      return port && { ...port, lacks: lacks ?? port.lacks };
    }
    const writes = (): Write[] =>
      netlist.writesTo(name).filter((one) => !this.driving.isResetValue(one));
    const own = sitesOf(
      this.driving.narrowed(
        found.filter(({ isSameKind }) => isSameKind),
        writes,
      ),
    );
    if (own.length > 0) return { best: own, role: 'declaration', lacks };
    const makers = this.makersOf(found);
    return makers.length > 0 ? { best: makers, role: 'statement', isLent: true } : undefined;
  }

  /** `sum_REG` was made by `val sum`, and `io_out_r` by a connect to `io.out`. */
  private makersOf(owners: readonly Owner[]): Site[] {
    const touches = this.comparison.wiring.connects
      .driving(owners)
      .filter(({ isReversed }) => !isReversed);
    const shortest = Math.min(...touches.map(({ suffix }) => suffix.length));
    const connects = touches
      .filter(({ suffix }) => suffix.length === shortest)
      .map(({ connect }) => connect.site);
    if (connects.length > 0) return connects;
    const values = owners.filter(({ part }) => part.kind !== 'port');
    // A library names what it makes after the port or the instance that it was given.
    const calls = values.some(({ part }) => part.kind !== 'instance')
      ? []
      : this.comparison.wiring.connects.drivingLoosely(owners);
    return calls.length > 0 ? calls.map(({ connect }) => connect.site) : sitesOf(values);
  }

  private pin(pin: Pin): Answer | undefined {
    const { netlist } = this.comparison.wiring;
    const ofMemory = this.pins.memory(pin);
    if (ofMemory) return ofMemory;
    if (netlist.isOutput(pin)) return this.pins.output(pin);
    // The Scala compiler connects a wire of the pin's name, and assigns it further down.
    const hasWire = pin.value?.kind === 'net' && netlist.pinOf(pin.value.name) === pin;
    const definition =
      hasWire && pin.value?.kind === 'net' ? netlist.definitionOf(pin.value.name) : undefined;
    const writes =
      hasWire && !definition && pin.value?.kind === 'net' ? netlist.writesTo(pin.value.name) : [];
    if (writes.length > 0)
      return merged(
        writes
          .slice(-MOST_BRANCHES)
          .reverse()
          .map((write) => this.answer(write)),
      );
    return this.pins.input(pin, definition ?? pin);
  }

  private write(write: Write): Answer | undefined {
    const { wiring } = this.comparison;
    const { target } = write;
    const { isTemporary } = wiring.verilog;
    const net = wiring.netlist.nets.get(target);
    if (write.timing === 'start' || this.driving.isResetValue(write))
      return !isTemporary(target)
        ? this.declaration(target)
        : net && write.timing !== 'start'
          ? this.answer(net)
          : undefined;
    const spelt = wiring.netlist.nets.get(this.shadowedBy(target) ?? '');
    if (spelt) return this.answer(spelt);
    const pin = wiring.netlist.pinOf(target);
    if (pin) return this.pins.input(pin, write);
    const owners = this.driving.ownersOf(write);
    if (this.isCarriedOn(write, owners)) return { best: sitesOf(owners), role: 'declaration' };
    const memories = owners.filter(({ part }) => part.kind === 'memory');
    const isAccess = !isTemporary(target) || wiring.verilog.conventions.keepsStatements;
    if (memories.length > 0 && isAccess) return this.memoryAccess(write, memories);
    if (isTemporary(target)) return this.temporary(write, this.makersOf(owners));

    const own = owners.filter(({ isSameKind }) => isSameKind);
    const nodes = own.filter(({ part }) => part.kind === 'node');
    const ofLibrary = sitesOf(own.filter(({ part }) => part.kind === 'foreign'));
    const {
      doubt,
      isByDefault,
      drivers = [],
    } = own.length > 0 ? this.driving.choose(write) : ({} as Partial<Choice>);
    // The library drives its own signals too, beside the user's connects to them.
    const isLibrarys =
      ofLibrary.length + nodes.length > 0 &&
      (isByDefault ||
        (this.asWritten && doubt === 'contradicted') ||
        (net?.role === 'register' && drivers.every(({ isReversed }) => isReversed)));
    const driven = own.length > 0 && !isLibrarys ? this.driving.answer(write) : undefined;
    if (driven) return this.withProbed(driven, write, own);
    if (nodes.length > 0) {
      const values = nodes.flatMap(({ part }) => (part.value ? wiring.read(part.value) : []));
      return {
        best: sitesOf(nodes),
        role: 'statement',
        related: relatedAs('folded', foldedInto(values)),
      };
    }
    const feeding = owners.length === 0 ? this.pins.callsFeeding([write.value]) : [];
    if (feeding.length > 0) return { best: feeding, role: 'statement', doubt: 'inHelper' };
    if (own.length === 0 && net?.role === 'wire')
      return this.temporary(write, this.makersOf(owners));
    if (ofLibrary.length > 0) return { best: ofLibrary, role: 'statement' };
    return this.declaration(target, `connect to ${target}`);
  }

  /** A wire that is kept for a probe is all that is left of its `val`, and of the probe's `define`. */
  private withProbed(answer: Answer, { target }: Write, owners: readonly Owner[]): Answer {
    const { verilog, connects, names } = this.comparison.wiring;
    if (!verilog.conventions.isProbe(target) || owners[0].rest === '') return answer;
    const defines = connects
      .reading(owners)
      .filter(
        ({ other }) =>
          other?.kind === 'signal' && other.part.kind === 'port' && !names.of(other.part),
      );
    const sites = defines.map(({ connect }) => connect.site);
    return {
      ...answer,
      related: [
        ...relatedAs('declaration', sitesOf(owners)),
        ...relatedAs('folded', sites),
        ...(answer.related ?? []),
      ],
    };
  }

  /** One stage's copy of a payload is given another's. */
  private isCarriedOn({ value }: Write, [owner]: readonly Owner[]): boolean {
    const { netlist, owners, verilog } = this.comparison.wiring;
    let source = owner?.part.isCarried ? value : undefined;
    for (let hops = 0; source?.kind === 'net' && verilog.isTemporary(source.name); hops++)
      source = hops < MOST_HOPS ? netlist.definitionOf(source.name)?.value : undefined;
    return source?.kind === 'net' && owners.ofName(source.name)[0]?.part === owner.part;
  }

  private temporary(write: Write, namesakes: readonly Site[]): Answer | undefined {
    const commented = this.comparison.commented(write);
    const labels = this.fragments.uses
      .of(write.target)
      .map(({ item }) => item.kind === 'decision' && this.asWritten?.labelsBeside(item));
    const subjectOf =
      labels[0] && labels.every((one) => one === labels[0])
        ? this.asWritten?.switchOf(labels[0])
        : undefined;
    if (subjectOf && !this.fragments.ofTemporary(write).some(({ role }) => role === 'statement'))
      return { best: [subjectOf], role: 'condition' };
    return this.temporaries.answer(write, {
      commented,
      isInHelper: this.hops === 0 && this.comparison.namesUnknownCode(write),
      namesakes,
      answerFor: (item) => this.answerOfReader(item),
    });
  }

  private memoryAccess(write: Write, memories: readonly Owner[]): Answer | undefined {
    const { netlist, logic, conventions } = this.comparison.wiring.verilog;
    const isStore = netlist.nets.get(write.target)?.role === 'memory';
    const named = isStore && write.value.kind === 'net' ? write.value.name : write.target;
    const { inputs, mask = '' } = conventions.wiresOfAccess(named);
    const lines = inputs.flatMap((name) => netlist.writesTo(name));
    const wanted = isStore || netlist.nets.has(mask) ? 'write' : 'read';
    return this.pins.access(
      memories,
      wanted,
      lines.map(({ value }) => logic.ofTerm(value)),
      lines,
    );
  }

  private decision(decision: Decision): Answer | undefined {
    const written = this.isShadowed(decision) ? undefined : this.asWritten?.decision(decision);
    if (written) return written;
    const taken = firstGuardedBy(this.comparison.wiring.verilog, decision, true);
    const items =
      taken.length > 0 ? taken : firstGuardedBy(this.comparison.wiring.verilog, decision, false);
    const writes = items.filter((item) => item.kind === 'write');
    const [first] = writes;
    if (items.length === 0) return this.ofSiblings(decision);
    if (!first) return merged(items.map((task) => this.answer(task)));
    const role = this.comparison.wiring.netlist.nets.get(first.target)?.role;
    const isReset =
      first.timing === 'start' ||
      (first.arm?.decision === decision && this.driving.isResetValue(first));
    if (isReset || role === 'memory' || this.isShadowed(decision))
      return merged(writes.map((write) => this.answer(write)));
    // Where `when`s are kept as they are, an `if` that is none of them is a library's or a `Mux`'s.
    const isOwn = (write: Write): boolean =>
      !this.comparison.wiring.verilog.isTemporary(write.target) &&
      (!this.asWritten ||
        (this.answer(write)?.role === 'statement' &&
          !this.driving.choose(write).doubt &&
          !this.driving.choose(write).isByDefault));
    const named = writes.filter(isOwn);
    const found = linkDecision(this.comparison.wiring, this.driving, decision, named);
    if (found?.role === 'condition') return found;
    const isMultiplexer = (found?.best.length ?? 0) < 2;
    const tests = this.fragments.ofCondition(decision, first);
    if (tests.length > 0 && (isMultiplexer || tests.length === 1)) return answerOfFound(tests);
    const isNameless = writes.every(({ target }) =>
      this.comparison.wiring.verilog.isTemporary(target),
    );
    const alike = isNameless ? this.asWritten?.byCondition(decision) : undefined;
    if (alike) return alike;
    // A `Mux` may stand in a `val` that the connect only names.
    const driven = merged(writes.map((write) => this.answer(write)));
    const folded = new Set(driven?.related?.map(({ site }) => site));
    const selecting = this.comparison
      .commented(decision)
      .filter(({ kind, site }) => kind === 'part' && folded.has(site));
    if (selecting.length === 0) return found ?? driven;
    return {
      best: selecting.map(({ site }) => site),
      role: 'statement',
      related: relatedAs('folded', driven?.best ?? []),
    };
  }

  /** A label with nothing under it is of the statement that made the others. */
  private ofSiblings(label: Decision): Answer | undefined {
    const sibling = this.asWritten
      ?.labelsBeside(label)
      ?.find(({ firstItem, elseItem }) => firstItem < elseItem);
    return sibling && sibling !== label ? this.answerOfReader(sibling) : undefined;
  }

  private arm(arm: Arm): Answer | undefined {
    if (this.driving.isReset(arm)) return this.answer(arm.decision);
    const written = this.asWritten?.arm(arm);
    if (written) return written;
    const writes = firstGuardedBy(this.comparison.wiring.verilog, arm.decision, false).filter(
      (item) => item.kind === 'write',
    );
    return (
      linkOtherwise(this.driving, arm, writes) ??
      answerOfFound(
        writes.slice(0, 1).flatMap((write) => this.fragments.ofOtherwise(arm, write)),
      ) ??
      this.answer(arm.decision)
    );
  }

  /** Nothing where the line says no more than its whole statement does. */
  private piece(piece: Piece): Answer | undefined {
    const found = this.fragments.ofPiece(piece);
    if (found[0]?.isExact) return answerOfFound(found);
    const whole = this.answer(piece.whole)?.best ?? [];
    const choiceOf = (...lists: (readonly Site[])[]): Answer => ({
      best: lists.flat(),
      role: 'statement',
    });
    // A helper has built the table from what it was given.
    const calls = this.fragments.isTable(piece.whole)
      ? this.fragments.callsBehind(piece.whole)
      : [];
    if (calls.length > 0) return { ...choiceOf(calls), doubt: 'inHelper' };
    const lenders = this.lendersAround(piece);
    if (lenders.length > 0) return choiceOf(lenders, whole);
    // Any statement may read the same signals, so that only picks among those of the whole.
    const sites = found.map(({ site }) => site);
    const own = sites.filter((site) => whole.includes(site));
    if (own.length > 0) return choiceOf(own, sites);
    if (
      sites.length === 0 ||
      (whole.length > 0 && this.comparison.wiring.verilog.isTemporary(piece.whole.target))
    )
      return undefined;
    return whole.length === 1 && found[0].isVal && !this.isNode(piece.whole)
      ? choiceOf(whole, sites)
      : choiceOf(sites, whole);
  }

  private isNode(write: Write): boolean {
    return this.driving.ownersOf(write).some(({ part }) => part.kind === 'node');
  }

  /** The statement after which the wires in and beside a line are named: `_sum_T_3` is read only within `sum`. */
  private lendersAround({ whole, first }: Piece): Site[] {
    const { netlist, owners } = this.comparison.wiring;
    const layout = partsOf(whole.value);
    const terms = layout.termsOn(first);
    const [[parent] = []] = terms.length > 0 ? layout.around(terms[0]) : [];
    const around = parent?.operator === 'concat' ? parent : undefined;
    for (const { name } of (around
      ? [...terms, ...around.operands.slice(0, MOST_BRANCHES)]
      : []
    ).flatMap((term) => leavesOf(term))) {
      const found = netlist.definitionOf(name) && !netlist.pinOf(name) ? owners.ofName(name) : [];
      const isLent =
        found.length > 0 &&
        found.every(
          ({ part, rest }) =>
            /_T(?:_|$)/.test(rest) ||
            (/[a-z]/.test(rest) &&
              part.kind === 'wire' &&
              this.comparison.port([{ part, rest, isSameKind: true }], name)?.lacks),
        );
      if (isLent) return this.makersOf(found).slice(0, MOST_BRANCHES);
    }
    return [];
  }
}

/** One answer for a line that stands for all of these. */
function merged(answers: readonly (Answer | undefined)[]): Answer | undefined {
  const found = answers.filter((answer) => answer !== undefined);
  if (found.length === 0) return undefined;
  return {
    ...found[0],
    // Lines stand for lines that stand for others, so repeats would multiply.
    best: [...new Set(found.flatMap(({ best }) => best))],
    related: uniqueBy(
      found.flatMap(({ related = [] }) => related),
      ({ site }) => site,
    ),
  };
}
