import { spend } from '../../support/budget';
import { getOrCreate } from '../../support/collections';
import { allWithin, expressionsAround, isTemplate, type Expression } from '../syntax/tree';
import { declare, MUTED, once } from './definitions';
import type { Evaluator } from './evaluator';
import { withTypesFrom } from './fields';
import { UserObject } from './objects';
import { Scope, type PlacedTemplate, type Unit } from './scope';
import { either, given, unknown, type Argument, type Value } from './values';

/** A type may be handed down through this many modules. */
const MOST_LEVELS = 3;

/** The scope at an offset, and the object of the innermost class around it. */
export function placeAt(
  evaluator: Evaluator,
  unit: Unit,
  offset: number,
  end: Expression,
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
        openArguments(evaluator, { template: outer, scope }, level),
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
export function openArguments(
  evaluator: Evaluator,
  { template }: PlacedTemplate,
  level = 0,
): Argument[] {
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

/** A `new`, or a call that may be that of a case class. */
interface Construction {
  readonly made?: string;
  readonly written: readonly Expression[];
  readonly at: number;
  readonly end: Expression;
}

const constructions = new WeakMap<Unit['statements'], Construction[]>();

function constructionsIn({ statements }: Unit): Construction[] {
  return getOrCreate(constructions, statements, () =>
    allWithin(statements).flatMap((one): Construction[] => {
      if (one.kind === 'call' && one.callee.kind === 'name' && /^[A-Z]/.test(one.callee.name))
        return [{ made: one.callee.name, written: one.args, at: one.at, end: one }];
      if (one.kind !== 'new') return [];
      const [parent] = one.template.parents;
      return [
        {
          made: parent?.path.at(-1),
          written: parent?.args ?? [],
          at: one.template.at,
          end: one.template,
        },
      ];
    }),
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
    constructionsIn(unit).flatMap(({ made, at, end, written }) => {
      spend();
      if (made !== className) return [];
      const { scope } = placeAt(evaluator, unit, at, end, level + 1);
      const args = written.map((argument) => evaluator.argument(argument, scope));
      const argument = args.find((one) => one.name === name) ?? args[index];
      return argument ? [evaluator.recorder.within(MUTED, argument.evaluate)] : [];
    }),
  );
}
