import { getOrCreate } from '../../support/collections';
import type { Pause } from '../../support/pacing';
import {
  ANY_INDEX,
  exactly,
  signalOf,
  withBranch,
  within,
  withInstance,
  type Branch,
  type Connect,
  type Design,
  type DesignTerm,
  type Direction,
  type Effect,
  type Guard,
  type Part,
  type PartKind,
  type Signal,
  type Step,
} from '../design';
import type { Site } from '../site';
import { operation } from '../terms';
import { mayHaveFlips, widthOf } from './operationTypes';
import { constantOf, termOfApplication } from './terms';
import type {
  Block,
  Conditional,
  Declaration,
  Declared,
  Expression,
  FirrtlStatement,
  Info,
  ParsedModule,
  Reference,
} from './tree';
import type { Types } from './types';

/** A module with its types, and the modules that were inlined into it, by the names of their instances. */
export interface TypedModule {
  readonly module: ParsedModule;
  readonly types: Types;
  readonly inlined: ReadonlyMap<string, TypedModule>;
}

const KINDS: Record<Declared['kind'], PartKind> = {
  input: 'port',
  output: 'port',
  wire: 'wire',
  register: 'register',
  node: 'node',
  instance: 'instance',
  memory: 'memory',
  memoryPort: 'node',
};

const STATEMENTS_IN_A_BREATH = 128;
const NONE = [] as const;

/** The statements that Chisel elaborated for one module. A site's offsets are line numbers. */
export class FirrtlDesign implements Design {
  readonly parts: Part[] = [];
  readonly connects: Connect[] = [];
  readonly guards: Guard[] = [];
  readonly effects: Effect[] = [];
  readonly forks = NONE;
  /** Where each statement's own locator stands. */
  readonly infos = new Map<Site, Info>();

  constructor(
    readonly path: string,
    /** The text of a locator. */
    readonly textOf: (info: Info) => string,
  ) {}

  /** It awaits `pause` often. */
  async add(typed: TypedModule, pause: Pause): Promise<void> {
    await new Translation(this, typed).run(pause);
  }
}

/** Adds one module's statements to a design. */
class Translation {
  private readonly byName = new Map<string, Signal>();
  private readonly branches = new Map<Block, readonly Branch[]>();
  private readonly guards = new Map<Conditional, Guard>();
  /** The word of a memory that each memory port stands for. */
  private readonly words = new Map<Part, { word: Signal; address: DesignTerm }>();
  private readonly wireInfos = new Map<Part, Info | undefined>();
  /** `VecInit` of instances' ports makes a wire, each element of which is only a way to reach one. */
  private readonly aliases = new Map<Part, { depth: number; byPlace: Map<string, Signal> }>();

  constructor(
    private readonly design: FirrtlDesign,
    private readonly typed: TypedModule,
    /** The instance, if the module was inlined. */
    private readonly host?: Signal,
  ) {}

  async run(pause: Pause): Promise<void> {
    for (const [at, statement] of this.typed.module.statements.entries()) {
      this.add(statement);
      const child = statement.kind === 'instance' && this.typed.inlined.get(statement.name);
      if (child)
        await new Translation(this.design, child, this.signalNamed(statement.name)).run(pause);
      if (at % STATEMENTS_IN_A_BREATH === 0) await pause();
    }
  }

  private add(statement: FirrtlStatement): void {
    const { design } = this;
    const { line, info, block } = statement;
    const site = { path: design.path, start: line, end: line + 1, at: line };
    if (info) design.infos.set(site, info);
    const branches = this.branchesIn(block);
    if (statement.kind === 'when') {
      const { condition } = statement;
      const guard = {
        site,
        condition: condition ? this.read(condition) : operation<Signal>('unknown'),
      };
      this.guards.set(statement, guard);
      design.guards.push(guard);
    } else if (statement.kind === 'command') {
      design.effects.push({
        site,
        branches,
        operands: statement.call.operands.map((one) => this.read(one)),
        provisos: [],
        callers: [],
        texts: [],
      });
    } else if (statement.kind === 'connect') this.connect(statement, site, branches);
    else this.declare(statement, site, branches);
  }

  /** A block's head comes before it, so the blocks around it are known by then. */
  private branchesIn(block?: Block): readonly Branch[] {
    if (!block) return [];
    return getOrCreate(this.branches, block, () => {
      const guard = this.guards.get(block.head) as Guard;
      return withBranch(this.branchesIn(block.head.block), { guard, isTaken: block.isTaken });
    });
  }

