import {
  alternativesOf,
  type Connect,
  type Design,
  type DesignTerm,
  type Index,
  type Part,
  type Proviso,
  type Signal,
} from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { leavesOf, operation } from '../../hdl/terms';
import { spend } from '../../support/budget';
import { bestBy, getOrCreate, groupBy, keptFor, uniqueBy } from '../../support/collections';
import { headsOf } from '../../support/nameHeads';
import { beforeAxiRenaming } from './axiNames';
import { Built } from './builtBranches';
import { cover, keyIn, keyOf, NO_TURNS, numbersIn, valueIn, type Cover } from './flatNames';
import type { Owner } from './owners';

/** A connect, as it touches one name. */
export interface Touch extends Cover {
  readonly connect: Connect;
  readonly order: number;
  /** The connect's other side. */
  readonly other?: DesignTerm;
  /** The name is on the right-hand side. */
  readonly isReversed: boolean;
}

type Entry = Pick<Touch, 'connect' | 'order' | 'other' | 'isReversed'> & {
  /** With `isWord`, it has no elements. */
  readonly signal: Signal & { readonly isWord?: boolean };
  /** It is the only thing that this side of the connect may be. */
  readonly isOnly: boolean;
};
/** By an index that the signal has as a fixed number, or else under `OPEN`: a `Vec` may have thousands of elements. */
type Entries = Map<number, Entry[]>;
type Table = Map<Part, Map<string, Entries>>;

const OPEN = -1;

const MOST_INNER = 16;
const MOST_LOOSE = 64;
const MOST_RENAMED = 256;
/** The halves of a `Cat` are named as if they were the user's. */
const NAMELESS = /^_|(?:^|_)(?:hi|lo)(?:_\d+)?$/;

interface Tables {
  readonly sinks: Table;
  reads?: Table;
  loose?: Table;
  mentions?: Table;
  bySink?: Map<Part | undefined, Connect[]>;
}

/** The same for all modules of a class. */
const tablesOf = keptFor((design: Design): Tables => {
  const sinks: Table = new Map();
  design.connects.forEach((connect, order) => {
    const { sink, value, direction, isRead } = connect;
    if (isRead) return;
    if (direction !== 'backward')
      add(sinks, alternativesOf(sink), { connect, order, other: value, isReversed: false });
    const mayFlowBack =
      direction !== 'forward' && alternativesOf(sink)[0]?.part.kind !== 'register';
    const flipped = alternativesOf(value).filter(({ part }) =>
      /^(?:port|instance|wire|foreign)$/.test(part.kind),
    );
    if (mayFlowBack) add(sinks, flipped, { connect, order, other: sink, isReversed: true });
  });
  return { sinks };
});

/** Finds the connects that drive or read a name. */
export class ConnectIndex {
  private readonly tables: Tables;

  constructor(
    private readonly design: Design,
    private readonly builtOf: (connect: Connect) => Built,
  ) {
    this.tables = tablesOf(design);
  }

  /** In order. */
  driving(owners: readonly Owner[]): Touch[] {
    return this.built(touching(this.tables.sinks, owners)).filter(
      ({ connect, isReversed, suffix }) =>
        !isReversed || suffix !== '' || connect.direction !== 'mostly',
    );
  }

  /** Those whose sink is not a signal, but was got from the one that holds the name. */
  drivingLoosely(owners: readonly Owner[]): Touch[] {
    if (!this.tables.loose) {
      const loose = (this.tables.loose = new Map());
      this.design.connects.forEach((connect, order) => {
        if (!connect.isRead)
          add(loose, signalsBehind(connect.sink), {
            connect,
            order,
            other: connect.value,
            isReversed: false,
          });
      });
    }
    return bestBy(
      this.built(touchingAsSpelt(this.tables.loose, owners)),
      ({ suffix }) => -suffix.length,
    )
      .slice(-MOST_LOOSE)
      .map((touch) => ({ ...touch, suffix: '', isSure: false }));
  }

  /** Those that drive any field of a part, for a name that has been changed. */
  drivingAnyOf({ part }: Owner): Touch[] {
    const entries = [...(this.tables.sinks.get(part)?.values() ?? [])].flatMap((byNumber) =>
      [...byNumber.values()].flat(),
    );
    spend(entries.length);
    const unknown = { suffix: '', turns: NO_TURNS, choices: [], isSure: false, stops: [] };
    return this.built(
      entries.slice(0, MOST_RENAMED).map(({ connect, order, other, isReversed }) => ({
        ...unknown,
        connect,
        order,
        other,
        isReversed,
      })),
    );
  }

  /** The reads and writes of a memory. */
  accessing(owners: readonly Owner[]): Connect[] {
    const bySink = (this.tables.bySink ??= groupBy(this.design.connects, ({ sink }) =>
      sink.kind === 'signal' ? sink.part : undefined,
    ));
    return owners.flatMap(({ part }) => (part.kind === 'memory' && bySink.get(part)) || []);
  }

