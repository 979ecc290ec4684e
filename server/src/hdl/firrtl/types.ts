import { getOrCreate } from '../../support/collections';
import type { Pause } from '../../support/pacing';
import {
  fieldNamed,
  isGround,
  typeOfApplication,
  typeOfMemory,
  typeWithin,
  widthOf,
} from './operationTypes';
import {
  UNKNOWN_TYPE,
  type Bundle,
  type Expression,
  type FirrtlStatement,
  type Ground,
  type ParsedModule,
  type Type,
} from './tree';

/** What a file says outside its modules. */
export interface Preamble {
  /** The major version; 1 where the file names none. */
  readonly version: number;
  readonly aliases: ReadonlyMap<string, Type>;
}

/** A width or a kind of reset that is still being inferred. */
type Open = { -readonly [Key in keyof Ground]: Ground[Key] };

/** Makes some types agree with one statement. */
type Constraint = () => void;

/** A constraint that widens a signal this often feeds on itself, as `r` does in `connect r, add(r, one)`. */
const MOST_WIDENINGS = 256;
/** Aliases may hold each other, or double at each level. */
const LARGEST_TYPE = 50_000;
const DEEPEST_TYPE = 200;
const MOST_CHANGES = 16 * MOST_WIDENINGS;
const STEPS_IN_A_BREATH = 256;

/**
 * The types of some modules' names and expressions, with the least widths that hold all that is
 * connected. What depends on a module that is not given has no width.
 */
export class Types {
  private readonly names = new Map<ParsedModule, Map<string, { type: Type }>>();
  private readonly ports = new Map<string, Bundle>();
  /** The types that are left to inference, each with whether anything drives it. */
  private readonly open = new Map<Ground, boolean>();
  /** What to look at again when an open type or a node changes. */
  private readonly readers = new Map<object, Set<Constraint>>();
  private readonly waiting = new Set<Constraint>();
  private readonly widenings = new Map<Constraint, Map<Ground, number>>();
  private running?: Constraint;
  /** The running constraint has read something that may still change. */
  private isUnsettled = false;

  private constructor(private readonly preamble: Preamble) {}

  /** It awaits `pause` often. */
  static async of(
    modules: readonly ParsedModule[],
    preamble: Preamble,
    pause: Pause,
  ): Promise<Types> {
    const types = new Types(preamble);
    for (const module of modules) types.declarePorts(module);
    for (const module of modules) {
      for (const [at, statement] of module.statements.entries()) {
        types.declare(module, statement);
        if (at % STEPS_IN_A_BREATH === 0) await pause();
      }
    }
    await types.settle(pause);
    types.closeUndriven();
    await types.settle(pause);
    types.readers.clear();
    return types;
  }

  of(module: ParsedModule, expression: Expression): Type {
    if (expression.kind === 'literal') return expression.type;
    if (expression.kind === 'application') {
      const operands = expression.operands.map((operand) => this.of(module, operand));
      return typeOfApplication(expression, operands, this.preamble.version);
    }
    const named = this.names.get(module)?.get(expression.name);
    if (!named) return UNKNOWN_TYPE;
    const type = expression.steps.reduce<Type>(
      (outer, step) => typeWithin(outer, typeof step === 'string' ? step : undefined),
      named.type,
    );
    this.watch(named);
    this.watchOpenIn(type);
    return type;
  }

  private declarePorts(module: ParsedModule): void {
    const fields = module.statements.flatMap((port) =>
      port.kind === 'input' || port.kind === 'output'
        ? { name: port.name, isFlipped: port.kind === 'input', type: this.opened(port.type) }
        : [],
    );
    this.ports.set(module.name, { kind: 'bundle', fields });
    this.names.set(module, new Map(fields.map(({ name, type }) => [name, { type }])));
  }

  private declare(module: ParsedModule, statement: FirrtlStatement): void {
    const names = getOrCreate(this.names, module, () => new Map<string, { type: Type }>());
    if ('name' in statement && names.has(statement.name)) return;
    const typeOf = (expression: Expression): Type => this.of(module, expression);
    switch (statement.kind) {
      case 'wire':
      case 'register': {
        const type = this.opened(statement.type);
        names.set(statement.name, { type });
        const reset = statement.kind === 'register' ? statement.reset : undefined;
        if (reset) this.require(() => this.flow(type, typeOf(reset.value)));
        break;
      }
      case 'node': {
        const named = { type: UNKNOWN_TYPE as Type, changes: 0 };
        this.require(() => {
          const type = typeOf(statement.value);
          const isSame =
            isGround(type) && type.kind === named.type.kind && type.width === widthOf(named.type);
          named.type = type;
          // Only in a damaged file can nodes read each other, but they must settle there too.
          if (!isSame && ++named.changes <= MOST_CHANGES) this.changed(named);
        });
        // A node that reads no open type is settled, and needs no readers.
        if (this.isUnsettled) this.readers.set(named, new Set());
        names.set(statement.name, named);
        break;
      }
      case 'instance':
        names.set(statement.name, { type: this.ports.get(statement.module) ?? UNKNOWN_TYPE });
        break;
      case 'memory': {
        const { name, depth, ports } = statement;
        const element = this.opened(statement.word);
        const type: Type = ports
          ? typeOfMemory(element, depth, ports)
          : { kind: 'vector', element, length: depth };
        names.set(name, { type });
        break;
      }
      case 'memoryPort':
        names.set(statement.name, {
          type: typeWithin(names.get(statement.memory)?.type ?? UNKNOWN_TYPE),
        });
        break;
      case 'connect': {
        const { sink, value } = statement;
        if (value) this.require(() => this.flow(typeOf(sink), typeOf(value)));
      }
    }
  }

