import { signalOf, type Design, type Part } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { Budget } from '../../support/budget';
import type { Template } from '../syntax/tree';
import { openArguments, placeAt } from './constructions';
import type { ClassObject, HardwareLibrary } from './evaluator';
import { FIELD_LIMITS, fieldsNamed, typesOf, type Field } from './fields';
import { Interpreter } from './interpreter';
import { UserObject } from './objects';
import { OUTERMOST, type Draft } from './recorder';
import { Scope, type Program, type Unit } from './scope';
import { opaque, unknown } from './values';

/** A class, wherever in its section it stands. */
export interface ModuleClass {
  readonly unit: Unit;
  readonly template: Template;
}

/** Several times what the largest class of a real SoC takes. */
export const CLASS_LIMITS = { steps: 5_000_000, depth: 400 };
/** A step that lacked a class is repeated for free, until this many budgets have gone that way. */
const MOST_REPEATED_BUDGETS = 4;

export type RunStep = () => unknown;

/** The design that one class makes. One budget covers all of it, with its imports and its lookups. */
export class ClassRun {
  readonly budget = new Budget(CLASS_LIMITS);
  private readonly interpreter: Interpreter;
  private repeatedSteps = 0;
  private module?: ClassObject;
  lineage: readonly string[] = [];

  constructor(
    readonly moduleClass: ModuleClass,
    program: Program,
    readonly library: HardwareLibrary,
  ) {
    this.interpreter = new Interpreter(program, library);
  }

  get design(): Design {
    const { parts, connects, guards, effects, forks, unseenCalls, renamings, recursions } =
      this.interpreter.recorder;
    return { parts, connects, guards, effects, forks, unseenCalls, renamings, recursions };
  }

  get name(): string {
    return this.moduleClass.template.name;
  }

  /** The class, with the cursor on its name. */
  get site(): Site {
    const { unit, template } = this.moduleClass;
    return new Scope(unit).siteOf(template);
  }

  /** Why the run is not whole, as a sentence. */
  get limit(): string | undefined {
    const { budget, name } = this;
    const reason = budget.reached ? budget.describe(budget.reached) : this.interpreter.unread;
    return (
      reason &&
      `${name ? `Class ${name}` : "The module's class"} was not followed to its end: it ${reason}.`
    );
  }

  /** The first step. It gives the top-level statements, for the caller to run in order and to pause between. */
  start(): readonly RunStep[] {
    const { interpreter, library } = this;
    const { unit, template } = this.moduleClass;
    const { scope, owner } = placeAt(interpreter, unit, template.at, template);
    const objects = library.objectsOfModule(interpreter, { template, scope }, owner);
    this.module = objects[objects.length - 1];
    this.lineage = this.module.lineage;
    return objects.flatMap((object) => object.constructorSteps());
  }

  /** As `start`, for the class of an instance that the compiler has inlined under one of its names. */
  startInlined(instance: Part, name: string): readonly RunStep[] {
    (instance as Draft).names = [...new Set([name, ...instance.names])];
    const { recorder } = this.interpreter;
    const host = signalOf(instance);
    const [type, other] = typesOf(host);
    if (!(type instanceof UserObject) || other || (instance as Draft).isLazy) return [];
    const around = { ...OUTERMOST, host, loops: instance.loops, provisos: instance.provisos ?? [] };
    const steps = recorder.within(around, () => type.anew().constructorSteps());
    return steps.map((step) => () => recorder.within(around, step));
  }

  /** As `start`, for a class that may be one of the module's plugins. */
  startPlugin({ unit, template }: ModuleClass): readonly RunStep[] {
    const { interpreter, library, module } = this;
    const placed = { template, scope: placeAt(interpreter, unit, template.at, template).scope };
    const plugin = new UserObject(interpreter, placed, openArguments(interpreter, placed));
    return (module && library.pluginSteps?.(interpreter, plugin, module)) ?? [];
  }

  /** Notes a call from outside of the class that may drive any of its ports. */
  addWrapper(site: Site): void {
    const { recorder } = this.interpreter;
    const ports = recorder.parts
      .filter(({ kind }) => kind === 'port')
      .map((part) => signalOf(part));
    recorder.connect(site, opaque('given', ports), unknown(), 'forward');
  }

  /** Runs one step. If it lacked a class that is still loading, it leaves no trace. */
  attempt<T>(step: () => T): T | undefined {
    const { budget } = this;
    const { recorder, program } = this.interpreter;
    const [pending, used, reached] = [program.pendingCount, budget.used, budget.reached];
    const isGood = (): boolean => program.pendingCount === pending;
    const result = recorder.attempt(() => budget.run(step), isGood);
    // What happens to be loaded already must not decide how far a run gets.
    if (
      !isGood() &&
      (this.repeatedSteps += budget.used - used) < MOST_REPEATED_BUDGETS * CLASS_LIMITS.steps
    )
      [budget.used, budget.reached] = [used, reached];
    return result;
  }

  fieldsNamed(part: Part, rest: string): Field[] {
    return new Budget(FIELD_LIMITS).run(() => fieldsNamed(part, rest)) ?? [{ rest, outer: [] }];
  }
}
