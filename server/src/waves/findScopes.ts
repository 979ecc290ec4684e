import { bestBy } from '../support/collections';
import type { WaveScope } from './wave';

/** What a waveform should have of a module. */
export interface Expected {
  readonly name: string;
  readonly ports: readonly string[];
  /** Registers and instances, which tell the module from a test bench that has wires named as its ports. */
  readonly inner: readonly string[];
}

const LEAST_SHARE_OF_PORTS = 0.9;
const EVERYWHERE = /^(?:clock|clk|reset|resetn|rst)$/;

/** Where a module is in a waveform, at any depth under a test bench. */
export function findScopes(root: WaveScope, { name, ports, inner }: Expected): WaveScope[] {
  const all = [root];
  for (const scope of all) for (const child of scope.children.values()) all.push(child);
  const found = ({ variables, children }: WaveScope, names: readonly string[]): number =>
    names.filter((one) => variables.has(one) || children.has(one)).length;
  const hasOwnPorts = ports.some((port) => !EVERYWHERE.test(port));
  const fitting = all.filter(
    (scope) =>
      scope.variables.size > 0 &&
      found(scope, ports) >= LEAST_SHARE_OF_PORTS * ports.length &&
      (hasOwnPorts || found(scope, inner) > 0 || scope.path.endsWith(`.${name}`)),
  );
  const best = bestBy(fitting, (scope) => found(scope, inner));
  return best.filter(({ path }) => !best.some((other) => other.path.startsWith(`${path}.`)));
}
