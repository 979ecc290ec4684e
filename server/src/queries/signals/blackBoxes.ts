import { generatorOfModule } from '../../links/modules/recognising';
import { inBlackBox, type Reading } from './descent';
import type { Hierarchy, Scope } from './hierarchy';

/** Where a path has gone on into hand-written Verilog or a macro's model, it is cut where the generated modules end. */
export async function withinTheScala(
  hierarchy: Hierarchy,
  readings: readonly Reading[],
): Promise<Reading[]> {
  // Without locators, a library's module has no class, but it stands in its parent's file and looks like it.
  const isGenerated = async ({ module, parent }: Scope): Promise<boolean> =>
    (await hierarchy.generatedAmong([module])).length > 0 ||
    (parent?.scope.module.file === module.file &&
      generatorOfModule(module.file, module) !== undefined &&
      (await isGenerated(parent.scope)));
  const cut = async (reading: Reading): Promise<Reading> => {
    const rest = [reading.name];
    for (
      let { scope } = reading;
      scope.parent && !(await isGenerated(scope));
      scope = scope.parent.scope
    ) {
      const { scope: above, instance } = scope.parent;
      if (await isGenerated(above)) return inBlackBox(above, instance, rest);
      rest.unshift(instance);
    }
    return reading;
  };
  const all: Reading[] = [];
  for (const reading of readings) all.push(await cut(reading));
  return all;
}
