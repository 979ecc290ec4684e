import type { PlacedInstance } from '../hdl/moduleOutline';
import { syntaxOf } from '../hdl/syntaxes';
import { bindingIn, verilog } from '../hdl/verilog';
import type { GeneratedFile } from '../index/generatedFile';
import type { Language } from '../locators/fileKinds';
import { bestBy, groupBy } from '../support/collections';
import { breathe } from '../support/pacing';
import { nearness } from '../support/paths';
import type { PlacedModule } from './hardware';
import { outlineOf } from './outlines';

/** A module, as reached through an instance path. */
export interface Scope {
  readonly module: PlacedModule;
  readonly parent?: { readonly module: PlacedModule; readonly instance: PlacedInstance };
}

/** The modules of one language, and how they hold each other. Reads only what it is asked about. */
export class Hierarchy {
  private readonly files: readonly GeneratedFile[];
  private readonly byName: Map<string, PlacedModule[]>;

  constructor(
    files: readonly GeneratedFile[],
    language: Language,
    private readonly isGenerated: (module: PlacedModule) => Promise<boolean>,
  ) {
    this.files = files.filter((file) => file.language === language);
    const modules = this.files.flatMap((file) =>
      file.modules().map((module) => ({ ...module, file })),
    );
    this.byName = groupBy(modules, ({ name }) => name);
  }

  get modules(): PlacedModule[] {
    return [...this.byName.values()].flat();
  }

  named(name: string): readonly PlacedModule[] {
    return this.byName.get(name) ?? [];
  }

  async generatedAmong(modules: readonly PlacedModule[]): Promise<PlacedModule[]> {
    const generated: PlacedModule[] = [];
    for (const module of modules) if (await this.isGenerated(module)) generated.push(module);
    return generated;
  }

  /** Of the modules of a name, that from the same build as `from`. */
  nearest(name: string, from: GeneratedFile): PlacedModule | undefined {
    return bestBy(this.named(name), ({ file }) =>
      file === from ? Infinity : nearness(file.path, from.path),
    )[0];
  }

  /** The modules that declare a signal or an instance of this name. */
  async declaring(name: string, most: number): Promise<PlacedModule[]> {
    const found: PlacedModule[] = [];
    for (const file of this.files) {
      const syntax = syntaxOf(file.language);
      let lastChecked = -1;
      for (const line of file.linesHolding(name)) {
        const module = file.moduleAt(line);
        if (!module || module.first === lastChecked) continue;
        const code = syntax.codeOf(file.line(line));
        // After a wrapped parameter list, an instance's name follows a lone parenthesis.
        if (!code.startsWith(')') && !syntax.declaredBy(code).includes(name)) continue;
        if (!outlineOf(file, module).declarations.has(name)) continue;
        lastChecked = module.first;
        if (found.push({ ...module, file }) >= most) return found;
      }
      await breathe();
    }
    return found;
  }

  /** The generated modules that no other holds. */
  async tops(): Promise<PlacedModule[]> {
    const generated = await this.generatedAmong(this.modules);
    const held = new Set<string>();
    for (const module of generated) {
      for (const instance of outlineOf(module.file, module).instances.values())
        held.add(instance.module);
      await breathe();
    }
    return generated.filter(({ name }) => !held.has(name));
  }

  child(parent: PlacedModule, name: string): Scope | undefined {
    const instance = outlineOf(parent.file, parent).instances.get(name);
    const moduleName = instance?.module ?? this.boundModule(parent, name);
    const module = moduleName === undefined ? undefined : this.nearest(moduleName, parent.file);
    return module && { module, parent: instance && { module: parent, instance } };
  }

  private boundModule(host: PlacedModule, name: string): string | undefined {
    if (host.file.language !== 'verilog') return undefined;
    const nearestFirst = this.files.toSorted(
      (a, b) => nearness(b.path, host.file.path) - nearness(a.path, host.file.path),
    );
    for (const file of nearestFirst) {
      for (const line of file.linesHolding(`bind ${host.name} `)) {
        const binding = bindingIn(verilog.statementAround(file, line).code);
        if (binding?.instance.name === name) return binding.instance.module;
      }
    }
    return undefined;
  }
}
