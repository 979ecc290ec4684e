import type { Design, Part, Site } from '../../hdl/design';
import type { Template } from '../syntax/tree';
import { placeAt } from './constructions';
import type { ClassObject, HardwareLibrary } from './evaluator';
import { fieldsNamed, type Field } from './fields';
import { Interpreter } from './interpreter';
import { Scope, type Program, type Unit } from './scope';

/** A class, wherever in its section it stands. */
export interface ModuleClass {
  readonly unit: Unit;
  readonly template: Template;
}

/** The design that one class makes. */
export class ClassRun {
  private readonly interpreter: Interpreter;
  /** The module's own is the last. */
  private readonly objects: readonly ClassObject[];

  constructor(
    private readonly moduleClass: ModuleClass,
    program: Program,
    readonly library: HardwareLibrary,
  ) {
    this.interpreter = new Interpreter(program, library);
    const { unit, template } = moduleClass;
    const { scope, owner } = placeAt(this.interpreter, unit, template.at, template);
    this.objects = library.objectsOfModule(this.interpreter, { template, scope }, owner);
  }

  get design(): Design {
    return this.interpreter.recorder;
  }

  get name(): string {
    return this.moduleClass.template.name;
  }

  get lineage(): readonly string[] {
    return this.objects[this.objects.length - 1].lineage;
  }

  /** The class, with the cursor on its name. */
  get site(): Site {
    const { unit, template } = this.moduleClass;
    return new Scope(unit).siteOf(template);
  }

  /** The top-level statements, for the caller to run in order and to pause between. */
  steps(): (() => unknown)[] {
    return this.objects.flatMap((object) => object.constructorSteps());
  }

  /** Runs one of the steps. If it lacked a class that is still loading, it leaves no trace. */
  attempt(step: () => unknown): void {
    const { recorder, program } = this.interpreter;
    const pending = program.pendingCount;
    recorder.attempt(step, () => program.pendingCount === pending);
  }

  fieldsNamed(part: Part, rest: string): Field[] {
    this.interpreter.resetSteps();
    return fieldsNamed(part, rest);
  }
}
