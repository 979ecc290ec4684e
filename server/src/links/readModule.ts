import type { Module } from '../index/locatorTable';
import { classAt, classByLocators } from './classes/byLocators';
import { choiceKeyOf, classesByNames } from './classes/byNames';
import { hasAllNames } from './classes/classFit';
import { compareClass } from './classes/foundClass';
import { ModuleEvidence } from './classes/moduleEvidence';
import { compareFirrtl, type FirrtlComparison } from './designs/firrtlComparison';
import type { Family } from './family';
import { mergedByNames } from './merged/mergedByNames';
import { mergedParts } from './merged/mergedParts';
import type { ModuleParts } from './moduleLinks';
import type { FileContext, LinkHost } from './modules/fileContext';
import { firrtlTwinOf } from './modules/firrtlTwin';
import { generatorOf, generatorOfModule, linkingOf } from './modules/recognising';
import { readVerilog, type VerilogModule } from './modules/verilogModule';
import type { ScalaProgram } from './program/scalaProgram';
import { SpelledWitness } from './witnesses/spelled';

/** Reads a module's Verilog, and finds its class and its twin in the `.fir`. Several are for versions of the class, or for classes that were merged. */
export function readModule(
  host: LinkHost,
  context: FileContext,
  module: Module,
  family: Family,
): Promise<ModuleParts[]> {
  return linkingOf(context.file) === 'names'
    ? readByNames(host, context, module, family)
    : readByLocators(context, module, family);
}

async function readByLocators(
  context: FileContext,
  module: Module,
  { makers }: Family,
): Promise<ModuleParts[]> {
  const { file, originals } = context;
  const twin = firrtlTwinOf(file, module, context.firrtl);
  if (twin) await originals.learn(twin.file);
  const verilog = await readVerilog(file, module, originals);
  const evidence = new ModuleEvidence(module, verilog);
  const ports = [...verilog.netlist.nets.keys()].filter((name) => verilog.netlist.isPort(name));
  const isMemory = ports.length > 0 && ports.every((name) => verilog.conventions.accessOfPin(name));
  const { run, limit } = isMemory ? {} : await classByLocators(evidence, context);
  const merged =
    run && originals.isUsers(run.site)
      ? await mergedParts({ context, module, verilog }, { run, twin })
      : [];
  if (merged.length > 0) return merged;
  const found = run && (await compareClass(run, verilog, context));
  const firrtl = twin && (await compareFirrtl(twin, verilog));
  const isLibrarys = isMemory || (!(run && originals.isUsers(run.site)) && evidence.isLibrarys);
  return [
    {
      context,
      module,
      verilog,
      found,
      firrtl,
      limit,
      makers: isLibrarys ? makers : undefined,
    },
  ];
}

async function readByNames(
  host: LinkHost,
  context: FileContext,
  module: Module,
  family: Family,
): Promise<ModuleParts[]> {
  const { file, originals, program } = context;
  const generator = generatorOfModule(file, module);
  const verilog = await readVerilog(file, module, originals, generator ?? generatorOf(file));
  const homes = await homesOfAssertions(program, module, file.path);
  const spelled = new SpelledWitness(
    file,
    verilog,
    originals,
    program,
    await host.areaOf(file.folder),
    homes,
  );
  const firrtl = generator === 'chisel' ? await twinByNames(context, module, verilog) : undefined;
  const common = { context, module, verilog, firrtl, spelled };
  if (!generator) return [common];

  const header = firrtl && firrtl.twin.file.parse(firrtl.twin.module.first).locators;
  const located =
    header &&
    (await classAt(
      header.flatMap((one) => originals.siteOf(firrtl.twin.file, one) ?? []),
      program,
    ));
  if (located)
    return mergedByNames(common, [await compareClass(located, verilog, context)], family, host);
  const { classes, limit } = await classesByNames({
    name: module.name,
    generator,
    context,
    verilog,
    instantiations: family.instantiations,
    isSpelled: (path) => spelled.landIn(path),
    picked: (className) => host.choiceFor(file.folder, choiceKeyOf(className)),
  });
  if (classes.length > 0) return mergedByNames(common, classes, family, host);
  return [{ ...common, limit, makers: limit ? undefined : family.makers }];
}

/** The module of that name in the first `.fir` that has all of its names. */
async function twinByNames(
  { firrtl: near, originals }: FileContext,
  { name }: Module,
  verilog: VerilogModule,
): Promise<FirrtlComparison | undefined> {
  for (const file of near) {
    const module = file.moduleNamed(name);
    const firrtl = module && (await compareFirrtl({ file, module }, verilog));
    if (!firrtl || !hasAllNames(firrtl)) continue;
    await originals.learn(file);
    return firrtl;
  }
  return undefined;
}

/** Chisel 7 moves assertions to a module of their own, which has no names to prove a class with. */
async function homesOfAssertions(
  program: ScalaProgram,
  { name }: Module,
  near: string,
): Promise<string[]> {
  const checked = /^(.+?)(?:_\d+)?_Verification/.exec(name)?.[1];
  return checked ? (await program.allDefining(checked, near)).map(({ file }) => file.path) : [];
}
