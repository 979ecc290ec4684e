import type { Expression, FirrtlStatement, Reference } from '../hdl/firrtl/tree';
import { isNamed, type Path, type Steps } from './circuit';
import { connectsTo, pathOf, type Evaluate } from './drivers';
import type { Instance } from './instance';

const MOST_STEPS = 2000;

/** The expressions that a statement evaluates or writes. */
export function expressionsOf(statement: FirrtlStatement): Expression[] {
  switch (statement.kind) {
    case 'connect':
      return [statement.sink, statement.value ?? []].flat();
    case 'node':
      return [statement.value];
    case 'when':
      return [statement.condition ?? []].flat();
    case 'memoryPort':
      return [statement.address];
    case 'command':
      return [statement.call];
    default:
      return [];
  }
}

/** The named signals in some expressions, with Chisel's temporaries looked through. An index is as it is at `evaluate`'s time. */
export function namedIn(
  evaluate: Evaluate,
  instance: Instance,
  expressions: readonly Expression[],
  rest: Steps = [],
): Path[] {
  const found: Path[] = [];
  const seen = new Set<string>();
  const waiting = expressions
    .map((expression): [Expression, Steps] => [expression, rest])
    .reverse();
  const lookThrough = ({ name, steps }: Reference, after: Steps): [Expression, Steps][] => {
    const declaration = instance.model.declarations.get(name);
    const own = steps.some((step) => typeof step === 'object')
      ? []
      : [...(steps as Steps), ...after];
    if (seen.size === seen.add(`${name} ${own.join()}`).size) return [];
    if (declaration?.kind === 'node') return [[declaration.value, own]];
    const connects = declaration?.kind === 'wire' ? connectsTo({ instance, name, steps: own }) : [];
    return connects.flatMap(({ other, own: side }): [Expression, Steps][] =>
      other ? [[other, own.slice(side.steps.length)]] : [],
    );
  };
  for (let count = 0, next; count < MOST_STEPS && (next = waiting.pop()); count++) {
    const [expression, after] = next;
    if (expression.kind === 'literal') continue;
    const inner: [Expression, Steps][] =
      expression.kind === 'application'
        ? expression.operands.map((operand, at) => [
            operand,
            at > 0 || expression.operator !== 'mux' ? after : [],
          ])
        : expression.steps.flatMap((step): [Expression, Steps][] =>
            typeof step === 'object' ? [[step, []]] : [],
          );
    if (expression.kind === 'reference' && !isNamed(expression))
      inner.unshift(...lookThrough(expression, after));
    else if (expression.kind === 'reference') {
      const path = pathOf(evaluate, instance, expression, after);
      if (!('reason' in path)) found.push(path);
    }
    waiting.push(...inner.reverse());
  }
  return found;
}
