import { within, type DesignTerm } from '../../hdl/design';
import { constant } from '../../hdl/terms';
import { getOrCreate } from '../../support/collections';
import { enumValues } from '../hardware/enums';
import { applyHardware, connect, hardwareMember } from '../hardware/methods';
import { openArguments } from '../running/constructions';
import { MUTED, once } from '../running/definitions';
import type { ClassObject, Evaluator, HardwareLibrary, Naming, Use } from '../running/evaluator';
import { withType, withTypesFrom } from '../running/fields';
import { functionIn, lastArgument } from '../running/functions';
import { apply } from '../running/methods';
import { runConstructor, UserObject } from '../running/objects';
import type { Draft, Surroundings } from '../running/recorder';
import type { PlacedTemplate, Scope } from '../running/scope';
import {
  DONT_CARE,
  unknown,
  valuesOf,
  type Argument,
  type Invocation,
  type Member,
  type Value,
} from '../running/values';
import { allWithin, type Select, type Template } from '../syntax/tree';
import { bindNodes, isImplementation, nameNode, nodeSide, wrapperPassedTo } from './diplomacy';
import { CHISEL_FUNCTIONS } from './functions';
import { chiselMember, CONNECTS, prefixFor } from './methods';

const BASE_CLASS =
  /^(?:(?:Lazy|Raw|MultiIO|Ext)?Module|Lazy(?:Raw)?ModuleImp|Bundle|Record|BlackBox|ChiselEnum)$/;
const STREAMS = ['Decoupled', 'Irrevocable', 'ReadyValid', 'Valid'].flatMap((name) => [
  name,
  `${name}IO`,
]);
/** Such a class is a type, or a module of its own. */
const NOT_PART_OF_ITS_MAKER = /(?:Bundle|Record|Module|ModuleImp|BlackBox|IO)$/;

const MAKES_HARDWARE =
  /^(?:Reg(?:Init|Next|Enable)?|Wire(?:Init|Default)?|VecInit|Module|(?:SyncRead)?Mem|Counter)$/;

/** Chisel, with diplomacy. */
export class Chisel implements HardwareLibrary {
  readonly generator = 'chisel';
  readonly mayDropPrefix = true;
  readonly namesLocals = true;
  readonly firstOfTuple = 1;
  readonly hasImplicitFields = false;
  readonly applyHardware = applyHardware;
  readonly unseen: Invocation['unseen'] = (call, { recorder, site }) =>
    recorder.unfollowed(call, site);
  /** The module is a `LazyModuleImp`. */
  private isDiplomatic = false;

  value(name: string): Value | undefined {
    return name === 'DontCare' ? DONT_CARE : functionIn(CHISEL_FUNCTIONS, name);
  }

  isBaseClass(name: string): boolean {
    return BASE_CLASS.test(name);
  }

  /** A `LazyModule` holds the instances and the bindings of its implementation. */
  objectsOfModule(
    evaluator: Evaluator,
    placed: PlacedTemplate,
    outer?: ClassObject,
  ): ClassObject[] {
    const { wrapper = outer, args = openArguments(evaluator, placed) } =
      wrapperPassedTo(evaluator, placed) ?? {};
    const module = new UserObject(evaluator, placed, args);
    this.isDiplomatic = isImplementation(module);
    return wrapper && this.isDiplomatic ? [wrapper, module] : [module];
  }

  /** A helper class makes its hardware in the module that creates it. */
  construct({ recorder }: Evaluator, object: ClassObject): Value {
    const isSeparate = (name: string): boolean => NOT_PART_OF_ITS_MAKER.test(name);
    if (recorder.around.isMuted) return object;
    const isHelper = !isSeparate(object.className) && !object.lineage.some(isSeparate);
    if (isHelper || isNamespace(object)) runConstructor(object);
    return object;
  }

