import type { GeneratedFile } from '../index/generatedFile';
import type { Module } from '../index/locatorTable';
import { classNamesFor } from '../links/classes/classNames';
import { provenClassOf } from '../links/kept/provenClasses';
import { linkingOf } from '../links/modules/recognising';
import { today } from '../links/program/originals';
import { keptBySource } from './keptBySource';
import { definitionsOf } from './linkedLines';
import { candidatesFor } from './linkedModules';
import { isSameFile } from './uses';

export interface NamedModuleOfClass {
  readonly file: GeneratedFile;
  readonly module: Module;
  readonly classLine: number;
}

/** The modules that their names alone prove to be of a source's classes. */
export const namedModulesOf = keptBySource(async (workspace, sourcePath) => {
  const { linker, index } = workspace;
  const found: NamedModuleOfClass[] = [];
  if (!index.files().some((file) => linkingOf(file) === 'names')) return found;
  const isSource = isSameFile(sourcePath);
  for (const definition of await definitionsOf(workspace, sourcePath)) {
    for (const { file, module } of await candidatesFor(workspace, sourcePath, definition)) {
      const isRenamed = linker.definitions.renaming().some(({ path }) => path === sourcePath);
      const mayBeOwn = isRenamed || classNamesFor(module.name).includes(definition.name);
      if (!mayBeOwn || linkingOf(file) !== 'names') continue;
      const context = await linker.contextOf(file);
      const { site } = await provenClassOf(linker, context, module);
      const original =
        site && (context.originals.at(site.path) ?? (await context.originals.load(site.path)));
      if (original && isSource(original.source))
        found.push({ file, module, classLine: today(original, site.at).line });
    }
  }
  linker.kept.flush();
  return found;
});
