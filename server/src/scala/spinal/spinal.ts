import type { DesignTerm, Direction, Index } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { constant } from '../../hdl/terms';
import { enumValues } from '../hardware/enums';
import { applyHardware, connect, hardwareMember } from '../hardware/methods';
import { openArguments } from '../running/constructions';
import type { ClassObject, Evaluator, HardwareLibrary, Naming, Use } from '../running/evaluator';
import { LIBRARY_TYPE, withType } from '../running/fields';
import { functionIn } from '../running/functions';
import { apply, unfollowed } from '../running/methods';
import { UserObject } from '../running/objects';
import { joinNames, type Draft } from '../running/recorder';
import type { PlacedTemplate, Scope } from '../running/scope';
import { invoke, isSequenceMethod } from '../running/sequences';
import {
  callable,
  given,
  isOutOfSight,
  NOTHING,
  opaque,
  unknown,
  valuesOf,
  type Invocation,
  type Member,
  type Value,
} from '../running/values';
import type { Select } from '../syntax/tree';
import { nameArea, renameArea, runArea } from './areas';
import { asPort, DIRECTION, ground, SPINAL_FUNCTIONS } from './functions';
import { libraryCall, lowerFirst, nameOf } from './libraryCalls';
import { BIT_COUNT, makeAssignable, spinalMethod } from './methods';
import { isPayload, payload, PAYLOAD_TYPE, stageCall } from './pipelines';
import { newState } from './stateMachines';

const CONSTANTS = new Map<string, Value>([
  ['True', constant(1)],
  ['False', constant(0)],
]);
const CONNECTS = new Map<string, Direction>([
  [':=', 'mostly'],
  ['<>', 'both'],
]);
/** The library's classes whose hardware is part of the component that makes them. */
const AREA =
  /Area|^State|^Composite$|Plugin$|Pipeline$|^Stage$|^Node|Link$|Factory$|^Nameable$|^EntryPoint$|Fiber$/;

const SCALA_BASE =
  /^(?:Any|AnyRef|Object|App|Serializable|Product|Enumeration|Exception|Ordered|ArrayBuffer|\w*Map|\w*Set|Queue)$/;

export class Spinal implements HardwareLibrary {
  readonly generator = 'spinal';
  /** An `Area`'s name is part of the names within it. */
  readonly mayDropPrefix = false;
  readonly namesLocals = false;
  readonly firstOfTuple = 0;
  readonly hasImplicitFields = true;
  readonly unseen = libraryCall;
  readonly method = spinalMethod;
  readonly knownCall = stageCall;

  private readonly instances: Set<string>;

  /** A library's class may be a component or an `Area`, which only the module's instances show. */
  constructor(cells: readonly { readonly name: string; readonly module: string }[]) {
    this.instances = new Set(
      cells.flatMap(({ name, module }) => [name, module]).map((name) => withoutNumbering(name)),
    );
  }

  value(name: string): Value | undefined {
    return CONSTANTS.get(name) ?? functionIn(SPINAL_FUNCTIONS, name);
  }

  applyHardware(term: DesignTerm, invocation: Invocation): Value {
    const args = valuesOf(invocation);
    // `domain { new Area { … } }` and `domain(Reg(…))` only say where their argument is made.
    const [only] = args;
    const isFresh =
      only?.kind === 'signal' &&
      only.steps.length === 0 &&
      /^(?:instance|register|foreign)$/.test(only.part.kind) &&
      only.part.site !== undefined &&
      only.part.site === only.part.madeAt;
    const isFunction =
      isOutOfSight(term) &&
      term.kind === 'signal' &&
      /^[A-Z][a-z]/.test(term.part.names[0]) &&
      !/^ClockDomain$/.test(term.part.names[0]);
    const isDomain =
      term.kind !== 'signal' ||
      (/^(?:foreign|node)$/.test(term.part.kind) &&
        (term.steps.length === 0 || !term.part.site) &&
        !isFunction);
    if (
      args.length === 1 &&
      isDomain &&
      (isFresh ||
        (only.kind === 'object' &&
          only instanceof UserObject &&
          only.lineage.some((name) => AREA.test(name))))
    )
      return only;
    if (args.length === 2 && args[1] === BIT_COUNT && !isOutOfSight(term))
      return opaque('slice', [term, args[0]]);
    // `stage(PC)` is the stage's copy of a payload.
    if (isPayload(only) && isDomain) return only;
    const evaluated = { ...invocation, args: args.map(given) };
    // Nothing of the library's that starts with a capital has bits to select.
    return isFunction
      ? unfollowed('call', [term, ...args], evaluated)
      : applyHardware(term, evaluated);
  }

  hardwareMember(term: DesignTerm, name: string, invocation: Invocation, use: Use): Value {
    // No field is followed by empty brackets.
    const isMethod =
      use.isCalled &&
      invocation.args.length === 0 &&
      /^[a-z]\w*$/.test(name) &&
      !/^(?:as[A-Z]|toBool)/.test(name) &&
      !isSequenceMethod(name);
    return isMethod
      ? unfollowed(name, [term], invocation)
      : hardwareMember(term, name, invocation, use);
  }

  isBaseClass(name: string): boolean {
    return /^(?:Module|Bundle|BlackBox)$/.test(name);
  }

  objectsOfModule(evaluator: Evaluator, placed: PlacedTemplate): ClassObject[] {
    return [new UserObject(evaluator, placed, openArguments(evaluator, placed))];
  }

