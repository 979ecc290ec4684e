import {
  signalOf,
  withDefaultField,
  withInstance,
  type Branch,
  type Connect,
  type Design,
  type DesignTerm,
  type Direction,
  type Effect,
  type Fork,
  type Guard,
  type Index,
  type Part,
  type PartKind,
  type Proviso,
  type Recursion,
  type Renaming,
  type Signal,
  type UnseenCall,
} from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { operation } from '../../hdl/terms';
import { spend } from '../../support/budget';
import { firstIndex, getOrCreate } from '../../support/collections';

/** A part while its names are still being learnt. */
export type Draft = { -readonly [Key in keyof Part]: Part[Key] } & {
  /** A `LazyModule`, whose nodes stand for its `auto` ports. */
  isLazy?: boolean;
  /** The `when`s around a node. */
  branches?: readonly Branch[];
  /** Parts are numbered as they are made. */
  serial: number;
};

/** What surrounds the statement that is being run. */
export interface Surroundings {
  readonly branches: readonly Branch[];
  readonly provisos: readonly Proviso[];
  readonly loops: readonly Index[];
  readonly callers: readonly Site[];
  /** The name of what a statement makes starts with the name that it defines or drives. */
  readonly prefix: string;
  /** What is made belongs to another module, or to none. */
  readonly isMuted: boolean;
  /** The state machine whose states these are. */
  readonly machine?: Signal;
  readonly state?: DesignTerm;
  /** A plugin is running, whose names may follow that of a pipeline's stage. */
  readonly isInStages?: boolean;
  /** The inlined instance whose class this is. */
  readonly host?: Signal;
  readonly switched?: { readonly subject: DesignTerm; readonly site: Site };
}

export const OUTERMOST: Surroundings = {
  branches: [],
  provisos: [],
  loops: [],
  callers: [],
  prefix: '',
  isMuted: false,
  machine: undefined,
  state: undefined,
  isInStages: undefined,
  host: undefined,
  switched: undefined,
};

/** A prefix takes in names that have it themselves, and so may double at each level. */
const LONGEST_PREFIX = 256;

/** A name that the Scala puts together, with `#` for what it computes. */
export const patternOf = (text: string): string => text.replace(/\$(?:\{[^}]*\}|\w+)/g, '#');

export const joinNames = (...names: string[]): string => names.filter(Boolean).join('_');

/** Collects the hardware that a module's statements make, and names it. */
export class Recorder implements Design {
  private readonly made: Draft[] = [];
  readonly connects: Connect[] = [];
  readonly guards: Guard[] = [];
  readonly effects: Effect[] = [];
  readonly forks: Fork[] = [];
  readonly unseenCalls: UnseenCall[] = [];
  readonly renamings: Renaming[] = [];
  readonly recursions: Recursion[] = [];
  private readonly callSites = new WeakMap<object, Site>();
  around = OUTERMOST;
  /** How many parts have been made. */
  serial = 0;
  /** Rises with each statement, and with each part that is more than the name of a value. */
  hardwareCount = 0;
  /** What else to take back with the step that is being attempted. */
  readonly undoings: (() => void)[] = [];
  private readonly shared = new Map<string, Signal>();

  constructor(
    private readonly style: {
      readonly mayDropPrefix: boolean;
      readonly hasImplicitFields: boolean;
    },
  ) {}

  get parts(): Part[] {
    return [...[...this.shared.values()].map(({ part }) => part), ...this.made];
  }

  /** The parts whose serial numbers are from `first` up to `end`. */
  madeBetween(first: number, end: number): Draft[] {
    const { made } = this;
    const placeOf = (serial: number): number =>
      firstIndex(0, made.length, (at) => made[at].serial >= serial);
    return made.slice(placeOf(first), placeOf(end));
  }

  /** Runs a step, and takes back all that it did if `isGood` then says no. */
  attempt<T>(step: () => T, isGood: () => boolean): T {
    const lists = [
      this.made,
      this.connects,
      this.guards,
      this.effects,
      this.forks,
      this.unseenCalls,
      this.renamings,
      this.recursions,
    ];
    const lengths = lists.map(({ length }) => length);
    this.undoings.length = 0;
    const result = step();
    if (isGood()) return result;
    lists.forEach((list, at) => (list.length = lengths[at]));
    for (const undo of this.undoings.reverse()) undo();
    return result;
  }

  within<T>(changes: Partial<Surroundings>, run: () => T): T {
    const outer = this.around;
    this.around = Object.assign({}, outer, changes);
    try {
      return run();
    } finally {
      this.around = outer;
    }
  }

  under<T>(branches: readonly Branch[], run: () => T): T {
    spend(branches.length);
    return this.within({ branches: [...this.around.branches, ...branches] }, run);
  }

  /** For code that may not run at all. */
  perhaps<T>(run: () => T, proviso: Proviso = {}): T {
    return this.within({ provisos: [...this.around.provisos, proviso] }, run);
  }

  /** A proviso for each branch. `isFixed` says that every turn of a loop takes the same one. */
  fork(branches: readonly Proviso[], isFixed: boolean): readonly Proviso[] {
    const { loops, provisos, isMuted } = this.around;
    const mayRepeat = loops.length > 0 || provisos.some(({ fork }) => !fork);
    const fork = { branches, isRepeated: mayRepeat && !isFixed };
    fork.branches = branches.map((branch) => ({
      counter: branch.counter,
      site: branch.site,
      fork,
    }));
    if (!isMuted) this.forks.push(fork);
    return fork.branches;
  }

