import { parseModule, readPreamble } from '../hdl/firrtl/circuit';
import { fieldNamed, isGround } from '../hdl/firrtl/operationTypes';
import {
  UNKNOWN_TYPE,
  type Declaration,
  type Expression,
  type FirrtlStatement,
  type ParsedModule,
  type Type,
} from '../hdl/firrtl/tree';
import { Types } from '../hdl/firrtl/types';
import type { LineRange, Lines } from '../hdl/lines';
import { getOrCreate } from '../support/collections';
import type { Pause } from '../support/pacing';

export type Steps = readonly (string | number)[];
export type ConnectStatement = Extract<FirrtlStatement, { kind: 'connect' }>;

/** A name of a module, with the fields and elements down to some part of it. */
export interface Path {
  readonly name: string;
  readonly steps: Steps;
}

const MOST_LEAVES = 4096;

export function flatNameOf({ name, steps }: Path): string {
  return steps.length === 0 ? name : `${name}_${steps.join('_')}`;
}

/** As the Scala has it: `io.regs(3)`. */
export function spellingOf({ name, steps }: Path): string {
  return name + steps.map((step) => (typeof step === 'number' ? `(${step})` : `.${step}`)).join('');
}

/** The type at the end of some steps, and whether it flows against the whole. */
export function follow(whole: Type, steps: Steps): { type: Type; isFlipped: boolean } {
  let [type, isFlipped] = [whole, false];
  for (const step of steps) {
    if (type.kind === 'probe') type = type.content;
    const field =
      typeof step === 'string' && type.kind === 'bundle' ? fieldNamed(type, step) : undefined;
    isFlipped = isFlipped !== (field?.isFlipped ?? false);
    type =
      field?.type ??
      (type.kind === 'vector' && typeof step === 'number' && step < type.length
        ? type.element
        : UNKNOWN_TYPE);
  }
  return { type: type.kind === 'probe' ? type.content : type, isFlipped };
}

/** The steps to each number in a type, in order, up to a few thousand. */
export function leavesIn(whole: Type): Steps[] {
  const leaves: Steps[] = [];
  const visit = (type: Type, steps: Steps): void => {
    if (isGround(type)) leaves.push(steps);
    else if (type.kind === 'bundle')
      for (const field of type.fields) visit(field.type, [...steps, field.name]);
    else if (type.kind === 'vector')
      for (let at = 0; at < Math.min(type.length, MOST_LEAVES) && leaves.length < MOST_LEAVES; at++)
        visit(type.element, [...steps, at]);
  };
  visit(whole, []);
  return leaves;
}

/** Chisel starts the names that it makes up with `_`. */
export function isNamed({ name }: { readonly name: string }): boolean {
  return name[0] !== '_';
}

/** One module of a `.fir`, indexed for questions about single signals. */
export class ModuleModel {
  readonly declarations = new Map<string, Declaration>();
  /** By the name at the root of either side, in order. */
  readonly connects = new Map<string, ConnectStatement[]>();
  readonly byLine = new Map<number, FirrtlStatement[]>();
  private readonly known = new Map<Expression | string, Type>();
  private flat?: Map<string, Path[]>;

  constructor(
    readonly parsed: ParsedModule,
    readonly range: LineRange,
    private readonly types: Types,
  ) {
    for (const statement of parsed.statements) {
      getOrCreate(
        this.byLine,
        statement.info?.line ?? statement.line,
        (): FirrtlStatement[] => [],
      ).push(statement);
      if ('name' in statement) this.declarations.set(statement.name, statement);
      if (statement.kind !== 'connect') continue;
      const { sink, value } = statement;
      const isTwoWay =
        value?.kind === 'reference' && value.name !== sink.name && !isGround(this.typeOf(value));
      for (const name of isTwoWay ? [sink.name, value.name] : [sink.name])
        getOrCreate(this.connects, name, (): ConnectStatement[] => []).push(statement);
    }
  }

  get name(): string {
    return this.parsed.name;
  }

  typeOf(expression: Expression): Type {
    return getOrCreate(this.known, expression, () => this.types.of(this.parsed, expression));
  }

  typeOfName(name: string): Type {
    return getOrCreate(this.known, name, () =>
      this.types.of(this.parsed, { kind: 'reference', name, steps: [] }),
    );
  }

  /** The signals that Verilog would call so. Where there are several, it has renamed all but one. */
  flattenedTo(flatName: string): readonly Path[] {
    if (!this.flat) {
      this.flat = new Map();
      for (const { name, kind } of this.declarations.values())
        for (const steps of kind === 'memory' || !isNamed({ name })
          ? []
          : leavesIn(this.typeOfName(name)))
          getOrCreate(this.flat, flatNameOf({ name, steps }), (): Path[] => []).push({
            name,
            steps,
          });
    }
    return this.flat.get(flatName) ?? [];
  }
}

export type Circuit = ReadonlyMap<string, ModuleModel>;

/** All modules are typed together, because a port's width may be left to its parent. */
export async function readCircuit(
  lines: Lines,
  modules: readonly (LineRange & { readonly name: string })[],
  pause: Pause,
): Promise<Circuit> {
  const parsed: ParsedModule[] = [];
  for (const module of modules) parsed.push(await parseModule(lines, module, pause));
  const types = await Types.of(parsed, readPreamble(lines, modules[0]?.first ?? 0), pause);
  const circuit = new Map<string, ModuleModel>();
  for (const [at, module] of parsed.entries()) {
    circuit.set(module.name, new ModuleModel(module, modules[at], types));
    await pause();
  }
  return circuit;
}
