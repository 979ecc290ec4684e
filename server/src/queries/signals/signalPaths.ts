import type { LineRange } from '../../hdl/lines';
import { RANDOM_VALUE } from '../../hdl/skimming/moduleOutline';
import { verilog } from '../../hdl/skimming/verilog';
import type { PlacedModule } from '../../index/generatedFile';
import { spellPath, type SignalPath } from '../../reports/signalPath';
import { bestBy, uniqueBy } from '../../support/collections';
import type { Workspace } from '../../workspace';
import { linesInOrder, ownLinesFrom, wantedTargets } from '../generatedFrom';
import { outlineOf } from '../outlines';
import { bestOf, sourceOf, type LineSource } from '../sourceOf';
import { ofInstance } from './instanceLinks';
import { hierarchyOf, instancePathOf, type Scope, type Hierarchy } from './hierarchy';

const MOST_LINES = 2000;
export const MOST_PATHS = 2000;
const DEEPEST = 64;

/** The signals that some lines of Scala declare or drive, in every instance. */
export async function signalPathsOf(
  workspace: Workspace,
  sourcePath: string,
  lines: LineRange,
): Promise<SignalPath[]> {
  const hierarchy = hierarchyOf(workspace, 'verilog');
  const isWanted = wantedTargets(sourcePath, lines.first, lines.last);
  const found: (Named & { line: number; isOwn: boolean; rank: number })[] = [];
  const leadsThere = (source: LineSource): boolean =>
    bestOf(source).some(({ resolution }) => resolution.targets.some(isWanted));
  for (const generated of await ownLinesFrom(workspace, sourcePath, lines)) {
    const { file } = generated;
    for (const line of file.language === 'verilog'
      ? linesInOrder(generated).slice(0, MOST_LINES)
      : []) {
      const module = hierarchy
        .named(file.moduleAt(line)?.name ?? '')
        .find((one) => one.file === file);
      const signals = module ? signalsOn(module, line) : [];
      if (signals.length === 0) continue;
      // Other lines only read what the Scala line makes.
      const isOwn = leadsThere(await sourceOf(workspace, file, line));
      for (const signal of signals)
        found.push({ ...signal, line, isOwn, rank: 2 * Number(isOwn) + Number(!signal.isRead) });
    }
  }
  const signals = uniqueBy(
    bestBy(found, ({ rank }) => rank),
    ({ module, instance, name }) => `${instance} ${name} ${module.name} ${module.file.path}`,
  );
  const paths: SignalPath[] = [];
  for (const { module, instance, name, line, isOwn } of signals) {
    for (const scope of scopesOf(hierarchy, module)) {
      // Another instance of the module may come from another class, or be another memory.
      const { links, makers } =
        isOwn && paths.length < MOST_PATHS ? await ofInstance(workspace, scope) : {};
      if ((links ?? makers) && !leadsThere(await sourceOf(workspace, module.file, line, { scope })))
        continue;
      const [top, ...instances] = instancePathOf(scope);
      paths.push({ top, instances: instance ? [...instances, instance] : instances, name });
    }
  }
  return uniqueBy(paths, (path) => spellPath(path)).slice(0, MOST_PATHS);
}

interface Named {
  readonly module: PlacedModule;
  /** Set for a port of one of the module's instances. */
  readonly instance?: string;
  readonly name: string;
  /** A temporary, or an instance's output: the line is more about what it connects. */
  readonly isRead: boolean;
}

function signalsOn(module: PlacedModule, line: number): Named[] {
  const { file } = module;
  const { connections, instances, declarations } = outlineOf(file, module);
  const pins = connections.filter((pin) => pin.line === line || pin.instance.first === line);
  if (pins.length > 0)
    return pins.map(({ instance, port, value }) => ({
      module,
      instance: instance.name,
      name: port,
      isRead: instance.first !== line && value === `_${instance.name}_${port}`,
    }));
  const assigned = verilog.assignmentIn(verilog.statementAround(file, line).code);
  if (assigned && RANDOM_VALUE.test(assigned.value)) return [];
  const names = assigned ? [assigned.target] : verilog.declaredBy(verilog.codeOf(file.line(line)));
  return names
    .filter((name) => declarations.has(name) && !instances.has(name))
    .map((name) => ({ module, name, isRead: name.startsWith('_') }));
}

/** Each way from a top module down to one. */
export function scopesOf(
  hierarchy: Hierarchy,
  module: PlacedModule,
  above: PlacedModule[] = [],
): Scope[] {
  const holders = hierarchy.instancesOf(module).filter(({ parent }) => !above.includes(parent));
  if (holders.length === 0 || above.length > DEEPEST) return [{ module }];
  const scopes: Scope[] = [];
  for (const { parent, instance } of holders) {
    for (const scope of scopesOf(hierarchy, parent, [...above, module]))
      scopes.push({ module, parent: { scope, instance } });
    if (scopes.length >= MOST_PATHS) break;
  }
  return scopes;
}
