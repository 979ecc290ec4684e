import type { GeneratedFile, PlacedModule } from '../index/generatedFile';
import type { Module } from '../index/locatorTable';
import { isSurelyGenerated, linkingOf } from '../links/modules/recognising';
import type { TargetText } from '../sources/texts/sourceText';
import { getOrCreate } from '../support/collections';
import type { Workspace } from '../workspace';
import { compareFiles } from './generatedFrom';
import { namedModulesOf } from './namedModules';
import { usesOf, type Use } from './uses';

const CLASS = /\bclass\s+([\w$]+)/;

interface SureUses {
  readonly text: TargetText;
  readonly byLine: readonly (readonly [line: number, uses: readonly Use[]])[];
}

async function sureUsesOf(workspace: Workspace, sourcePath: string): Promise<SureUses | undefined> {
  const all = await usesOf(workspace, sourcePath);
  const source = all.size > 0 ? await workspace.sources.load(sourcePath) : undefined;
  if (!source || 'refusal' in source) return undefined;
  return {
    text: source.text,
    byLine: [...all].map(([line, uses]) => [line, uses.filter((use) => !use.isDoubtful)]),
  };
}

/** The modules that each class of a source became, by the line of the class. */
export async function modulesByClass(
  workspace: Workspace,
  sourcePath: string,
): Promise<Map<number, PlacedModule[]>> {
  const found = new Map<number, Map<string, PlacedModule>>();
  const add = (classLine: number, module: PlacedModule): void =>
    void getOrCreate(found, classLine, () => new Map<string, PlacedModule>()).set(
      `${module.first} ${module.file.path}`,
      module,
    );
  const sure = await sureUsesOf(workspace, sourcePath);
  if (sure) addLocated(sure, add);
  for (const { classLine, file, module } of await namedModulesOf(workspace, sourcePath))
    add(classLine, { ...module, file });
  return new Map([...found].map(([line, modules]) => [line, preferVerilog([...modules.values()])]));
}

function addLocated(
  { text, byLine }: SureUses,
  add: (classLine: number, module: PlacedModule) => void,
): void {
  const classLines = new Map<string, number>();
  for (let line = 0; line < text.lineCount; line++) {
    const name = CLASS.exec(text.code(line))?.[1];
    if (name !== undefined && !classLines.has(name)) classLines.set(name, line);
  }

  for (const [sourceLine, uses] of byLine) {
    const isClass = /\b(class|new)\b/.test(text.code(sourceLine));
    for (const { file, position } of uses) {
      for (const line of isClass
        ? file.linesOf(position)
        : file.someLinesOf(position, 0, file.lineCount, 8)) {
        const module = file.moduleAt(line);
        if (!module) continue;
        const classLine =
          isClass && line === module.first ? sourceLine : classByName(file, module, classLines);
        if (classLine !== undefined) add(classLine, { ...module, file });
      }
    }
  }
}

/** Up to Chisel 3.5 a module has no locator, but is named after its class: `Timer`, `Timer_1`. */
function classByName(
  file: GeneratedFile,
  module: Module,
  classLines: ReadonlyMap<string, number>,
): number | undefined {
  const line = classLines.get(module.name) ?? classLines.get(module.name.replace(/_\d+$/, ''));
  if (line === undefined) return undefined;
  const hasOwnLocator = file
    .parse(module.first)
    .locators.some(({ path }) => /\.(scala|sc)$/.test(path));
  return hasOwnLocator ? undefined : line;
}

/** A module is in the FIRRTL and again in the Verilog, and counts once. */
function preferVerilog(modules: PlacedModule[]): PlacedModule[] {
  modules.sort((a, b) => compareFiles(a.file, b.file) || a.first - b.first);
  return modules.filter(({ file }) => file.language === modules[0].file.language);
}

/** Every module of the generated files in the index. */
export function allModules(workspace: Workspace): PlacedModule[] {
  return workspace.index
    .files()
    .filter((file) => isSurelyGenerated(file) || linkingOf(file))
    .sort(compareFiles)
    .flatMap((file) => file.modules().map((module) => ({ ...module, file })));
}
