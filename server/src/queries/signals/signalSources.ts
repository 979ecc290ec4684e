import { prefixesOf } from '../../hdl/moduleOutline';
import type { GeneratedFile } from '../../index/generatedFile';
import type { Workspace } from '../../workspace';
import type { PlacedModule } from '../hardware';
import { outlineOf } from '../outlines';
import { sourceOf, type LineSource } from '../sourceOf';
import type { Hierarchy, Scope } from './hierarchy';

export interface SignalLine {
  readonly kind: 'declaration' | 'driver';
  readonly file: GeneratedFile;
  readonly line: number;
  readonly source: LineSource;
}

const MOST_DRIVERS = 500;

/** The source of a signal's declaration, then of each line that drives it. */
export async function signalSources(
  workspace: Workspace,
  hierarchy: Hierarchy,
  scope: Scope,
  name: string,
): Promise<SignalLine[]> {
  const { file } = scope.module;
  const { drivers, connections, outputs } = outlineOf(file, scope.module);
  const declared = declarationOf(scope.module, name);
  const fromInstances = connections.filter(({ value, instance, port }) => {
    const child = value === name ? hierarchy.nearest(instance.module, file) : undefined;
    return child && outlineOf(child.file, child).outputs.has(port);
  });
  const driving = [...(drivers.get(name) ?? []), ...fromInstances]
    .map(({ line }) => line)
    .filter((line) => line !== declared)
    .slice(0, MOST_DRIVERS);

  const lines: SignalLine[] = [];
  for (const line of [declared, ...driving]) {
    const kind = lines.length === 0 ? 'declaration' : 'driver';
    lines.push({ kind, file, line, source: await sourceOf(workspace, file, line) });
  }
  const fromParent = outputs.has(name) ? undefined : await inputDriver(workspace, scope, name);
  return fromParent ? [...lines, fromParent] : lines;
}

/** FIRRTL declares `io` where Verilog has `io_out`. */
export function declarationOf(module: PlacedModule, name: string): number {
  const { declarations } = outlineOf(module.file, module);
  return [...prefixesOf(name)].flatMap((prefix) => declarations.get(prefix) ?? [])[0];
}

/** An input is driven where its instance is connected. */
async function inputDriver(
  workspace: Workspace,
  { parent }: Scope,
  port: string,
): Promise<SignalLine | undefined> {
  if (!parent) return undefined;
  const { file } = parent.scope.module;
  const { connections, drivers } = outlineOf(file, parent.scope.module);
  const connection = connections.find(
    (at) => at.instance.name === parent.instance && at.port === port,
  );
  // The Scala compiler connects a wire of that name, and assigns it further down.
  const line = drivers.get(`${parent.instance}_${port}`)?.at(-1)?.line ?? connection?.line;
  if (line === undefined) return undefined;
  return { kind: 'driver', file, line, source: await sourceOf(workspace, file, line) };
}
