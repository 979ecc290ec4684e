import { constant } from '../../hdl/terms';
import type { Evaluator } from '../running/evaluator';
import type { PlacedTemplate } from '../running/scope';
import { termOf, type Member } from '../running/values';
import { bindingsOf } from '../syntax/tree';

/** The values of an enum's body, numbered as they come. `maker` is the function that makes one. */
export function* enumValues(
  evaluator: Evaluator,
  { template, scope }: PlacedTemplate,
  maker: string,
): Iterable<[string, Member]> {
  let next: bigint | undefined = 0n;
  for (const statement of template.body ?? []) {
    if (statement.kind !== 'val') continue;
    const { value, patterns } = statement;
    const [callee, written] = value?.kind === 'call' ? [value.callee, value.args[0]] : [value];
    if (callee?.kind !== 'name' || callee.name !== maker) continue;
    const term = written && termOf(evaluator.evaluate(written, scope));
    if (term) next = term.kind === 'constant' ? term.value : undefined;
    for (const { name } of patterns.flatMap(bindingsOf)) {
      const own = { ...constant(next), symbol: { group: template.name, name } };
      yield [name, { value: () => own }];
      if (next !== undefined) next++;
    }
  }
}
