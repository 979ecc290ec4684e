import { spend } from '../../support/budget';
import { getOrCreate } from '../../support/collections';
import { allWithin, expressionsAround, isTemplate, type New, type Template } from '../syntax/tree';
import { declare, MUTED, once } from './definitions';
import type { Evaluator } from './evaluator';
import { withTypesFrom } from './fields';
import { UserObject } from './objects';
import { Scope, type Unit } from './scope';
import { either, given, unknown, type Argument, type Value } from './values';

/** A type may be handed down through this many modules. */
const MOST_LEVELS = 3;

/** The scope at an offset, and the object of the innermost class around it. */
export function placeAt(
  evaluator: Evaluator,
  unit: Unit,
  offset: number,
  end: Template,
  level = 0,
): { scope: Scope; owner?: UserObject } {
  let scope = new Scope(unit);
  let owner: UserObject | undefined;
  for (const outer of expressionsAround(unit.statements, offset)) {
    if (outer === end) break;
    if (isTemplate(outer)) {
      owner = new UserObject(
        evaluator,
        { template: outer, scope },
        openArguments(evaluator, outer, level),
      );
      scope = owner.bodies.at(-1)?.scope ?? scope;
    } else if (outer.kind === 'block') {
      scope = scope.inner();
      declare(evaluator, outer.statements, scope, scope.values, () => MUTED);
    }
  }
  return { scope, owner };
}

/**
 * Unknown arguments for a class. Where one turns out to be used as a type, as in `Vec(4, gen)`, the
 * places that make the class show what it may be.
 */
export function openArguments(evaluator: Evaluator, template: Template, level = 0): Argument[] {
  return template.parameters.map(({ name }, index) => {
    const passed = (): Value =>
      either(level < MOST_LEVELS ? passedTo(evaluator, template.name, name, index, level) : []);
    return given(
      withTypesFrom(
        unknown(),
        once(evaluator, () => MUTED, passed),
      ),
    );
  });
}

const constructions = new WeakMap<Unit['statements'], New[]>();

function constructionsIn({ statements }: Unit): New[] {
  return getOrCreate(constructions, statements, () =>
    allWithin(statements).filter((one) => one.kind === 'new'),
  );
}

function passedTo(
  evaluator: Evaluator,
  className: string,
  name: string,
  index: number,
  level: number,
): Value[] {
  return evaluator.program.makersOf(className).flatMap((unit) =>
    constructionsIn(unit).flatMap(({ template }) => {
      spend();
      const [parent] = template.parents;
      if (parent?.path.at(-1) !== className) return [];
      const { scope } = placeAt(evaluator, unit, template.at, template, level + 1);
      const args = parent.args.map((argument) => evaluator.argument(argument, scope));
      const argument = args.find((one) => one.name === name) ?? args[index];
      return argument ? [evaluator.recorder.within(MUTED, argument.evaluate)] : [];
    }),
  );
}
