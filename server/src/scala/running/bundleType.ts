import { Budget } from '../../support/budget';
import type { ModuleClass } from './classRun';
import { MUTED } from './definitions';
import type { HardwareLibrary } from './evaluator';
import { FIELD_LIMITS, fieldsOfType, type Field } from './fields';
import { Interpreter } from './interpreter';
import { UserObject } from './objects';
import { Scope, type Program } from './scope';

/** A class as the type of a port that no run has reached. */
export class BundleType {
  private readonly interpreter: Interpreter;
  private readonly object: UserObject;

  constructor({ unit, template }: ModuleClass, program: Program, library: HardwareLibrary) {
    this.interpreter = new Interpreter(program, library);
    this.object = new UserObject(this.interpreter, { template, scope: new Scope(unit) });
  }

  /** Nothing, if the class is no Bundle. */
  fieldsNamed(rest: string): Field[] {
    const { interpreter, object } = this;
    const find = (): Field[] =>
      object.lineage.some((name) => /^(?:Bundle|Record)$/.test(name))
        ? fieldsOfType(object, rest)
        : [];
    return new Budget(FIELD_LIMITS).run(() => interpreter.recorder.within(MUTED, find)) ?? [];
  }
}