  /** Without those of a Scala branch that was not built. */
  private built(touches: readonly Touch[]): Touch[] {
    const possible = touches.filter(({ connect }) => this.builtOf(connect) !== Built.No);
    return bestBy(possible, ({ connect }) => this.builtOf(connect));
  }

  /** Some of those that drive a field or an element within the name. */
  drivingWithin({ part, rest }: Owner): Connect[] {
    const head = keyIn(rest);
    const inner: Connect[] = [];
    for (const [key, byNumber] of this.tables.sinks.get(part) ?? []) {
      for (const entries of key.startsWith(head) ? byNumber.values() : []) {
        inner.push(...entries.slice(0, MOST_INNER).map(({ connect }) => connect));
        if (inner.length >= MOST_INNER) return inner;
      }
    }
    return inner;
  }

  /** Those that drive a field, an element or a bit of a name that the Verilog has in one piece. */
  touchingWithin({ part, rest }: Owner): Touch[] {
    const head = keyIn(rest);
    const touches: Touch[] = [];
    for (const [key, byNumber] of this.tables.sinks.get(part) ?? []) {
      for (const entries of `${key}_`.startsWith(`${head}_`) ? byNumber.values() : []) {
        spend(entries.length);
        for (const { signal, isReversed, connect, order, other } of entries) {
          const covered =
            isReversed || cover(signal, rest) ? undefined : coverOfWhole(signal, rest);
          if (covered)
            touches.push({ ...covered, isSure: false, connect, order, other, isReversed });
          if (touches.length >= MOST_LOOSE) return this.built(touches);
        }
      }
    }
    return this.built(touches);
  }

  /** Those in whose own text the name is read. */
  reading(owners: readonly Owner[]): Touch[] {
    if (!this.tables.reads) {
      const reads = (this.tables.reads = new Map());
      this.design.connects.forEach((connect, order) => {
        const { sink, value, direction, isRead } = connect;
        if (value && direction !== 'backward' && !isRead)
          add(reads, signalsWrittenIn(value), { connect, order, other: sink, isReversed: true });
        if (value && direction !== 'forward')
          add(reads, alternativesOf(sink), { connect, order, other: value, isReversed: false });
      });
    }
    return this.built(touching(this.tables.reads, owners)).filter(
      ({ connect, isReversed, suffix }) =>
        isReversed || suffix !== '' || connect.direction !== 'mostly',
    );
  }

  /** The `val`s, `when`s and assertions in whose own text an instance's pin is read, each as a connect to nothing. */
  mentioning(owners: readonly Owner[]): Touch[] {
    if (!this.tables.mentions) {
      const isOfInstance = ({ part }: Signal): boolean => /^(?:instance|foreign)$/.test(part.kind);
      const mentions = (this.tables.mentions = new Map());
      readersIn(this.design).forEach((connect, order) =>
        add(mentions, signalsWrittenIn(connect.value).filter(isOfInstance), {
          connect,
          order,
          isReversed: true,
        }),
      );
    }
    return this.built(touching(this.tables.mentions, owners));
  }
}

function readersIn({ parts, guards, effects }: Design): (Connect & { value: DesignTerm })[] {
  const readers: { site?: Site; value?: DesignTerm; provisos?: readonly Proviso[] }[] = [
    ...parts.filter(({ kind, names }) => kind === 'node' && !NAMELESS.test(names[0] ?? '')),
    ...guards.map(({ site, switchSite, condition }) => ({
      site: switchSite ?? site,
      value: condition,
    })),
    ...effects.flatMap(({ site, operands, provisos }) =>
      operands.map((value) => ({ site, value, provisos })),
    ),
  ];
  const nothing = {
    sink: operation<Signal>('unknown'),
    direction: 'forward',
    branches: [],
    callers: [],
  } as const;
  return readers.flatMap(({ site, value, provisos = [] }) =>
    site && value ? { ...nothing, site, value, provisos } : [],
  );
}

/** How the signal that holds this one covers a name, if it is all of that name. */
function coverOfWhole(signal: Signal, rest: string): Cover | undefined {
  for (let length = signal.steps.length - 1; length >= 0; length--) {
    const covered = cover({ ...signal, steps: signal.steps.slice(0, length) }, rest);
    if (covered) return covered.suffix === '' ? covered : undefined;
  }
  return undefined;
}

