import { unpackInstances } from '../hdl/skimming/instanceLines';
import { verilog } from '../hdl/skimming/verilog';
import type { PlacedModule } from '../index/generatedFile';
import { linkingOf } from '../links/modules/recognising';
import type { Workspace } from '../workspace';
import { usesOf } from './uses';

const MOST_PARENTS = 16;

/** The modules of the instances that `Module(new …)` made of a class. One that was merged into another's has no other trace of it. */
export async function modulesOfInstances(
  workspace: Workspace,
  className: string,
): Promise<PlacedModule[]> {
  const { linker, sources, index } = workspace;
  const call = new RegExp(`\\bnew +(?:\\w+\\.)*${className.replace(/\W/g, '\\$&')}\\b`);
  const moduleNames = new Set<string>();
  const instanceNames = new Set<string>();
  for (const { path } of linker.definitions.instantiating(className).slice(0, MOST_PARENTS)) {
    const source = await sources.load(path);
    if ('refusal' in source) continue;
    const uses = await usesOf(workspace, path);
    for (let line = 0; line < source.text.lineCount; line++) {
      const text = source.text.line(line);
      if (!call.test(text)) continue;
      instanceNames.add(/\bval +(\w+)/.exec(text)?.[1] ?? '');
      for (const { file, position } of uses.get(line) ?? [])
        for (const at of file.language === 'verilog' ? file.linesOf(position) : [])
          moduleNames.add(verilog.instanceIn(verilog.codeOf(file.line(at)))?.module ?? '');
    }
  }
  const files = index.files().filter(linkingOf);
  for (const file of instanceNames.size > 0
    ? files.filter((one) => linkingOf(one) === 'names')
    : [])
    for (const { module, name } of unpackInstances(file.table.packed.instances))
      if (instanceNames.has(name.replace(/(?:_\d+)+$/, ''))) moduleNames.add(module);
  return files.flatMap((file) =>
    file.modules().flatMap((module) => (moduleNames.has(module.name) ? { ...module, file } : [])),
  );
}