  *inheritedMembers(
    evaluator: Evaluator,
    body: PlacedTemplate,
    bases: ReadonlyMap<string, Argument | undefined>,
    surroundings: () => Surroundings,
  ): Iterable<[string, Member]> {
    for (const name of STREAMS) {
      const content = bases.get(name);
      if (content) yield ['bits', { value: content.evaluate }];
    }
    const ports = ['Raw', '', 'Ext'].map((kind) => bases.get(`FixedIO${kind}Module`)).find(Boolean);
    if (ports && body.template.parents.some(({ path }) => /^FixedIO/.test(path[path.length - 1]))) {
      const { recorder } = evaluator;
      const site = body.scope.siteOf(body.template);
      const io = once(evaluator, surroundings, () =>
        withType(
          recorder.make('port', { ...site, start: site.at, end: site.at + 1 }, ['']),
          recorder.within(MUTED, ports.evaluate),
        ),
      );
      yield ['io', { site, value: () => io() ?? unknown() }];
    }
    if (bases.has('ChiselEnum')) yield* enumValues(evaluator, body, 'Value');
  }

  beforeNaming(value: Value, name: string, { recorder, site, since }: Naming): Value {
    nameNode(value, name, site);
    // The ports of an inlined instance are the signals that its parent connects.
    const { host } = recorder.around;
    const part = value.kind === 'signal' ? (value.part as Draft) : undefined;
    if (host && part?.kind === 'port' && part.serial >= since) return within(host, name);
    // `Chisel._` takes a Bundle called `io` for the module's ports, without `IO`.
    const isPorts = value.kind === 'object' && name === 'io';
    return isPorts ? withType(recorder.make('port', site, [name]), value) : value;
  }

  specialForm(
    evaluator: Evaluator,
    select: Select,
    invocation: Invocation,
    scope: Scope,
    { isCalled }: Use,
  ): Value | undefined {
    const ports = this.isDiplomatic ? nodeSide(evaluator, select, scope) : undefined;
    return ports && isCalled ? apply(this, ports, invocation) : ports;
  }

  connect(sink: Value, name: string, invocation: Invocation): Value | undefined {
    const direction = CONNECTS.get(name);
    if (!direction) return undefined;
    const { recorder, site } = invocation;
    const [value = unknown()] = recorder.prefixed(prefixFor(sink), () => valuesOf(invocation));
    if (!this.isDiplomatic) return connect(sink, value, direction, invocation);
    if (!bindNodes(recorder, site, sink, value)) connect(sink, value, direction, invocation);
    // In `a := b := c`, it is `b` that `c` is bound to.
    return value;
  }

  method(receiver: Value, name: string, invocation: Invocation): Value | undefined {
    // `hasFpu.option(Module(…))`, which Rocket Chip adds to Scala's Boolean, is `Option.when`.
    if (name === 'option' && invocation.args.length === 1 && receiver.kind !== 'list')
      return invocation.recorder.perhaps(() => lastArgument(invocation));
    const isLiteral = name === 'Lit' && /^(?:object|vec|stream|function)$/.test(receiver.kind);
    return isLiteral ? withTypesFrom(constant(), () => receiver) : undefined;
  }

  hardwareMember(term: DesignTerm, name: string, invocation: Invocation, use: Use): Value {
    return chiselMember(term, name, invocation, use) ?? hardwareMember(term, name, invocation, use);
  }
}

const namespaces = new WeakMap<Template, boolean>();

/** A Bundle whose `val`s make hardware is no type, and only groups their names. */
function isNamespace(object: ClassObject): boolean {
  const makesHardware = ({ template }: PlacedTemplate): boolean =>
    getOrCreate(namespaces, template, () =>
      allWithin((template.body ?? []).filter((one) => one.kind === 'val' && !one.isLazy)).some(
        (one) =>
          one.kind === 'call' && one.callee.kind === 'name' && MAKES_HARDWARE.test(one.callee.name),
      ),
    );
  return object.lineage.includes('Bundle') && object.bodies.some(makesHardware);
}
