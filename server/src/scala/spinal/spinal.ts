import type { Direction, Site } from '../../hdl/design';
import { constant } from '../../hdl/terms';
import { enumValues } from '../hardware/enums';
import { applyHardware, connect, hardwareMember } from '../hardware/methods';
import { openArguments } from '../running/constructions';
import type { ClassObject, Evaluator, HardwareLibrary, Naming } from '../running/evaluator';
import { withType } from '../running/fields';
import { functionIn } from '../running/functions';
import { apply } from '../running/methods';
import { runConstructor, UserObject } from '../running/objects';
import type { Draft } from '../running/recorder';
import type { PlacedTemplate, Scope } from '../running/scope';
import {
  opaque,
  unknown,
  valuesOf,
  type Invocation,
  type Member,
  type Value,
} from '../running/values';
import type { Select } from '../syntax/tree';
import { asPort, DIRECTION, SPINAL_FUNCTIONS } from './functions';
import { makeAssignable, spinalMethod } from './methods';
import { stateOf } from './stateMachines';

const CONSTANTS = new Map<string, Value>([
  ['True', constant(1)],
  ['False', constant(0)],
]);
const CONNECTS = new Map<string, Direction>([
  [':=', 'mostly'],
  ['<>', 'both'],
]);
const AREA = /Area|^State|^Composite$/;

export class Spinal implements HardwareLibrary {
  readonly generator = 'spinal';
  /** An `Area`'s name is part of the names within it. */
  readonly mayDropPrefix = false;
  readonly applyHardware = applyHardware;
  readonly hardwareMember = hardwareMember;
  readonly method = spinalMethod;

  value(name: string): Value | undefined {
    return CONSTANTS.get(name) ?? functionIn(SPINAL_FUNCTIONS, name);
  }

  isBaseClass(name: string): boolean {
    return /^(?:Module|Bundle|BlackBox)$/.test(name);
  }

  objectsOfModule(evaluator: Evaluator, placed: PlacedTemplate): ClassObject[] {
    return [new UserObject(evaluator, placed, openArguments(evaluator, placed.template))];
  }

  /** A Bundle is a wire and a Component an instance as they are, with no `Wire` or `Module`. */
  construct({ recorder }: Evaluator, object: ClassObject, site: Site): Value {
    const { lineage, className, bodies, placed } = object;
    const has = (pattern: RegExp): boolean => lineage.some((name) => pattern.test(name));
    // A class out of sight that is given no body is most often one of the library's components.
    const isForeign = bodies.length === 1 && !placed.template.body?.length && !has(AREA);
    if (has(/^(?:Bundle|IMasterSlave)$/)) return withType(recorder.make('wire', site, []), object);
    if (has(/^(?:Component|BlackBox)$/) || isForeign)
      return withType(recorder.make('instance', site, [], { classes: [className] }), object);
    if (recorder.around.isMuted) return object;
    const { prefix, machine: outer } = recorder.around;
    const machine = has(/^StateMachine$/)
      ? recorder.make('foreign', site, [], { names: [prefix] })
      : outer;
    const state =
      outer && machine === outer && has(/^State/)
        ? stateOf(outer, prefix.slice(outer.part.names[0].length + 1))
        : undefined;
    recorder.within({ machine, state }, () => runConstructor(object));
    return state ?? object;
  }

  inheritedMembers(
    evaluator: Evaluator,
    body: PlacedTemplate,
    bases: ReadonlyMap<string, unknown>,
  ): Iterable<[string, Member]> {
    return bases.has('SpinalEnum') ? enumValues(evaluator, body, 'newElement') : [];
  }

  beforeNaming(value: Value, name: string, { recorder, site, since }: Naming): Value {
    // `val done = False` is a signal, which a `when` may go on to assign.
    if (value.kind === 'constant') return opaque('same', [value]);
    if (name !== 'io') return value;
    if (value.kind === 'object') return withType(recorder.make('port', site, [name]), value);
    // It is its fields' directions that make a Bundle a port.
    const part = value.kind === 'signal' ? (value.part as Draft) : undefined;
    if (part?.kind === 'wire' && part.serial >= since) part.kind = 'port';
    return value;
  }

  /** `in UInt(8 bits)` reads as a method `UInt` of `in`, and `out port x` as a method `port`. */
  specialForm(
    evaluator: Evaluator,
    { target, name }: Select,
    invocation: Invocation,
    scope: Scope,
  ): Value | undefined {
    if (
      target.kind !== 'name' ||
      !DIRECTION.test(target.name) ||
      evaluator.inScope(target.name, scope)
    )
      return undefined;
    if (name === 'port') return asPort(invocation, valuesOf(invocation)[0] ?? unknown());
    const own = this.value(name);
    if (own) return asPort(invocation, apply(this, own, invocation));
    const found = evaluator.findClass([name], scope);
    return asPort(
      invocation,
      found ? new UserObject(evaluator, found, invocation.args) : unknown(),
    );
  }

  connect(sink: Value, name: string, invocation: Invocation): Value | undefined {
    const direction = CONNECTS.get(name);
    if (!direction) return undefined;
    const [value = unknown()] = valuesOf(invocation);
    makeAssignable(invocation.recorder, sink);
    return connect(sink, value, direction, invocation);
  }
}