  /** Notes that `result` is of a call whose body is out of sight. */
  unfollowed(result: DesignTerm, site: Site): DesignTerm {
    this.mayMakeHardware(site);
    this.callSites.set(result, site);
    return result;
  }

  mayMakeHardware(site: Site): void {
    const { prefix, isMuted } = this.around;
    if (prefix && !isMuted) this.unseenCalls.push({ site, prefix });
  }

  /** A call that is out of sight, and is there for its effect, may drive whatever it is given. */
  discard(result: { readonly kind: string }): void {
    const site = this.callSites.get(result);
    if (!site) return;
    this.callSites.delete(result);
    const given = operation('given', result as DesignTerm);
    this.connect(site, given, operation<Signal>('unknown'), 'forward');
  }

  /** Notes a call that is not followed, and would make what the one with the prefix `outer` does. */
  repeats(outer: string): void {
    const { prefix, isMuted } = this.around;
    if (!isMuted && prefix.startsWith(`${outer}_`))
      this.recursions.push({ prefix: outer, step: prefix.slice(outer.length) });
  }

  prefixed<T>(name: string, run: () => T): T {
    const prefix = joinNames(this.around.prefix, name.replace(/^_/, ''));
    return this.within({ prefix: prefix.slice(0, LONGEST_PREFIX) }, run);
  }

  guard(guard: Guard): Guard {
    if (!this.around.isMuted) this.guards.push(guard);
    this.hardwareCount++;
    return guard;
  }

  namesFor(name: string): string[] {
    const { prefix, isMuted, host } = this.around;
    const names = [joinNames(prefix, name), ...(this.style.mayDropPrefix || isMuted ? [name] : [])];
    if (!host) return names;
    const instance = joinNames(host.part.names[0], host.part.isElement ? '#' : '');
    return names.map((own) => (own.startsWith(`${instance}_`) ? own : withInstance(instance, own)));
  }

  /** `defaultNames` are what the library calls it if no `val` does. */
  make(
    kind: PartKind,
    site: Site | undefined,
    defaultNames: readonly string[],
    details: Partial<Draft> = {},
  ): Signal {
    const { loops, provisos, isMuted } = this.around;
    const names = [...new Set(defaultNames.flatMap((name) => this.namesFor(name)))];
    const part = {
      kind,
      names,
      site,
      madeAt: site,
      callers: kind === 'instance' ? this.around.callers : undefined,
      loops,
      provisos,
      serial: this.serial++,
      isInStages: this.around.isInStages,
      hasImplicitFields: this.style.hasImplicitFields,
      ...details,
    };
    if (details.names?.some((name) => name.includes('#')) && loops.length > 0)
      Object.assign(part, { isElement: true, isInElement: true });
    if (!isMuted) this.made.push(part);
    if (kind !== 'node' && kind !== 'foreign') this.hardwareCount++;
    return signalOf(part);
  }

  /** One signal for all who ask for `key`, wherever they stand. */
  once(key: string, make: () => Signal): Signal {
    const signal = getOrCreate(this.shared, key, () =>
      this.within({ ...OUTERMOST, isMuted: true }, make),
    );
    // It was there before, so no `val` that happens to ask first may name it.
    (signal.part as Draft).serial = -1;
    return signal;
  }

  connect(
    site: Site,
    sink: DesignTerm,
    value: DesignTerm | undefined,
    direction: Direction,
    isRead = false,
  ): void {
    const { branches, provisos, callers, isMuted } = this.around;
    if (value) this.callSites.delete(value);
    if (isMuted) return;
    // A call that is out of sight is recorded as a connect to what it was given.
    if (sink.kind !== 'operation' || sink.operator !== 'given') this.hardwareCount++;
    const { whole, bits } = isRead ? { whole: sink } : drivenThrough(sink);
    const source = value && direction === 'both' ? drivenThrough(value, false).whole : value;
    this.connects.push({
      site,
      sink: whole.kind === 'signal' ? withDefaultField(whole) : whole,
      bits,
      value: source,
      direction,
      branches,
      provisos,
      callers,
      isRead,
    });
  }

  effect(site: Site, operands: readonly DesignTerm[], texts: readonly string[]): void {
    this.hardwareCount++;
    const { branches, provisos, callers, isMuted } = this.around;
    if (!isMuted) this.effects.push({ site, operands, texts, branches, provisos, callers });
  }
}

/** The signal behind a cast, or behind some of its bits. */
function drivenThrough(
  sink: DesignTerm,
  takesBits = true,
): { whole: DesignTerm; bits?: Connect['bits'] } {
  let [term, bits]: [DesignTerm, Connect['bits']?] = [sink];
  while (
    term.kind === 'operation' &&
    (term.operator === 'same' || (takesBits && /^(?:bits|slice)$/.test(term.operator)))
  ) {
    const [inner, ...bounds]: readonly DesignTerm[] = term.operands;
    const [high, low] = bounds.map((one) =>
      one.kind === 'constant' && one.value !== undefined ? Number(one.value) : undefined,
    );
    if (term.operator !== 'same') bits = bits || term.operator === 'slice' ? [] : [high, low];
    term = inner;
  }
  return term?.kind === 'signal' ? { whole: term, bits } : { whole: sink };
}
