import { within, type Signal } from '../../hdl/design';
import { nested } from '../../support/budget';
import { bindParameters, declare, MUTED } from './definitions';
import type { ClassObject, Evaluator } from './evaluator';
import { declaredClassOf } from './fields';
import { Kept } from './kept';
import type { Surroundings } from './recorder';
import type { PlacedTemplate } from './scope';
import type { Argument, Member, ScalaObject, Value } from './values';

const MOST_ANCESTORS = 128;

interface Layout {
  readonly names: string[];
  readonly bodies: PlacedTemplate[];
  /** The base classes that were not found, each with its first argument. */
  readonly unseen: Map<string, Argument | undefined>;
  readonly members: Map<string, Member>;
  readonly steps: (() => unknown)[];
}

/** An object of one of the user's classes. Its class is not looked at until a member is needed. */
export class UserObject implements ClassObject {
  readonly kind = 'object';
  private readonly laidOut: Kept<Layout>;
  /** Until its constructor runs, what its members make belongs to no module. */
  private surroundings: Surroundings = MUTED;

  constructor(
    private readonly evaluator: Evaluator,
    readonly placed: PlacedTemplate,
    /** Absent where the call of its constructor is not known. */
    private readonly args?: readonly Argument[],
    /** The signal whose fields this Bundle's `val`s are. */
    private readonly signal?: Signal,
  ) {
    this.laidOut = new Kept(evaluator.program);
  }

  get className(): string {
    const { name, parents } = this.placed.template;
    return name || (parents[0]?.path.at(-1) ?? '');
  }

  get lineage(): readonly string[] {
    return this.layout.names;
  }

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

  /** One of its class's parameters, where that is a number or is declared with another of the user's classes. */
  parameter(name: string): Value | undefined {
    const value = this.placed.template.parameters.some((one) => one.name === name)
      ? this.member(name)?.value()
      : undefined;
    return value && (value.kind === 'number' || declaredClassOf(value)) ? value : undefined;
  }

  get isMadeOnce(): boolean {
    const { isMuted, loops, provisos } = this.surroundings;
    return !isMuted && loops.length + provisos.length === 0;
  }

  /** Another of the same class and arguments, of which nothing has been evaluated yet. */
  anew(): UserObject {
    return new UserObject(this.evaluator, this.placed, this.args);
  }

  boundTo(signal: Signal): ScalaObject {
    return new UserObject(this.evaluator, this.placed, this.args, signal);
  }

  constructorSteps(): readonly (() => unknown)[] {
    this.surroundings = this.evaluator.recorder.around;
    return this.layout.steps;
  }

  private get layout(): Layout {
    let layout: Layout;
    const laidOut = (): Layout => {
      this.evaluator.recorder.within(MUTED, () => this.inherit(this.placed, this.args, layout));
      return layout;
    };
    const empty = (): Layout =>
      (layout = { names: [], bodies: [], unseen: new Map(), members: new Map(), steps: [] });
    return this.laidOut.get(laidOut, empty) as Layout;
  }

  private inherit(
    { template, scope: outer }: PlacedTemplate,
    args: readonly Argument[] | undefined,
    layout: Layout,
  ): void {
    const { evaluator } = this;
    const { names, bodies, unseen, members, steps } = layout;
    names.push(template.name);
    const parameters = outer.inner();
    bindParameters(evaluator, template.parameters, args ?? [], parameters, args !== undefined);
    for (const { path, args: written } of template.parents) {
      const name = path[path.length - 1];
      if (names.length > MOST_ANCESTORS || (names.includes(name) && name !== template.name))
        continue;
      const parent = evaluator.findClass(path, outer);
      const passed = written.map((expression) => evaluator.argument(expression, parameters));
      if (parent && parent.template !== template)
        nested(() => this.inherit(parent, passed, layout));
      else names.push(name);
      if (!parent) unseen.set(name, passed[0]);
    }

    const scope = outer.inner(this);
    bodies.push({ template, scope });
    for (const [name, parameter] of parameters.values) {
      scope.values.set(name, parameter);
      members.set(name, parameter);
    }
    const body = template.body ?? [];
    steps.push(...declare(evaluator, body, scope, members, () => this.surroundings));
    const inherited = evaluator.library.inheritedMembers(
      evaluator,
      { template, scope },
      unseen,
      () => this.surroundings,
    );
    for (const [name, member] of inherited) members.set(name, member);
  }
}

export function runConstructor(object: ClassObject): void {
  for (const step of object.constructorSteps()) step();
}
