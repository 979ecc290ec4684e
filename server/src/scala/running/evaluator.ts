import type { Recorder } from './recorder';
import type { PlacedTemplate, Program, Scope } from './scope';
import type { Expression } from '../syntax/tree';
import type { Argument, Value } from './values';

/** What definitions need of the interpreter that runs them. */
export interface Evaluator {
  readonly recorder: Recorder;
  readonly program: Program;
  evaluate(expression: Expression, scope: Scope): Value;
  /** For its effects. */
  run(statement: Expression, scope: Scope): Value;
  argument(expression: Expression, scope: Scope): Argument;
  findClass(path: readonly string[], scope: Scope): PlacedTemplate | undefined;
  /** The one object that an `object` definition makes. */
  singleton(placed: PlacedTemplate): Value;
}
