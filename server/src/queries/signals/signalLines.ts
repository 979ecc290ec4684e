import { prefixesOf } from '../../hdl/skimming/moduleOutline';
import type { GeneratedFile, PlacedModule } from '../../index/generatedFile';
import { outlineFor } from '../outlines';
import type { Hierarchy, Scope } from './hierarchy';

export interface SignalLine {
  readonly kind: 'declaration' | 'driver';
  readonly file: GeneratedFile;
  readonly line: number;
  /** The instance that the line is in. */
  readonly scope: Scope;
}

const MOST_DRIVERS = 500;

/** A signal's declaration, then each line that drives it. */
export function linesOfSignal(hierarchy: Hierarchy, scope: Scope, name: string): SignalLine[] {
  const { file } = scope.module;
  const { drivers, connections, outputs } = outlineFor(scope.module, name);
  const declared = declarationOf(scope.module, name);
  const fromInstances = connections.filter(({ value, instance, port }) => {
    const child = value === name ? hierarchy.nearest(instance.module, file) : undefined;
    return child && outlineFor(child, port).outputs.has(port);
  });
  const driving = [...(drivers.get(name) ?? []), ...fromInstances]
    .map(({ line }) => line)
    .filter((line) => line !== declared)
    .slice(0, MOST_DRIVERS);

  const lines = [declared, ...driving].map((line, at): SignalLine => ({
    kind: at === 0 ? 'declaration' : 'driver',
    file,
    line,
    scope,
  }));
  const fromParent = outputs.has(name) ? undefined : inputDriver(scope, name);
  return fromParent ? [...lines, fromParent] : lines;
}

/** A black box's port is known only by its instance, and by its pin there. */
export function linesOfPin(scope: Scope, instance: string, pin: string): SignalLine[] {
  const { file } = scope.module;
  const declared: SignalLine = {
    kind: 'declaration',
    file,
    line: declarationOf(scope.module, instance),
    scope,
  };
  const connected =
    pin === ''
      ? undefined
      : inputDriver({ module: scope.module, parent: { scope, instance } }, pin);
  return connected ? [declared, connected] : [declared];
}

/** FIRRTL declares `io` where Verilog has `io_out`. */
export function declarationOf(module: PlacedModule, name: string): number {
  const { declarations } = outlineFor(module, name);
  const names = module.file.language === 'firrtl' ? [...prefixesOf(name)] : [name];
  return names.flatMap((one) => declarations.get(one) ?? [])[0];
}

/** An input is driven where its instance is connected. */
function inputDriver({ parent }: Scope, port: string): SignalLine | undefined {
  if (!parent) return undefined;
  const { file } = parent.scope.module;
  const { connections, drivers } = outlineFor(parent.scope.module, port);
  const connection = connections.find(
    (at) => at.instance.name === parent.instance && at.port === port,
  );
  // The Scala compiler connects a wire of that name, and assigns it further down.
  const line = drivers.get(`${parent.instance}_${port}`)?.at(-1)?.line ?? connection?.line;
  return line === undefined ? undefined : { kind: 'driver', file, line, scope: parent.scope };
}
