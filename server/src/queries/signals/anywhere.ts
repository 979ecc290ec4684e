import { syntaxOf } from '../../hdl/syntaxes';
import { spellingsOf } from '../../reports/cellNames';
import type { SignalName } from '../../reports/signalName';
import { breathe } from '../../support/pacing';
import type { PlacedModule } from '../hardware';
import { outlineOf } from '../outlines';
import { Descent, type Reading } from './descent';
import type { Hierarchy } from './hierarchy';

const MOST_LINES_FOR_SUGGESTIONS = 300_000;

/** For a name without a path: the generated modules that declare it, in the likeliest spelling. */
export async function readingsAnywhere(
  hierarchy: Hierarchy,
  { parts, isSynthesised }: SignalName,
  most: number,
): Promise<Reading[]> {
  for (const name of new Set(spellingsOf(parts, false).map((spelling) => spelling.name))) {
    const modules = await hierarchy.generatedAmong(await declaring(hierarchy, name, most));
    const readings = modules.flatMap((module) =>
      new Descent(hierarchy, 'any', isSynthesised).from({ module }, parts),
    );
    if (readings.length > 0) return readings;
  }
  return [];
}

async function declaring(
  hierarchy: Hierarchy,
  name: string,
  most: number,
): Promise<PlacedModule[]> {
  const found: PlacedModule[] = [];
  for (const file of hierarchy.files) {
    const syntax = syntaxOf(file.language);
    let lastChecked = -1;
    for (const line of file.linesHolding(name)) {
      const module = file.moduleAt(line);
      if (!module || module.first === lastChecked) continue;
      const code = syntax.codeOf(file.line(line));
      // After a wrapped parameter list, an instance's name follows a lone parenthesis.
      if (!code.startsWith(')') && !syntax.declaredBy(code).includes(name)) continue;
      lastChecked = module.first;
      const placed = hierarchy.named(module.name).find((one) => one.file === file);
      if (placed && found.push(placed) >= most) return found;
    }
    await breathe();
  }
  return found;
}

/** As many of the design's names as can be read while a user waits. */
export async function namesAnywhere(hierarchy: Hierarchy): Promise<string[]> {
  const names: string[] = [];
  let lines = 0;
  for (const moduleName of hierarchy.moduleNames) {
    for (const module of await hierarchy.generatedAmong(hierarchy.named(moduleName))) {
      for (const name of outlineOf(module.file, module).declarations.keys()) names.push(name);
      lines += module.last - module.first;
    }
    if (lines > MOST_LINES_FOR_SUGGESTIONS) break;
    await breathe();
  }
  return names;
}
