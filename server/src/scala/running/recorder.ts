import {
  signalOf,
  type Branch,
  type Connect,
  type Design,
  type DesignTerm,
  type Direction,
  type Effect,
  type Guard,
  type Index,
  type Part,
  type PartKind,
  type Proviso,
  type Signal,
  type Site,
} from '../../hdl/design';
import { getOrCreate } from '../../support/collections';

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
  readonly state?: Signal;
  readonly switched?: { readonly subject: DesignTerm; readonly site: Site };
}

export const OUTERMOST: Surroundings = {
  branches: [],
  provisos: [],
  loops: [],
  callers: [],
  prefix: '',
  isMuted: false,
};

export const joinNames = (...names: string[]): string => names.filter(Boolean).join('_');

/** Collects the hardware that a module's statements make, and names it. */
export class Recorder implements Design {
  private readonly made: Draft[] = [];
  readonly connects: Connect[] = [];
  readonly guards: Guard[] = [];
  readonly effects: Effect[] = [];
  around = OUTERMOST;
  /** How many parts have been made. */
  serial = 0;
  /** What else to take back with the step that is being attempted. */
  readonly undoings: (() => void)[] = [];
  private readonly shared = new Map<string, Signal>();

  constructor(private readonly mayDropPrefix: boolean) {}

  get parts(): Part[] {
    return [...[...this.shared.values()].map(({ part }) => part), ...this.made];
  }

  /** Runs a step, and takes back all that it did if `isGood` then says no. */
  attempt(step: () => unknown, isGood: () => boolean): void {
    const lists = [this.made, this.connects, this.guards, this.effects];
    const lengths = lists.map(({ length }) => length);
    this.undoings.length = 0;
    step();
    if (isGood()) return;
    lists.forEach((list, at) => (list.length = lengths[at]));
    for (const undo of this.undoings) undo();
  }

  within<T>(changes: Partial<Surroundings>, run: () => T): T {
    const outer = this.around;
    this.around = { ...outer, ...changes };
    try {
      return run();
    } finally {
      this.around = outer;
    }
  }

  under<T>(branches: readonly Branch[], run: () => T): T {
    return this.within({ branches: [...this.around.branches, ...branches] }, run);
  }

  /** For code that may not run at all. */
  perhaps<T>(run: () => T, proviso: Proviso = {}): T {
    return this.within({ provisos: [...this.around.provisos, proviso] }, run);
  }

  prefixed<T>(name: string, run: () => T): T {
    return this.within({ prefix: joinNames(this.around.prefix, name.replace(/^_/, '')) }, run);
  }

  guard(guard: Guard): Guard {
    if (!this.around.isMuted) this.guards.push(guard);
    return guard;
  }

  namesFor(name: string): string[] {
    const prefixed = joinNames(this.around.prefix, name);
    return this.mayDropPrefix || this.around.isMuted ? [prefixed, name] : [prefixed];
  }

  /** `defaultNames` are what the library calls it if no `val` does. */
  make(
    kind: PartKind,
    site: Site | undefined,
    defaultNames: readonly string[],
    details: Partial<Draft> = {},
  ): Signal {
    const { loops, isMuted } = this.around;
    const names = [...new Set(defaultNames.flatMap((name) => this.namesFor(name)))];
    const part = { kind, names, site, madeAt: site, loops, serial: this.serial++, ...details };
    if (!isMuted) this.made.push(part);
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
    if (isMuted) return;
    this.connects.push({ site, sink, value, direction, branches, provisos, callers, isRead });
  }

  effect(site: Site, operands: readonly DesignTerm[]): void {
    if (!this.around.isMuted) this.effects.push({ site, operands, branches: this.around.branches });
  }
}
