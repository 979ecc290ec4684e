import type { ScalaComparison } from '../designs/scalaComparison';
import type { FileContext } from '../modules/fileContext';
import { scalaFileOf } from '../program/originals';

/** An instance of a module, in its parent's Scala. */
export interface Instantiation {
  /** What `Module(new …)` names. */
  readonly className?: string;
  /** The file of that class, if it is one of the user's. */
  readonly classPath?: string;
}

/** Those of a module in one parent, whose class has been run. */
export async function instantiationsIn(
  { wiring: { netlist, owners } }: ScalaComparison,
  moduleName: string,
  { originals, program }: FileContext,
): Promise<Instantiation[]> {
  const parts = [...netlist.cells.values()]
    .filter(({ module }) => module === moduleName)
    .flatMap((cell) => owners.of(cell).map(({ part }) => part));
  const found: Instantiation[] = [];
  for (const { site, module: className } of new Set(parts)) {
    const original = site && originals.at(site.path);
    if (!original) continue;
    const unit = await program.settled(() =>
      className === undefined ? undefined : program.find(className, 'class', scalaFileOf(original)),
    );
    found.push({ className, classPath: unit?.file.path });
  }
  return found;
}