/** The signals that a sink was got from in a way that could not be followed. */
function signalsBehind(sink: DesignTerm): Signal[] {
  const found: Signal[] = [];
  const pending: [term: DesignTerm, isLoose: boolean][] = [[sink, false]];
  for (const [term, isLoose] of pending) {
    if (pending.length > MOST_LOOSE) break;
    if (term.kind === 'operation') {
      for (const operand of term.operands)
        pending.push([operand, isLoose || term.operator !== 'either']);
    } else if (term.kind === 'signal' && term.part.kind === 'node' && term.part.value)
      pending.push([term.part.value, true]);
    else if (term.kind === 'signal' && isLoose) {
      // `a.drive(b)` reads as an element of a field `drive`, which `b` chooses.
      const last = term.steps.at(-1);
      const argument = typeof last === 'object' ? last.hardware : undefined;
      found.push(argument ? { ...term, steps: term.steps.slice(0, -2) } : term);
      if (argument) pending.push([argument, true]);
    }
  }
  return found;
}

/** FIRRTL has a nameless node for each operator of a statement. */
function signalsWrittenIn(term: DesignTerm): Entry['signal'][] {
  const signals = leavesOf(term);
  const seen = new Set<Part>();
  for (const { part } of signals) {
    const isNameless = part.kind === 'node' && NAMELESS.test(part.names[0] ?? '');
    if (isNameless && part.value && seen.size < 256 && seen.size < seen.add(part).size)
      signals.push(...leavesOf(part.value));
  }
  // `x(3)` may read a bit of `x`.
  const words = signals.filter(({ steps }) => typeof steps.at(-1) === 'object');
  return [
    ...signals,
    ...words.map((signal) => ({ ...signal, steps: signal.steps.slice(0, -1), isWord: true })),
  ];
}

function add(
  table: Table,
  signals: readonly Signal[],
  common: Omit<Entry, 'signal' | 'isOnly'>,
): void {
  for (const signal of signals) {
    const byKey = getOrCreate(table, signal.part, () => new Map<string, Entries>());
    const fixed = signal.steps.find(
      (step): step is Index =>
        typeof step !== 'string' && step.min === step.max && !step.isOptional,
    );
    const byNumber = getOrCreate(byKey, keyOf(signal), (): Entries => new Map());
    getOrCreate(byNumber, fixed?.min ?? OPEN, (): Entry[] => []).push({
      ...common,
      signal,
      isOnly: signals.length === 1,
    });
  }
}

function touching(table: Table, owners: readonly Owner[]): Touch[] {
  const touches = touchingAsSpelt(table, owners);
  const shortest = Math.min(...touches.map(({ suffix }) => suffix.length));
  const renamed = beforeAxiRenaming(owners).flatMap((owner) => {
    // The connects that were found as it is spelt stop short of the channel.
    const isOpen = shortest >= owner.afterChannel - '_bits'.length && shortest > 0;
    return isOpen
      ? touchingAsSpelt(table, [owner]).filter(({ suffix }) => suffix.length <= owner.afterChannel)
      : [];
  });
  return renamed.length === 0
    ? touches
    : uniqueBy([...touches, ...renamed], ({ order, isReversed }) => `${order} ${isReversed}`).sort(
        (a, b) => a.order - b.order,
      );
}

function touchingAsSpelt(table: Table, owners: readonly Owner[]): Touch[] {
  const touches = new Map<number, Touch>();
  for (const { part, rest } of owners) {
    const byKey = table.get(part);
    if (!byKey) continue;
    const found: Touch[] = [];
    const numbers = [...new Set([OPEN, ...numbersIn(rest)])];
    for (const head of headsOf(keyIn(rest))) {
      const entries = numbers.flatMap((number) => byKey.get(head)?.get(number) ?? []);
      spend(entries.length);
      for (const { signal, isOnly, connect, order, other, isReversed } of entries) {
        const covered = cover(signal, rest);
        if (!covered || (signal.isWord && covered.suffix !== '') || !mayRun(connect, covered))
          continue;
        found.push({
          connect,
          order,
          other,
          isReversed,
          ...covered,
          isSure: covered.isSure && isOnly && !connect.bits,
        });
      }
    }
    // `io.in` does not hold `io_in_bias` where another connect shows that `in_bias` is one field.
    const deepest = found.reduce((a, b) => (b.suffix.length < a.suffix.length ? b : a), found[0]);
    for (const touch of found) {
      const key = 2 * touch.order + Number(touch.isReversed);
      const endsAtField = touch.stops.length === 0 || deepest.stops.includes(touch.suffix.length);
      if (endsAtField && !touches.has(key)) touches.set(key, touch);
    }
  }
  return [...touches.values()].sort((a, b) => a.order - b.order);
}

/** An `if (i == 0)` around it may rule out this turn of the loop. */
function mayRun({ provisos }: Connect, { turns }: Cover): boolean {
  return provisos.every(({ counter }) => {
    const value = counter && valueIn({ ...counter, min: 0, max: Infinity }, turns);
    return !counter || value === undefined || (value >= counter.min && value <= counter.max);
  });
}
