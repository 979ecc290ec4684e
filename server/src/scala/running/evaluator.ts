import type { DesignTerm, Index } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import type { Generator } from '../../hdl/generators';
import type { Expression, Select } from '../syntax/tree';
import type { Computations } from './computations';
import type { Recorder, Surroundings } from './recorder';
import type { PlacedTemplate, Program, Scope } from './scope';
import type { Argument, Invocation, Member, ScalaObject, Value } from './values';

/** What definitions and libraries need of the interpreter that runs them. */
export interface Evaluator {
  readonly recorder: Recorder;
  readonly computations: Computations;
  readonly program: Program;
  readonly library: HardwareLibrary;
  evaluate(expression: Expression, scope: Scope): Value;
  /** For its effects. */
  run(statement: Expression, scope: Scope): Value;
  argument(expression: Expression, scope: Scope): Argument;
  findClass(path: readonly string[], scope: Scope): PlacedTemplate | undefined;
  /** A local name, a member of an enclosing class, or one that an import in such a place brings. */
  inScope(name: string, scope: Scope): Member | undefined;
  /** An object of a class, of whose arguments nothing is known. */
  anyObjectOf(placed: PlacedTemplate): Value;
  /** The one object that an `object` definition makes. */
  singleton(placed: PlacedTemplate): Value;
}

/** An object of one of the user's classes. */
export interface ClassObject extends ScalaObject {
  readonly placed: PlacedTemplate;
  /** Its class and all that it extends, by name, whether or not they were found. */
  readonly lineage: readonly string[];
  /** The class bodies, base classes first. */
  readonly bodies: readonly PlacedTemplate[];
  /** The statements of its constructor, for the caller to run in order. */
  constructorSteps(): readonly (() => unknown)[];
}

/** How a member is used. */
export interface Use {
  /** It has an argument list. */
  readonly isCalled: boolean;
  /** `io.lanes(i)` looks like a call too, and finding a type may mean parsing another class. */
  readonly mayBeMethod: boolean;
  /** It stands alone, so it is there for its effect. */
  readonly isStatement: boolean;
}

/** A `val` that is being defined. */
export interface Naming {
  readonly recorder: Recorder;
  readonly site: Site;
  /** The serial number of the first part that its right-hand side made. */
  readonly since: number;
}

/** All that the interpreter knows of Chisel or of SpinalHDL. Each run has its own. */
export interface HardwareLibrary {
  readonly generator: Generator;
  /** What is made within `val a` may be called `b` as well as `a_b`. */
  readonly mayDropPrefix: boolean;
  /** A `val` in a block gives its name to hardware. Otherwise only the members of classes do, `var`s too. */
  readonly namesLocals: boolean;
  /** The number in the name of a tuple's first item. */
  readonly firstOfTuple: number;
  /** A field of a stream's payload may be named as if it were the stream's own. */
  readonly hasImplicitFields: boolean;
  /** A function or a constant. `name` may have one qualifier, as in `Vec.fill`. */
  value(name: string): Value | undefined;
  /** The base classes whose sources are not read, should they be in the workspace. */
  isBaseClass(name: string): boolean;
  /** The objects whose constructors make a module, its own last. `outer` is that of the class around it. */
  objectsOfModule(evaluator: Evaluator, placed: PlacedTemplate, outer?: ClassObject): ClassObject[];
  /** The value of `new`. */
  construct(evaluator: Evaluator, object: ClassObject, site: Site): Value;
  /** What a class body has from base classes that are out of sight, by their names and first arguments. */
  inheritedMembers(
    evaluator: Evaluator,
    body: PlacedTemplate,
    bases: ReadonlyMap<string, Argument | undefined>,
    surroundings: () => Surroundings,
  ): Iterable<[string, Member]>;
  /** What becomes of a value as a `val` names it, before the interpreter names the hardware in it. */
  beforeNaming(value: Value, name: string, naming: Naming, within: readonly Index[]): Value;
  /** `a.b`, where the text alone shows what it means. */
  specialForm(
    evaluator: Evaluator,
    select: Select,
    invocation: Invocation,
    scope: Scope,
    use: Use,
  ): Value | undefined;
  /** `name(…)` or `a.name(…)`, where that means the same whoever defines it. */
  knownCall?(name: string, invocation: Invocation): Value | undefined;
  /** What an `object` stands for, where that is hardware. */
  singleton?(evaluator: Evaluator, placed: PlacedTemplate): Value | undefined;
  /** The statements of a class that adds hardware to a module from outside, if it is one. */
  pluginSteps?(
    evaluator: Evaluator,
    plugin: ClassObject,
    module: ClassObject,
  ): readonly (() => unknown)[];
  /** `sink := …` and its like, whatever the sink is. */
  connect(sink: Value, name: string, invocation: Invocation): Value | undefined;
  /** A method that only this library has. */
  method(receiver: Value, name: string, invocation: Invocation, use: Use): Value | undefined;
  /** A field, an operator or a method of hardware, where no class of the user's has it. */
  hardwareMember(term: DesignTerm, name: string, invocation: Invocation, use: Use): Value;
  /** The value of a call whose body is out of sight. */
  readonly unseen: Invocation['unseen'];
  /** `x(…)` of hardware. */
  applyHardware(term: DesignTerm, invocation: Invocation): Value;
}
