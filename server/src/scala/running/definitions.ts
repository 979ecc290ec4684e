import { ANY_INDEX, exactly } from '../../hdl/design';
import { spend } from '../../support/budget';
import { getOrCreate } from '../../support/collections';
import {
  bindingsOf,
  isTemplate,
  type Def,
  type Expression,
  type Parameter,
  type Pattern,
  type Val,
} from '../syntax/tree';
import type { Evaluator } from './evaluator';
import { withDeclaredClass } from './fields';
import { Kept } from './kept';
import { named } from './naming';
import { OUTERMOST, type Surroundings } from './recorder';
import type { Scope } from './scope';
import { elementAt } from './sequences';
import {
  callable,
  either,
  number,
  unknown,
  type Argument,
  type Invocation,
  type Member,
  type Value,
} from './values';

const DEEPEST_CALL = 12;
const MOST_OVERLOADS = 3;
const WHOLE_NUMBER = /^(?:Int|Long|BigInt)$/;

/** What a call gives that none of a method's overloads takes. */
export const NO_OVERLOAD = unknown();
export const MUTED: Surroundings = { ...OUTERMOST, isMuted: true };

/**
 * Puts the names that some statements define into `members`, each to be evaluated when first
 * needed, in `surroundings`. Gives the steps that run the statements in order. With `hasResult`, the
 * last one's value is used.
 */
export function declare(
  evaluator: Evaluator,
  statements: readonly Expression[],
  scope: Scope,
  members: Map<string, Member>,
  surroundings: () => Surroundings,
  hasResult = false,
): (() => Value | undefined)[] {
  spend(statements.length);
  const overloads = new Map<string, Def[]>();
  return statements.map((statement, index) => {
    if (statement.kind === 'val') {
      const forces = statement.patterns.map((pattern) =>
        declareVal(evaluator, statement, pattern, scope, members, surroundings),
      );
      return () => void (statement.isLazy || forces.forEach((force) => force()));
    }
    if (statement.kind === 'def') {
      const defs = getOrCreate(overloads, statement.name, (): Def[] => []);
      defs.push(statement);
      const getter =
        listsOf(statement).length === 0
          ? { site: scope.siteOf(statement), reads: rootOf(statement.body) }
          : undefined;
      members.set(statement.name, { value: () => methodValue(evaluator, defs, scope), getter });
    } else if (isTemplate(statement)) {
      const placed = { template: statement, scope };
      if (statement.kind === 'class') scope.classes.set(statement.name, placed);
      else members.set(statement.name, { value: () => evaluator.singleton(placed) });
    } else if (statement.kind === 'import') {
      const { from, end } = statement;
      const value = once(evaluator, surroundings, () => evaluator.evaluate(from, scope));
      scope.imports.push({ from: end, value });
    } else {
      return () => {
        const value = evaluator.run(statement, scope);
        if (!hasResult || index < statements.length - 1) evaluator.recorder.discard(value);
        return value;
      };
    }
    return () => undefined;
  });
}

/** What needs itself gets nothing. */
export function once<T>(
  { program, recorder }: Evaluator,
  surroundings: () => Surroundings,
  compute: () => T,
): () => T | undefined {
  const kept = new Kept<T>(program);
  return () =>
    kept.get(() => {
      const around = surroundings();
      // Hardware must be made once in an attempt, and again in the next.
      if (!around.isMuted) recorder.undoings.push(() => kept.forget());
      return recorder.within(around, compute);
    });
}

function declareVal(
  evaluator: Evaluator,
  val: Val,
  pattern: Pattern,
  scope: Scope,
  members: Map<string, Member>,
  surroundings: () => Surroundings,
): () => unknown {
  const { recorder } = evaluator;
  const siteAt = (at: number): ReturnType<Scope['siteOf']> => scope.siteOf({ ...val, at });
  const define = (): Map<string, Value> => {
    const since = recorder.serial;
    const isNamed = members !== scope.values || evaluator.library.namesLocals;
    const prefix = pattern.kind === 'binding' && isNamed ? pattern.name : '';
    const whole = recorder.prefixed(prefix, () =>
      val.value ? evaluator.evaluate(val.value, scope) : unknown(),
    );
    const values = new Map<string, Value>();
    destructure(pattern, whole, (name, at, piece) =>
      values.set(
        name,
        named(evaluator.library, piece, name, { recorder, site: siteAt(at), since }),
      ),
    );
    return values;
  };
  const force = once(evaluator, surroundings, define);
  for (const { name, at } of bindingsOf(pattern))
    members.set(name, { site: siteAt(at), value: () => force()?.get(name) ?? unknown() });
  return force;
}

export function destructure(
  pattern: Pattern,
  value: Value,
  bind: (name: string, at: number, piece: Value) => void,
): void {
  if (pattern.kind === 'binding') bind(pattern.name, pattern.at, value);
  if (pattern.kind === 'binding' || pattern.kind === 'ignored') return;
  pattern.items.forEach((item, index) => {
    const isContent = pattern.kind === 'extractor' && pattern.items.length === 1;
    const piece = isContent
      ? value
      : pattern.kind === 'extractor'
        ? unknown()
        : elementAt(value, exactly(index));
    destructure(item, piece, bind);
  });
}

