import type { DesignTerm, Index, Signal } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { constant, operation, type Operation } from '../../hdl/terms';
import { nested, spend } from '../../support/budget';
import { getOrCreate } from '../../support/collections';
import type { Recorder } from './recorder';

/** What is known of a Scala value without running the program. An `Option` is its content. */
export type Value =
  | DesignTerm
  | { readonly kind: 'number'; readonly index: Index }
  | { readonly kind: 'text'; readonly text: string }
  /** `key -> value` has the site of its arrow. */
  | { readonly kind: 'list' | 'tuple'; readonly items: readonly Value[]; readonly site?: Site }
  | Many
  | { readonly kind: 'either'; readonly options: readonly Value[] }
  | { readonly kind: 'function'; readonly call: Callable }
  | ScalaObject
  /** Chisel's own types that hold another. */
  | { readonly kind: 'vec' | 'stream'; readonly content: Value };

/** A sequence of unknown length, as the element for any turn of a loop. */
export interface Many {
  readonly kind: 'many';
  readonly counter: Index;
  element: Value;
}

export interface Member {
  readonly value: () => Value;
  /** Of a `val`. */
  readonly site?: Site;
  /** Of a `def` without parameters, as which a `Record` may have its fields, and the name that its body starts with. */
  readonly getter?: { readonly site: Site; readonly reads?: string };
}

export interface ScalaObject {
  readonly kind: 'object';
  readonly className: string;
  member(name: string): Member | undefined;
  /** Its constructor runs once, and not in a loop or a branch. */
  readonly isMadeOnce?: boolean;
  /** As a Bundle's class, for the signal that has this type. */
  boundTo?(signal: Signal): ScalaObject;
}

/** Not evaluated until asked, because Scala passes blocks by name. */
export interface Argument {
  readonly name?: string;
  /** The argument, where it is the bare name of a `val`. */
  readonly spelling?: () => string | undefined;
  /** Its two halves, where it is something that is applied to a block. */
  readonly asCall?: () => { readonly callee: Argument; readonly invocation: Invocation };
  readonly evaluate: () => Value;
}

export interface Invocation {
  readonly args: readonly Argument[];
  /** It points at the bracket or the operator. */
  readonly site: Site;
  /** The offset of the name that is called. */
  readonly nameAt: number;
  readonly recorder: Recorder;
  /** What a call whose body is out of sight gives, and does to its operands. */
  readonly unseen: (call: Operation<Signal>, invocation: Invocation) => Value;
}

export type Callable = (invocation: Invocation) => Value;

const MOST_OPTIONS = 16;

export const NOTHING: Value = { kind: 'either', options: [] };

export const unknown = (): DesignTerm => operation<Signal>('unknown');
export const DONT_CARE = unknown();
export const number = (index: Index): Value => ({ kind: 'number', index });
export const callable = (call: Callable): Value => ({ kind: 'function', call });
export const valuesOf = ({ args }: Invocation): Value[] => args.map((arg) => arg.evaluate());
export const given = (value: Value): Argument => ({ evaluate: () => value });

export function opaque(
  operator: string,
  operands: readonly Value[],
  site?: Site,
): Operation<Signal> {
  spend(operands.length);
  return { kind: 'operation', operator, operands: nested(() => operands.map(termOf)), site };
}

/** Notes where an expression is written. One that a call only hands on has its place already. */
export function writtenAt({ site, recorder }: Invocation, value: Value): Value {
  if (value.kind === 'operation' && value.operands.length > 0)
    value.site ??= recorder.around.callers.length > 0 ? { ...site, isInHelper: true } : site;
  return value;
}

/** An object of a library, with these members and no others. */
export function objectWith(className: string, members: Record<string, Value>): ScalaObject {
  const member = (name: string): Member | undefined =>
    Object.hasOwn(members, name) ? { value: () => members[name] } : undefined;
  return { kind: 'object', className, member };
}

export function either(values: readonly Value[]): Value {
  spend(values.length);
  const options: Value[] = [];
  for (const value of values)
    for (const option of optionsOf(value))
      if (options.length < MOST_OPTIONS && !options.includes(option)) options.push(option);
  return options.length === 1 ? options[0] : { kind: 'either', options };
}

export function optionsOf(value: Value): readonly Value[] {
  return value.kind === 'either' ? value.options : [value];
}

export function exactNumberOf(value?: Value): number | undefined {
  return value?.kind === 'number' && value.index.min === value.index.max
    ? value.index.min
    : undefined;
}

/** A list that stands in many others is made a term once. */
const knownTerms = new WeakMap<Value, DesignTerm>();

export function termOf(value: Value): DesignTerm {
  switch (value.kind) {
    case 'signal':
    case 'constant':
    case 'operation':
      return value;
    case 'number':
      return constant(exactNumberOf(value));
    case 'text':
      return constant();
    case 'list':
    case 'tuple':
      return getOrCreate(knownTerms, value, () => opaque('sequence', value.items));
    case 'many':
      return opaque('sequence', [value.element]);
    case 'either':
      return getOrCreate(knownTerms, value, () => opaque('either', value.options));
    default:
      return unknown();
  }
}

export function drivingTerm(value: Value): DesignTerm | undefined {
  return value === DONT_CARE ? undefined : termOf(value);
}

/** A name that is inherited or imported from a library. */
export function isOutOfSight(term: DesignTerm): boolean {
  return term.kind === 'signal' && term.part.kind === 'foreign' && !term.part.site;
}
