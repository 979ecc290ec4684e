import { within, type Signal, type Site } from '../../hdl/design';
import { constant } from '../../hdl/terms';
import { bindParameters, declare, MUTED } from './definitions';
import type { Evaluator } from './evaluator';
import { withType } from './fields';
import type { Surroundings } from './recorder';
import type { PlacedTemplate, Scope } from './scope';
import { stateOf } from '../spinal/stateMachines';
import { bindingsOf, type Expression } from '../syntax/tree';
import { termOf, type Argument, type Member, type ScalaObject, type Value } from './values';

const LIBRARY_STREAM = /^(?:Decoupled|Irrevocable|ReadyValid|Valid)(?:IO)?$/;
const MOST_ANCESTORS = 128;
/** Such a class is a type, or a module of its own. */
const NOT_PART_OF_ITS_MAKER = /(?:Bundle|Record|Module|ModuleImp|BlackBox|IO)$/;

const SPINAL_AREA = /Area|^State|^Composite$/;

interface Layout {
  readonly names: string[];
  readonly bodies: PlacedTemplate[];
  readonly members: Map<string, Member>;
  readonly steps: (() => unknown)[];
}

/** An object of one of the user's classes. Its class is not looked at until a member is needed. */
export class UserObject implements ScalaObject {
  readonly kind = 'object';
  private laidOut?: Layout;
  /** Until its constructor runs, what its members make belongs to no module. */
  private surroundings: Surroundings = MUTED;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly placed: PlacedTemplate,
    /** Absent where the call of its constructor is not known. */
    private readonly args?: readonly Argument[],
    /** The signal whose fields this Bundle's `val`s are. */
    private readonly signal?: Signal,
  ) {}

  get className(): string {
    const { name, parents } = this.placed.template;
    return name || (parents[0]?.path.at(-1) ?? '');
  }

  /** Its class and all that it extends, by name, whether or not they were found. */
  get lineage(): readonly string[] {
    return this.layout.names;
  }

  /** The class bodies, base classes first. */
  get bodies(): readonly PlacedTemplate[] {
    return this.layout.bodies;
  }

  member(name: string): Member | undefined {
    const { signal } = this;
    const isInstance = signal?.part.kind === 'instance' && signal.steps.length === 0;
    if (name === 'this') return { value: () => (signal && !isInstance ? signal : this) };
    const member = this.layout.members.get(name);
    if (!signal || !member?.site) return member;
    // Of an instance's `val`s only the ports are fields; others may be shorter names for them.
    const value = isInstance ? member.value() : undefined;
    const isField = !value || (value.kind === 'signal' && value.part.kind === 'port');
    return { value: () => (isField ? within(signal, name) : value) };
  }

  boundTo(signal: Signal): ScalaObject {
    return new UserObject(this.evaluator, this.placed, this.args, signal);
  }

  /** A helper class makes its hardware in the module that creates it. Gives the object's value. */
  construct(site: Site): Value {
    const { recorder } = this.evaluator;
    if (recorder.isSpinal) return this.constructInSpinal(site);
    const isSeparate = (name: string): boolean => NOT_PART_OF_ITS_MAKER.test(name);
    if (recorder.around.isMuted || isSeparate(this.className)) return this;
    if (!this.lineage.some(isSeparate)) this.runConstructor();
    return this;
  }

  /** There a Bundle is a wire and a Component an instance as they are, with no `Wire` or `Module`. */
  private constructInSpinal(site: Site): Value {
    const { recorder } = this.evaluator;
    const { lineage, className } = this;
    const has = (pattern: RegExp): boolean => lineage.some((name) => pattern.test(name));
    // A class out of sight that is given no body is most often one of the library's components.
    const isForeign =
      this.bodies.length === 1 && !this.placed.template.body?.length && !has(SPINAL_AREA);
    if (has(/^(?:Bundle|IMasterSlave)$/)) return withType(recorder.make('wire', site, []), this);
    if (has(/^(?:Component|BlackBox)$/) || isForeign)
      return withType(recorder.make('instance', site, [], { module: className }), this);
    if (recorder.around.isMuted) return this;
    const { prefix, machine: outer } = recorder.around;
    const machine = has(/^StateMachine$/)
      ? recorder.make('foreign', site, [], { names: [prefix] })
      : outer;
    const state =
      outer && machine === outer && has(/^State/)
        ? stateOf(outer, prefix.slice(outer.part.names[0].length + 1))
        : undefined;
    recorder.within({ machine, state }, () => this.runConstructor());
    return state ?? this;
  }

  private runConstructor(): void {
    for (const step of this.constructorSteps()) step();
  }

  /** The statements of its constructor, for the caller to run in order. */
  constructorSteps(): readonly (() => unknown)[] {
    this.surroundings = this.evaluator.recorder.around;
    return (this.laidOut = this.layout).steps;
  }

  private get layout(): Layout {
    if (this.laidOut) return this.laidOut;
    const { program, recorder } = this.evaluator;
    const pending = program.pendingCount;
    const layout = (this.laidOut = { names: [], bodies: [], members: new Map(), steps: [] });
    recorder.within(MUTED, () => this.inherit(this.placed, this.args, layout));
    // What was laid out without a class that is still loading must not be kept.
    if (program.pendingCount !== pending) this.laidOut = undefined;
    return layout;
  }

  private inherit(
    { template, scope: outer }: PlacedTemplate,
    args: readonly Argument[] | undefined,
    layout: Layout,
  ): void {
    const { evaluator } = this;
    const { names, bodies, members, steps } = layout;
    names.push(template.name);
    const parameters = outer.inner();
    bindParameters(evaluator, template.parameters, args ?? [], parameters, args !== undefined);
    for (const { path, args: written } of template.parents) {
      const name = path[path.length - 1];
      if (names.length > MOST_ANCESTORS || (names.includes(name) && name !== template.name))
        continue;
      const parent = evaluator.findClass(path, outer);
      const passed = written.map((expression) => evaluator.argument(expression, parameters));
      if (parent && parent.template !== template) this.inherit(parent, passed, layout);
      else names.push(name);
      if (!parent && passed[0] && LIBRARY_STREAM.test(name))
        members.set('bits', { value: passed[0].evaluate });
    }

    const scope = outer.inner(this);
    bodies.push({ template, scope });
    for (const [name, parameter] of parameters.values) {
      scope.values.set(name, parameter);
      members.set(name, parameter);
    }
    const body = template.body ?? [];
    steps.push(...declare(evaluator, body, scope, members, () => this.surroundings));
    if (names.includes('ChiselEnum') || names.includes('SpinalEnum'))
      numberEnumValues(evaluator, body, scope, members);
  }
}

function numberEnumValues(
  evaluator: Evaluator,
  body: readonly Expression[],
  scope: Scope,
  members: Map<string, Member>,
): void {
  let next: bigint | undefined = 0n;
  for (const statement of body) {
    if (statement.kind !== 'val') continue;
    const { value, patterns } = statement;
    const [callee, written] = value?.kind === 'call' ? [value.callee, value.args[0]] : [value];
    if (callee?.kind !== 'name' || !/^(?:Value|newElement)$/.test(callee.name)) continue;
    const term = written && termOf(evaluator.evaluate(written, scope));
    if (term) next = term.kind === 'constant' ? term.value : undefined;
    for (const { name } of patterns.flatMap(bindingsOf)) {
      const own = constant(next);
      members.set(name, { value: () => own });
      if (next !== undefined) next++;
    }
  }
}