  /** A copy with its aliases replaced, whose missing widths start at 0. */
  private opened(type: Type, room = { left: LARGEST_TYPE }, depth = 0): Type {
    if (--room.left < 0 || depth > DEEPEST_TYPE) return UNKNOWN_TYPE;
    const inner = (one: Type): Type => this.opened(one, room, depth + 1);
    switch (type.kind) {
      case 'bundle':
        return {
          ...type,
          fields: type.fields.map((field) => ({ ...field, type: inner(field.type) })),
        };
      case 'vector':
        return { ...type, element: inner(type.element) };
      case 'probe':
        return { ...type, content: inner(type.content) };
      case 'other': {
        const aliased = this.preamble.aliases.get(type.name ?? '');
        return aliased ? inner(aliased) : type;
      }
      case 'enum':
        return type;
    }
    if (type.width !== undefined && type.kind !== 'Reset') return type;
    const open = { kind: type.kind, width: type.width ?? 0 };
    this.open.set(open, false);
    this.readers.set(open, new Set());
    return open;
  }

  private require(constraint: Constraint): void {
    [this.running, this.isUnsettled] = [constraint, false];
    constraint();
    this.running = undefined;
  }

  private watch(subject: object): void {
    const readers = this.readers.get(subject);
    if (!readers || !this.running) return;
    readers.add(this.running);
    this.isUnsettled = true;
  }

  private watchOpenIn(type: Type): void {
    if (!this.running) return;
    if (type.kind === 'bundle') for (const field of type.fields) this.watchOpenIn(field.type);
    else if (type.kind === 'vector') this.watchOpenIn(type.element);
    else if (type.kind === 'probe') this.watchOpenIn(type.content);
    else this.watch(type);
  }

  private changed(subject: object): void {
    for (const constraint of this.readers.get(subject) ?? []) this.waiting.add(constraint);
  }

  private async settle(pause: Pause): Promise<void> {
    let steps = 0;
    for (const constraint of this.waiting) {
      this.waiting.delete(constraint);
      this.require(constraint);
      if (++steps % STEPS_IN_A_BREATH === 0) await pause();
    }
  }

  /** A reset that meets no asynchronous one is synchronous. */
  private closeUndriven(): void {
    for (const [open, isDriven] of this.open) {
      if (open.kind === 'Reset') this.set(open, { kind: 'UInt' });
      else if (!isDriven && open.kind !== 'AsyncReset') this.set(open, { width: undefined });
    }
  }

  private set(open: Open, change: Partial<Ground>): void {
    Object.assign(open, change);
    this.changed(open);
  }

  private flow(sink: Type, source: Type): void {
    if (sink.kind === 'bundle') {
      for (const { name, isFlipped, type } of sink.fields) {
        // A partial connect leaves out the fields that one side lacks.
        const other = source.kind === 'bundle' ? fieldNamed(source, name)?.type : UNKNOWN_TYPE;
        if (other && isFlipped) this.flow(other, type);
        else if (other) this.flow(type, other);
      }
    } else if (sink.kind === 'vector') this.flow(sink.element, typeWithin(source));
    else if (sink.kind === 'probe')
      this.flow(sink.content, source.kind === 'probe' ? source.content : UNKNOWN_TYPE);
    else if (isGround(sink)) this.widen(sink, source);
  }

  private widen(sink: Ground, source: Type): void {
    const reset = [sink, source].find((type) => type.kind === 'Reset') as Ground | undefined;
    if (reset && [sink, source].some(({ kind }) => kind === 'AsyncReset'))
      this.set(reset, { kind: 'AsyncReset' });
    if (!this.open.has(sink) || sink.width === undefined) return;
    this.open.set(sink, true);
    const width = widthOf(source);
    if (/Reset/.test(sink.kind) || (width !== undefined && width <= sink.width)) return;
    const counts = getOrCreate(
      this.widenings,
      this.running as Constraint,
      () => new Map<Ground, number>(),
    );
    const count = (counts.get(sink) ?? 0) + 1;
    counts.set(sink, count);
    this.set(sink, { width: count > MOST_WIDENINGS ? undefined : width });
  }
}
