import { outlineFor } from '../outlines';
import type { Reading } from './descent';
import type { Hierarchy, Scope } from './hierarchy';

const MOST_HOPS = 32;
const PLAIN_COPY = /^([A-Za-z_][\w$]*)(?: ?\[[\d:]+\])?$/;

/**
 * Synthesis names a flip-flop after any of the wires and ports that carry its value. This follows
 * them back to the register, and stays where it is if there is none.
 */
export function registerBehind(hierarchy: Hierarchy, start: Reading): Reading {
  let at: Reading | undefined = start;
  for (let hops = 0; at && hops < MOST_HOPS; hops++) {
    if (outlineFor(at.scope.module, at.name).registers.has(at.name)) return at;
    at = copiedFrom(hierarchy, at);
  }
  return start;
}

/** firtool makes up a wire for each output of an instance, which stands for that port. */
export function portBehind(hierarchy: Hierarchy, reading: Reading): Reading {
  const { scope, name } = reading;
  const isMadeUp = name.startsWith('_') && !outlineFor(scope.module, name).drivers.has(name);
  return (isMadeUp && copiedFrom(hierarchy, reading)) || reading;
}

function copiedFrom(hierarchy: Hierarchy, reading: Reading): Reading | undefined {
  const { scope, name } = reading;
  const { drivers, connections } = outlineFor(scope.module, name);
  const copyOf = (value: string | undefined, within: Scope): Reading | undefined => {
    const copied = PLAIN_COPY.exec(value ?? '')?.[1];
    return copied === undefined ? undefined : { ...reading, scope: within, name: copied };
  };
  const driving = drivers.get(name);
  if (driving) return driving.length === 1 ? copyOf(driving[0].value, scope) : undefined;
  for (const { value, instance, port } of connections) {
    const child = value === name ? hierarchy.writtenChild(scope, instance.name) : undefined;
    if (child && outlineFor(child.module, port).outputs.has(port))
      return { ...reading, scope: child, name: port };
  }
  if (!scope.parent) return undefined;
  const { scope: above, instance } = scope.parent;
  const pin = outlineFor(above.module, name).connections.find(
    (connection) => connection.instance.name === instance && connection.port === name,
  );
  return copyOf(pin?.value, above);
}
