import type { Design, Part, Site } from '../../hdl/design';
import { openArguments, placeAt } from './constructions';
import { fieldsNamed, type Field } from './fields';
import { Interpreter } from './interpreter';
import { UserObject } from './objects';
import { Scope, type PlacedTemplate, type Program, type Unit } from './scope';
import type { Template } from '../syntax/tree';
import { given, unknown, type Argument } from './values';

/** A class, wherever in its section it stands. */
export interface ModuleClass {
  readonly unit: Unit;
  readonly template: Template;
}

const IS_IMPLEMENTATION = /ModuleImp/;

/** The design that one class makes. */
export class ClassRun {
  private readonly interpreter: Interpreter;
  private readonly module: UserObject;
  /** A `LazyModule`, which holds the instances and the bindings of its implementation. */
  private wrapper?: UserObject;

  constructor(
    private readonly moduleClass: ModuleClass,
    program: Program,
  ) {
    this.interpreter = new Interpreter(program);
    const { unit, template } = moduleClass;
    const usesSpinal = unit.file.imports.some((path) => /^spinal\./.test(path));
    this.interpreter.recorder.isSpinal = usesSpinal;
    const { scope, owner } = placeAt(this.interpreter, unit, template.at, template);
    this.wrapper = owner;
    const placed = { template, scope };
    const args = this.wrapperArguments(placed) ?? openArguments(this.interpreter, template);
    this.module = new UserObject(this.interpreter, placed, args);
    const isDiplomatic = this.module.lineage.some((name) => IS_IMPLEMENTATION.test(name));
    this.interpreter.recorder.isDiplomatic = isDiplomatic;
    if (!isDiplomatic) this.wrapper = undefined;
  }

  get design(): Design {
    return this.interpreter.recorder;
  }

  get name(): string {
    return this.moduleClass.template.name;
  }

  get isSpinal(): boolean {
    return this.interpreter.recorder.isSpinal;
  }

  get lineage(): readonly string[] {
    return this.module.lineage;
  }

  /** The class, with the cursor on its name. */
  get site(): Site {
    const { unit, template } = this.moduleClass;
    return new Scope(unit).siteOf(template);
  }

  /** The top-level statements, for the caller to run in order and to pause between. */
  steps(): (() => unknown)[] {
    return [this.wrapper, this.module].flatMap((object) => object?.constructorSteps() ?? []);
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

  /** `class Imp(outer: Wrapper) extends LazyModuleImp(outer)` */
  private wrapperArguments({ template, scope }: PlacedTemplate): Argument[] | undefined {
    const [first] = template.parents[0]?.args ?? [];
    const parameter = template.parameters.find(
      ({ name }) => first?.kind === 'name' && first.name === name,
    );
    const found = parameter?.type && this.interpreter.findClass(parameter.type, scope);
    const wrapper = found && new UserObject(this.interpreter, found);
    if (!wrapper?.lineage.includes('LazyModule')) return undefined;
    this.wrapper = wrapper;
    return template.parameters.map((one) => given(one === parameter ? wrapper : unknown()));
  }
}