export function bindParameters(
  evaluator: Evaluator,
  parameters: readonly Parameter[],
  args: readonly Argument[],
  scope: Scope,
  usesFallbacks = true,
): void {
  spend(parameters.length * Math.min(args.length, 8));
  parameters.forEach(({ name, type, fallback, isByName, isRepeated }, index) => {
    const positional = args[index]?.name === undefined ? args[index] : undefined;
    const argument = args.find((arg) => arg.name === name) ?? positional;
    if (isRepeated) {
      const items = args.slice(index).map((arg) => arg.evaluate());
      scope.set(
        name,
        items.length === 1 && /list|many/.test(items[0].kind) ? items[0] : { kind: 'list', items },
      );
    } else if (argument && isByName) scope.values.set(name, { value: argument.evaluate });
    else {
      const value =
        argument?.evaluate() ??
        (fallback && usesFallbacks ? evaluator.evaluate(fallback, scope) : unknown());
      const isOpen = type && value.kind === 'operation' && value !== NO_OVERLOAD;
      scope.set(name, isOpen ? declaredAs(evaluator, value, type, scope) : value);
    }
  });
}

/** What is known of a value that could not be followed is then the class of its parameter. */
function declaredAs(
  evaluator: Evaluator,
  value: Value,
  type: readonly string[],
  scope: Scope,
): Value {
  if (WHOLE_NUMBER.test(type[type.length - 1])) return number(ANY_INDEX);
  const find = (): Value | undefined => {
    const found = evaluator.findClass(type, scope);
    return found && evaluator.anyObjectOf(found);
  };
  return withDeclaredClass(
    value,
    once(evaluator, () => MUTED, find),
  );
}

/** The calls that are under way, outermost first, each with the prefix of the names that it makes. */
const running: { readonly def: Def; readonly prefix: string }[] = [];

/** A method may call itself once. That level stands for all below it, whose names only repeat its words. */
function mayRun(def: Def, { recorder }: Evaluator): boolean {
  const [outer, inner] = running.filter((call) => call.def === def);
  if (!inner)
    return !outer || (!recorder.around.isMuted && recorder.around.prefix !== outer.prefix);
  recorder.repeats(inner.prefix);
  return false;
}

function listsOf({ parameterLists }: Def): Def['parameterLists'] {
  return parameterLists[0]?.length === 0 ? parameterLists.slice(1) : parameterLists;
}

function accepts(def: Def, { args }: Invocation): boolean {
  const [parameters = []] = listsOf(def);
  const required = parameters.filter(({ fallback, isRepeated }) => !fallback && !isRepeated);
  const hasRoom = args.length <= parameters.length || parameters.at(-1)?.isRepeated === true;
  return args.length >= required.length && hasRoom;
}

/** A method without parameters runs where it is named. */
function methodValue(evaluator: Evaluator, defs: readonly Def[], scope: Scope): Value {
  if (defs.every((def) => listsOf(def).length === 0))
    return applied(evaluator, defs[0], [], scope.inner());
  return callable((invocation) => {
    spend(defs.length);
    const fitting = defs
      .filter((def) => accepts(def, invocation) && mayRun(def, evaluator))
      .slice(0, MOST_OVERLOADS);
    const call = (def: Def, args = invocation.args): Value =>
      applied(evaluator, def, [{ ...invocation, args }], scope.inner());
    if (fitting.length === 1) return call(fitting[0]);
    // Overloads are told apart by types, which are not known here.
    const args = invocation.args.map(({ name, evaluate }) => {
      const value = evaluate();
      return { name, evaluate: () => value };
    });
    const results = fitting.map((def) => evaluator.recorder.perhaps(() => call(def, args)));
    return results.length > 0 ? either(results) : NO_OVERLOAD;
  });
}

function applied(
  evaluator: Evaluator,
  def: Def,
  calls: readonly Invocation[],
  scope: Scope,
): Value {
  const { recorder } = evaluator;
  const lists = listsOf(def);
  const latest = calls.at(-1);
  if (latest) bindParameters(evaluator, lists[calls.length - 1] ?? [], latest.args, scope);
  if (calls.length < lists.length)
    return callable((next) => applied(evaluator, def, [...calls, next], scope.inner()));
  const { body } = def;
  if (!body || running.length >= DEEPEST_CALL || !mayRun(def, evaluator)) return unknown();
  const callers = [...calls.slice(0, 1).map(({ site }) => site), ...recorder.around.callers];
  running.push({ def, prefix: recorder.around.prefix });
  try {
    return evaluator.computations.call(def, () =>
      recorder.within({ callers }, () => evaluator.run(body, scope)),
    );
  } finally {
    running.pop();
  }
}

/** The `a` of `a.b(c)`. */
function rootOf(expression?: Expression): string | undefined {
  let at = expression;
  while (at?.kind === 'call' || at?.kind === 'select')
    at = at.kind === 'call' ? at.callee : at.target;
  return at?.kind === 'name' ? at.name : undefined;
}