  private declare(statement: Declaration, site: Site, branches: readonly Branch[]): void {
    const { host, design } = this;
    const { kind, name } = statement;
    if (host && KINDS[kind] === 'port') return void this.byName.set(name, within(host, name));
    const part: Part = {
      kind: KINDS[kind],
      names: [host ? withInstance(host.part.names[0], name) : name],
      site,
      loops: [],
      hasReset: kind === 'register' && statement.reset !== undefined,
      value:
        kind === 'node'
          ? this.read(statement.value)
          : kind === 'memoryPort'
            ? this.read({ kind: 'reference', name: statement.memory, steps: [statement.address] })
            : undefined,
    };
    design.parts.push(part);
    this.byName.set(name, signalOf(part));
    if (kind === 'wire') this.wireInfos.set(part, statement.info);
    if (kind !== 'memoryPort') return;
    const [memory, address] = [this.signalNamed(statement.memory), this.read(statement.address)];
    const anyWord = { ...ANY_INDEX, hardware: operation<Signal>('address'), isOptional: true };
    this.words.set(part, { word: within(memory, anyWord), address });
    if (statement.direction !== 'write')
      design.connects.push({
        ...connectAt(site, branches, memory, address, 'forward'),
        isRead: true,
      });
  }

  private connect(
    statement: FirrtlStatement & { kind: 'connect' },
    site: Site,
    branches: readonly Branch[],
  ): void {
    const { types, module } = this.typed;
    const sink = this.signalOf(statement.sink);
    const value = statement.value && this.read(statement.value);
    if (this.isAlias(sink, value, statement.info) || this.isAlias(value, sink, statement.info))
      return;
    const port = this.words.get(sink.part);
    const direction = mayHaveFlips(types.of(module, statement.sink)) ? 'mostly' : 'forward';
    this.design.connects.push(
      port
        ? connectAt(
            site,
            branches,
            within(port.word, ...sink.steps),
            value && operation('write', port.address, value),
            direction,
          )
        : connectAt(site, branches, sink, value, direction),
    );
  }

  private isAlias(
    wire: DesignTerm | undefined,
    ports: DesignTerm | undefined,
    info?: Info,
  ): boolean {
    if (wire?.kind !== 'signal' || ports?.kind !== 'signal' || ports.part.kind !== 'instance')
      return false;
    // The second and later fields of an element already read as the instance's own.
    if (wire.part === ports.part)
      return (
        wire.steps.length === ports.steps.length &&
        wire.steps.every((step, at) => isSameStep(step, ports.steps[at]))
      );
    const depth = wire.steps.length - ports.steps.length + 1;
    const place = placeOf(wire.steps, depth);
    const declared = this.wireInfos.get(wire.part);
    if (place === undefined || ports.steps[0] !== 'io' || !info || !declared) return false;
    if (this.design.textOf(info) !== this.design.textOf(declared)) return false;
    const { byPlace } = getOrCreate(this.aliases, wire.part, () => ({
      depth,
      byPlace: new Map<string, Signal>(),
    }));
    byPlace.set(place, signalOf(ports.part, 'io'));
    return true;
  }

  private signalNamed(name: string): Signal {
    return getOrCreate(this.byName, name, () =>
      signalOf({ kind: 'foreign', names: [name], loops: [] }),
    );
  }

  private signalOf({ name, steps }: Reference): Signal {
    const named = this.signalNamed(name);
    const own = steps.map((step): Step => {
      if (typeof step !== 'object')
        return /^\d+$/.test(`${step}`) ? exactly(Number(step)) : `${step}`;
      return step.kind === 'literal'
        ? exactly(Number(step.value ?? 0))
        : { ...ANY_INDEX, hardware: this.read(step) };
    });
    const { depth = 0, byPlace } = this.aliases.get(named.part) ?? {};
    const alias = byPlace?.get(placeOf(own, depth) ?? '');
    return alias
      ? within(alias, ...own.slice(depth))
      : own.length > 0
        ? within(named, ...own)
        : named;
  }

  private read(expression: Expression): DesignTerm {
    if (expression.kind === 'reference') return this.signalOf(expression);
    const { types, module } = this.typed;
    if (expression.kind === 'literal') return constantOf(expression);
    const operands = expression.operands.map((operand) => this.read(operand));
    return termOfApplication(expression, operands, () =>
      widthOf(types.of(module, expression.operands[0])),
    );
  }
}

/** Which element of nested Vecs the first `depth` steps choose, if they are all constant indices. */
function placeOf(steps: readonly Step[], depth: number): string | undefined {
  const indices = steps
    .slice(0, Math.max(depth, 0))
    .flatMap((step) => (typeof step === 'string' || step.hardware ? [] : step.min));
  return depth > 0 && indices.length === depth ? indices.join() : undefined;
}

function connectAt(
  site: Site,
  branches: readonly Branch[],
  sink: Signal,
  value: DesignTerm | undefined,
  direction: Direction,
): Connect {
  return { site, sink, value, direction, branches, provisos: NONE, callers: NONE };
}

function isSameStep(a: Step, b: Step): boolean {
  return typeof a === 'string' || typeof b === 'string'
    ? a === b
    : a.min === b.min && a.hardware === b.hardware;
}
