import { siteKey } from '../../hdl/site';
import { uniqueBy } from '../../support/collections';
import { classFitOf, isProof } from '../classes/classFit';
import { classesIn } from '../classes/classNames';
import { compareClass, type FoundClass } from '../classes/foundClass';
import type { Family } from '../family';
import type { ModuleParts } from '../moduleLinks';
import type { LinkHost } from '../modules/fileContext';
import { parentsOf } from '../modules/parents';
import { instanceNamesOf } from './twins';

const MOST_INSTANCES = 16;

/**
 * The parts of a module without locators, for each class that fits it. They were merged if its
 * parents make instances of several, and are versions of one class otherwise.
 */
export async function mergedByNames(
  common: ModuleParts,
  fitting: readonly FoundClass[],
  family: Family,
  host: LinkHost,
): Promise<ModuleParts[]> {
  const { context, verilog } = common;
  const versions = fitting.map((found) => ({ ...common, found }));
  if (verilog.conventions.keepsStatements || !(await mayBeOfSeveralClasses(common, host)))
    return versions;
  const made: FoundClass[] = [];
  for (const { className = '', classPath } of uniqueBy(
    await family.instantiations(),
    ({ className: name }) => name,
  )) {
    const units =
      classPath === undefined ? [] : await context.program.allDefining(className, classPath);
    const [moduleClass] = classesIn(
      units.filter(({ file }) => file.path === classPath),
      className,
    );
    const found = moduleClass && (await compareClass(moduleClass, verilog, context));
    if (found && isProof(await classFitOf(found.scala, context.program), true)) made.push(found);
  }
  if (made.length < 2) return versions;
  // The `.fir`'s module of this name is that of one class only.
  const isTwins = ({ scala }: FoundClass): boolean =>
    fitting.length === 1 && siteKey(scala.run.site) === siteKey(fitting[0].scala.run.site);
  return made.map((found) => ({
    ...common,
    found,
    firrtl: isTwins(found) ? common.firrtl : undefined,
    isMerged: true,
  }));
}

/** From the text alone, which spares most modules having their parents linked. */
async function mayBeOfSeveralClasses(
  { context: { file, program }, module }: ModuleParts,
  host: LinkHost,
): Promise<boolean> {
  const parents = await parentsOf({ ...module, file }, host);
  const held = parents.flatMap((parent) => instanceNamesOf({ ...module, file: parent.file }));
  const names = [...new Set(held.map(({ name }) => name.replace(/(?:_\d+)+$/, '')))].filter(
    (name) => /^\w+$/.test(name),
  );
  const classes = new Set<string>();
  for (const name of names.length > 1 ? names.slice(0, MOST_INSTANCES) : []) {
    const call = new RegExp(`\\bval +${name}\\b[^\\n]{0,120}?\\bModule\\s*\\(\\s*new +([\\w.]+)`);
    for (const { text } of await program.sectionsOf((index) => index.holding(name)))
      classes.add(call.exec(text)?.[1] ?? '');
  }
  classes.delete('');
  return classes.size > 1;
}
