import {
  alternativesOf,
  ANY_INDEX,
  optional,
  within,
  type DesignTerm,
  type Signal,
} from '../../hdl/design';
import type { Site } from '../../hdl/site';
import type { ClassObject, Evaluator } from '../running/evaluator';
import { newCounter } from '../running/numbers';
import { UserObject } from '../running/objects';
import { joinNames, type Draft, type Recorder } from '../running/recorder';
import type { PlacedTemplate, Scope } from '../running/scope';
import { given, opaque, termOf, unknown, type Argument, type Value } from '../running/values';
import type { Select } from '../syntax/tree';

type Side = 'in' | 'out';

const IS_IMPLEMENTATION = /ModuleImp/;
const NODE_NAME = /node$/i;
const ANY_EDGE = optional(ANY_INDEX);

/** `masterNode` makes the ports `auto_master_out`; `node` makes `auto_out`, or `auto_anon_out`. */
function portNames(node: string, side: Side): string[] {
  const stem = node
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .replace(/_?node$/, '');
  return [stem, 'anon'].map((name) => joinNames('auto', name, side));
}

/** `node.in` or `node.out`: a bundle and an edge for each of the node's ports. */
function nodePorts(recorder: Recorder, node: string, side: Side, site?: Site): Value {
  const ports = recorder.once(`${node}.${side}`, () => {
    // The module's own statements drive a wire that diplomacy joins to the port.
    const wires = [node, 'bundle'].map((name) => name + (side === 'in' ? 'In' : 'Out'));
    return recorder.make('port', site, [...portNames(node, side), ...wires]);
  });
  const counter = newCounter();
  const bundle = within(ports, optional(counter));
  return { kind: 'many', counter, element: { kind: 'tuple', items: [bundle, unknown()] } };
}

function isChildNode({ part, steps }: Signal): boolean {
  return (part as Draft).isLazy === true && steps.length === 1 && NODE_NAME.test(String(steps[0]));
}

function childNodesIn(value: Value): Signal[] {
  return alternativesOf(termOf(value)).filter(isChildNode);
}

/** Records `sink := source` as a binding of nodes, if either is a `LazyModule`'s. */
export function bindNodes(recorder: Recorder, site: Site, sink: Value, source: Value): boolean {
  const [sinks, sources] = [sink, source].map(childNodesIn);
  if (sinks.length + sources.length === 0) return false;
  const portsOf = (nodes: readonly Signal[], side: Side): DesignTerm =>
    opaque(
      'either',
      nodes.flatMap((node) =>
        portNames(String(node.steps[0]), side).map((name) => ({
          ...node,
          steps: [name, ANY_EDGE],
        })),
      ),
    );
  recorder.connect(site, portsOf(sinks, 'in'), portsOf(sources, 'out'), 'both');
  return true;
}

const holders = new WeakMap<Value, { name: string; site: Site }>();

/** A node's ports are named after its `val`. */
export function nameNode(node: Value, name: string, site: Site): void {
  if (node.kind === 'object' && NODE_NAME.test(name) && !holders.has(node))
    holders.set(node, { name, site });
}

/** `node.in` or `node.out`, if that is what `select` is. */
export function nodeSide(
  evaluator: Evaluator,
  { target, name }: Select,
  scope: Scope,
): Value | undefined {
  if (name !== 'in' && name !== 'out') return undefined;
  // A node's own methods, such as `regmap`, reach its ports through `this`.
  const self =
    target.kind === 'name' && target.name === 'this'
      ? evaluator.evaluate(target, scope)
      : undefined;
  const held = self && holders.get(self);
  if (held) return nodePorts(evaluator.recorder, held.name, name, held.site);
  if ((target.kind !== 'name' && target.kind !== 'select') || !NODE_NAME.test(target.name))
    return undefined;
  const owner = target.kind === 'select' ? evaluator.evaluate(target.target, scope) : undefined;
  const node = owner
    ? owner.kind === 'object'
      ? owner.member(target.name)
      : undefined
    : evaluator.inScope(target.name, scope);
  return nodePorts(evaluator.recorder, target.name, name, node?.site);
}

export function isImplementation({ lineage }: ClassObject): boolean {
  return lineage.some((name) => IS_IMPLEMENTATION.test(name));
}

/** The `LazyModule` of `class Imp(outer: Wrapper) extends LazyModuleImp(outer)`, and the arguments that pass it. */
export function wrapperPassedTo(
  evaluator: Evaluator,
  { template, scope }: PlacedTemplate,
): { wrapper: ClassObject; args: Argument[] } | undefined {
  const [first] = template.parents[0]?.args ?? [];
  const parameter = template.parameters.find(
    ({ name }) => first?.kind === 'name' && first.name === name,
  );
  const found = parameter?.type && evaluator.findClass(parameter.type, scope);
  const wrapper = found && new UserObject(evaluator, found);
  if (!wrapper?.lineage.includes('LazyModule')) return undefined;
  const args = template.parameters.map((one) => given(one === parameter ? wrapper : unknown()));
  return { wrapper, args };
}
