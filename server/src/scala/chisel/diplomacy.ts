import {
  ANY_INDEX,
  alternativesOf,
  within,
  type DesignTerm,
  type Signal,
  type Site,
} from '../../hdl/design';
import { newCounter } from '../running/numbers';
import { joinNames, type Draft, type Recorder } from '../running/recorder';
import { opaque, termOf, unknown, type Value } from '../running/values';

type Side = 'in' | 'out';

export const NODE_NAME = /node$/i;
const ANY_EDGE = { ...ANY_INDEX, isOptional: true };

/** `masterNode` makes the ports `auto_master_out`; `node` makes `auto_out`, or `auto_anon_out`. */
function portNames(node: string, side: Side): string[] {
  const stem = node
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .replace(/_?node$/, '');
  return [stem, 'anon'].map((name) => joinNames('auto', name, side));
}

/** `node.in` or `node.out`: a bundle and an edge for each of the node's ports. */
export function nodePorts(recorder: Recorder, node: string, side: Side, site?: Site): Value {
  const ports = recorder.once(`${node}.${side}`, () => {
    // The module's own statements drive a wire that diplomacy joins to the port.
    const wires = [node, 'bundle'].map((name) => name + (side === 'in' ? 'In' : 'Out'));
    return recorder.make('port', site, [...portNames(node, side), ...wires]);
  });
  const counter = newCounter();
  const bundle = within(ports, { ...counter, isOptional: true });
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