  /** A Bundle is a wire and a Component an instance as they are, with no `Wire` or `Module`. */
  construct(evaluator: Evaluator, object: ClassObject, site: Site): Value {
    const { recorder } = evaluator;
    const { lineage, className, bodies, placed } = object;
    const has = (pattern: RegExp): boolean => lineage.some((name) => pattern.test(name));
    const isUsers = (name: string): boolean =>
      bodies.some(({ template }) => template.name === name);
    const hasLibraryBase = lineage.some((name) => !isUsers(name) && !SCALA_BASE.test(name));
    const isInstance = [...lineage, recorder.around.prefix].some((name) =>
      this.instances.has(withoutNumbering(name)),
    );
    // Nothing tells for a type, or within a child.
    const isForeign = hasLibraryBase && !has(AREA) && (isInstance || recorder.around.isMuted);
    if (has(PAYLOAD_TYPE)) return payload(recorder, site, recorder.around.prefix, LIBRARY_TYPE);
    if (has(/^(?:Bundle|IMasterSlave|BundleCase)$/))
      return withType(
        recorder.make('wire', site, [], { hasField: (name) => object.member(name) !== undefined }),
        object,
      );
    if (has(/^(?:Component|BlackBox|Module)$/) || isForeign) {
      const names = [lowerFirst(className), className.toLowerCase()];
      return withType(recorder.make('instance', site, [], { names, classes: [className] }), object);
    }
    if (recorder.around.isMuted) return object;

    const { prefix, machine: outer } = recorder.around;
    const machine = has(/^StateMachine$/)
      ? recorder.make('foreign', site, [], { names: [prefix] })
      : outer;
    const state = machine === outer && has(/^State/) ? newState(recorder, site) : undefined;
    // What the library's part of the object makes bears its name too.
    const whole =
      hasLibraryBase &&
      machine === outer &&
      !state &&
      lineage.some((name) => !isUsers(name) && !/Area$/.test(name));
    if (whole && bodies.length === 1 && !placed.template.body?.length) {
      const args = placed.template.parents[0].args.map((one) =>
        evaluator.evaluate(one, placed.scope),
      );
      return libraryCall(opaque('new', [unknown(), ...args]), { recorder, site });
    }
    if (whole && prefix) recorder.make('foreign', site, [], { names: [prefix] });
    // `new StateFsm(inner)` names the machine that it is given.
    const inner = state && lineage.find((name) => /^State\w*Fsm$/.test(name));
    for (const [at, given] of inner ? placed.template.parents[0].args.entries() : [])
      recorder.prefixed(inner === 'StateFsm' ? 'fsm' : `fsms_${at}`, () =>
        evaluator.argument(given, placed.scope).evaluate(),
      );
    recorder.within({ machine, state }, () => runArea(recorder, object));
    // A `Composite` is named after the signal that it is given.
    const [self, suffix] = has(/^Composite$/)
      ? placed.template.parents[0].args.map((one) => evaluator.evaluate(one, placed.scope))
      : [];
    if (self?.kind === 'signal')
      renameArea(
        recorder,
        object,
        joinNames(nameOf(self)[0] ?? '', suffix?.kind === 'text' ? suffix.text : ''),
      );
    return state ?? object;
  }

  singleton({ recorder }: Evaluator, { template, scope }: PlacedTemplate): Value | undefined {
    const isCarried = template.parents.some(({ path }) => PAYLOAD_TYPE.test(path[path.length - 1]));
    return isCarried
      ? payload(recorder, scope.siteOf(template), template.name, LIBRARY_TYPE)
      : undefined;
  }

  /** What a plugin makes is named after its class: in its constructor, or in VexRiscv's `setup` and `build`. */
  pluginSteps(
    { recorder }: Evaluator,
    plugin: ClassObject,
    module: ClassObject,
  ): (() => unknown)[] {
    if (!plugin.lineage.some((name) => /Plugin$/.test(name))) return [];
    const { template, scope } = plugin.placed;
    const site = scope.siteOf(template);
    const asPlugin = <T>(step: () => T): T =>
      recorder.within({ prefix: plugin.className, isInStages: true }, step);
    const call = (name: string) => (): Value =>
      invoke(
        plugin.member(name)?.value(),
        { args: [], site, nameAt: site.at, recorder, unseen: this.unseen },
        module,
      );
    const itself = (): unknown =>
      recorder.make('foreign', site, [], { names: [plugin.className], isClass: true });
    const steps = [
      itself,
      ...asPlugin(() => plugin.constructorSteps()),
      call('setup'),
      call('build'),
    ];
    return steps.map((step) => () => asPlugin(step));
  }

  inheritedMembers(
    evaluator: Evaluator,
    body: PlacedTemplate,
    bases: ReadonlyMap<string, unknown>,
  ): Iterable<[string, Member]> {
    if (!bases.has('SpinalEnum')) return [];
    const craft = { value: () => callable(ground) };
    return [['apply', craft], ['craft', craft], ...enumValues(evaluator, body, 'newElement')];
  }

  beforeNaming(value: Value, name: string, naming: Naming, within: readonly Index[]): Value {
    const { recorder, site, since } = naming;
    nameArea(value, name, naming, within);
    // `Bool` needs no brackets.
    if (value.kind === 'function' && value.call === ground)
      return withType(recorder.make('wire', site, []), NOTHING);
    // `val done = False` is a signal, which a `when` may go on to assign.
    if (value.kind === 'constant') return opaque('same', [value]);
    // A register is named after its input only while it has no name of its own.
    if (value.kind === 'signal' && value.part.kind === 'register') {
      const register = value.part as Draft;
      if (register.serial >= since && register.site === register.madeAt) register.names = [];
    }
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

function withoutNumbering(name: string): string {
  return name.replace(/_\d+_?(?=_|$)/g, '');
}
