import type { ScalaComparison } from '../designs/scalaComparison';
import type { FileContext } from '../modules/fileContext';
import { scalaFileOf } from '../program/originals';

/** An instance of a module, in its parent's Scala. */
export interface Instantiation {
  /** What `Module(new …)` names. */
  readonly className?: string;
  /** The file of that class, if it is one of the user's. */
  readonly classPath?: string;
  /** Its class was not found, and may still be one of the user's. Not so for what a library's function makes. */
  readonly isOfUnknownClass: boolean;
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
  for (const { kind, site, classes = [] } of new Set(parts)) {
    const original = site && originals.at(site.path);
    if (!original) continue;
    if (classes.length === 0) found.push({ isOfUnknownClass: kind === 'instance' });
    for (const className of classes) {
      const unit = await program.settled(() =>
        program.find(className, 'class', scalaFileOf(original)),
      );
      found.push({
        className,
        classPath: unit?.file.path,
        isOfUnknownClass: !unit && program.defines(className),
      });
    }
  }
  return found;
}
