/** Scala, reduced to the forms that decide what hardware it makes. Plain data, to pass between threads. */
export type Expression =
  | Name
  | Literal
  | Select
  | Call
  | Block
  | Lambda
  | Branches
  | Tuple
  | New
  | Definition
  | Import
  | Assignment
  | Chain
  | Unread;

export type Definition = Val | Def | Template;

/** UTF-16 offsets in the text that was parsed. `at` is where Scala 2 would point. */
export interface Extent {
  readonly start: number;
  readonly end: number;
  readonly at: number;
}

export interface Name extends Extent {
  readonly kind: 'name';
  readonly name: string;
}

/** A number's text, a string's content, or nothing for what is not understood. */
export interface Literal extends Extent {
  readonly kind: 'literal';
  readonly number?: string;
  readonly string?: string;
}

export interface Select extends Extent {
  readonly kind: 'select';
  readonly target: Expression;
  readonly name: string;
}

/** An operator is a call too: `a + b` is `a.+(b)`, and `for` is `flatMap` and `map`. */
export interface Call extends Extent {
  readonly kind: 'call';
  readonly callee: Expression;
  readonly args: readonly Expression[];
}

export interface Block extends Extent {
  readonly kind: 'block';
  readonly statements: readonly Expression[];
}

export interface Case {
  readonly pattern: Pattern;
  readonly body: Expression;
}

/** Several parameters are one tuple pattern. */
export interface Lambda extends Extent {
  readonly kind: 'lambda';
  readonly cases: readonly Case[];
}

/** Scala's own `if`, whose cases are "then" and "else", or its `match`. */
export interface Branches extends Extent {
  readonly kind: 'if' | 'match';
  readonly subject: Expression;
  readonly cases: readonly Case[];
}

export interface Tuple extends Extent {
  readonly kind: 'tuple';
  readonly items: readonly Expression[];
}

export interface Parent {
  /** With its qualifiers, if it was written so. */
  readonly path: readonly string[];
  readonly args: readonly Expression[];
}

export interface New extends Extent {
  readonly kind: 'new';
  readonly template: Template;
}

export interface Val extends Extent {
  readonly kind: 'val';
  /** `val a, b = x` has two, and each gets an `x` of its own. */
  readonly patterns: readonly Pattern[];
  readonly value?: Expression;
  readonly isLazy: boolean;
}

export interface Parameter {
  readonly name: string;
  readonly type?: readonly string[];
  readonly fallback?: Expression;
  readonly isByName: boolean;
  readonly isRepeated: boolean;
}

export interface Def extends Extent {
  readonly kind: 'def';
  readonly name: string;
  /** Without the implicit ones. */
  readonly parameterLists: readonly (readonly Parameter[])[];
  readonly body?: Expression;
}

/** A class, trait or object; or, without a name, what follows `new`. */
export interface Template extends Extent {
  readonly kind: 'class' | 'object';
  readonly name: string;
  readonly parameters: readonly Parameter[];
  readonly parents: readonly Parent[];
  readonly body?: readonly Expression[];
}

/** `import a.b._`: other imports bring in no members. */
export interface Import extends Extent {
  readonly kind: 'import';
  readonly from: Expression;
}

/** To a `var`, or a named argument. */
export interface Assignment extends Extent {
  readonly kind: 'assignment';
  readonly target: Expression;
  readonly value: Expression;
}

/**
 * A long chain of calls, as of `.elsewhen`s, in pieces, so that its length adds no depth. Each piece
 * but the first starts with the name `PREVIOUS`.
 */
export interface Chain extends Extent {
  readonly kind: 'chain';
  readonly pieces: readonly Expression[];
}

/** The value of a chain so far. No Scala name has a blank in it. */
export const PREVIOUS = ' previous';

/** Text that was left out because of a limit. */
export interface Unread extends Extent {
  readonly kind: 'unread';
  /** Completes "it …". */
  readonly reason: string;
}

export type Pattern =
  | { readonly kind: 'binding'; readonly name: string; readonly at: number }
  | { readonly kind: 'tuple' | 'list' | 'extractor'; readonly items: readonly Pattern[] }
  | { readonly kind: 'ignored' };

export function bindingsOf(pattern: Pattern): { name: string; at: number }[] {
  if (pattern.kind === 'binding') return [pattern];
  return pattern.kind === 'ignored' ? [] : pattern.items.flatMap(bindingsOf);
}

export function isTemplate(expression: Expression): expression is Template {
  return expression.kind === 'class' || expression.kind === 'object';
}

export function childrenOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'select':
      return [expression.target];
    case 'call':
      return [expression.callee, ...expression.args];
    case 'block':
      return expression.statements;
    case 'lambda':
      return expression.cases.map(({ body }) => body);
    case 'if':
    case 'match':
      return [expression.subject, ...expression.cases.map(({ body }) => body)];
    case 'tuple':
      return expression.items;
    case 'chain':
      return expression.pieces;
    case 'new':
      return [expression.template];
    case 'val':
    case 'assignment':
      return expression.value ? [expression.value] : [];
    case 'def':
      return expression.body ? [expression.body] : [];
    case 'class':
    case 'object':
      return [...expression.parents.flatMap(({ args }) => args), ...(expression.body ?? [])];
    default:
      return [];
  }
}

export function allWithin(expressions: readonly Expression[]): Expression[] {
  const all = [...expressions];
  for (const expression of all) for (const child of childrenOf(expression)) all.push(child);
  return all;
}

/** The expressions around an offset, outermost first. */
export function expressionsAround(statements: readonly Expression[], offset: number): Expression[] {
  const around: Expression[] = [];
  const holds = ({ start, end }: Extent): boolean => start <= offset && offset < end;
  for (let next = statements.find(holds); next; next = childrenOf(next).find(holds))
    around.push(next);
  return around;
}

/** In place of all of a text. */
export function unread({ length }: string, reason: string): Unread {
  return { kind: 'unread', reason, start: 0, end: length, at: 0 };
}
