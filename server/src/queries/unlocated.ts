import type { Generator } from '../hdl/generators';
import type { GeneratedFile } from '../index/generatedFile';
import type { Module } from '../index/locatorTable';
import { classNamesFor } from '../links/classes/classNames';
import { provenClassOf } from '../links/kept/provenClasses';
import { generatorOf, isSurelyGenerated, linkingOf } from '../links/modules/recognising';
import type { Workspace } from '../workspace';

/** A generated file without locators. */
export interface UnlocatedFile {
  readonly path: string;
  readonly modules: number;
  /** Those that were matched to a class by their names. */
  readonly matched: number;
  /** How to have the locators written. */
  readonly fix: string;
}

const FIRTOOL_FIX =
  "Remove -strip-debug-info and locationInfoStyle=none from firtool's options to get locators.";
const FIXES: Record<Generator | 'unknown', string> = {
  chisel: FIRTOOL_FIX,
  spinal: 'Set genLineComments = true in SpinalConfig to get locators.',
  unknown: `${FIRTOOL_FIX} In Chisel 3, remove --info-mode ignore.`,
};

async function isMatched(
  { linker }: Workspace,
  file: GeneratedFile,
  module: Module,
): Promise<boolean> {
  if (linkingOf(file) !== 'names') return false;
  const context = await linker.contextOf(file);
  if (!context.program.mayHaveClassFor(classNamesFor(module.name), module.name)) return false;
  return (await provenClassOf(linker, context, module)).isProven;
}

/** Without locators or a banner, only its class shows that a module was not written by hand. */
export async function isGenerated(
  workspace: Workspace,
  module: Module & { readonly file: GeneratedFile },
): Promise<boolean> {
  return isSurelyGenerated(module.file) || isMatched(workspace, module.file, module);
}

export async function unlocatedAmong(
  workspace: Workspace,
  files: readonly GeneratedFile[],
): Promise<UnlocatedFile[]> {
  const found: UnlocatedFile[] = [];
  for (const file of files) {
    if (file.locatorCount > 0 || linkingOf(file) !== 'names') continue;
    const modules = file.modules();
    let matched = 0;
    for (const module of modules) matched += Number(await isMatched(workspace, file, module));
    const generator = generatorOf(file);
    if (modules.length > 0 && (generator || matched > 0))
      found.push({
        path: file.path,
        modules: modules.length,
        matched,
        fix: FIXES[generator ?? 'unknown'],
      });
  }
  workspace.linker.kept.flush();
  return found;
}
