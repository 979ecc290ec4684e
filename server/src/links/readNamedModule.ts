import { dirname } from 'node:path';
import type { GeneratedFile } from '../index/generatedFile';
import type { Module } from '../index/locatorTable';
import type { ModuleClass } from '../scala/running/classRun';
import { classAt } from './classes/byLocators';
import { classesByNames } from './classes/byNames';
import { hasAllNames } from './classes/classFit';
import { instantiationsAmong } from './classes/instantiations';
import { compareFirrtl, type FirrtlComparison } from './designs/firrtlComparison';
import { compareScala, type ScalaComparison } from './designs/scalaComparison';
import { runClass } from './designs/scalaDesign';
import { ModuleLinks } from './moduleLinks';
import { Comments } from './modules/comments';
import type { FileContext, LinkHost } from './modules/fileContext';
import type { FirrtlModule } from './modules/firrtlTwin';
import { parentsOf, type Parent } from './modules/parents';
import { generatorOf, generatorOfModule } from './modules/recognising';
import { readVerilog, type VerilogModule } from './modules/verilogModule';
import type { Originals } from './program/originals';
import type { ScalaProgram } from './program/scalaProgram';
import { NamedModule, type Instantiation } from './witnesses/namedModule';
import { SpelledLines } from './witnesses/spelled';

/** What a pick among the versions of a class is stored under, in place of a written path. */
export const choiceKeyOf = (className: string): string => `class ${className}`;

/** Reads a module whose class only its names can show. */
export async function readNamedModule(
  host: LinkHost,
  { file, originals, program, firrtl }: FileContext,
  module: Module,
  linksOfParent: (parent: Parent) => Promise<ModuleLinks | undefined>,
): Promise<ModuleLinks> {
  const folder = dirname(file.path);
  const area = await host.areaOf(folder);
  const generator = generatorOfModule(file, module);
  const verilog = await readVerilog(file, module, originals, generator ?? generatorOf(file));
  const { netlist } = verilog;

  const twin =
    generator === 'chisel' ? await twinByNames(firrtl, module, verilog, originals) : undefined;
  const header = twin && { first: twin.module.first, last: twin.module.first };
  const located =
    twin && header && (await classAt(new Comments(twin.file, originals).spotsOn(header), program));

  const homes = await homesOfAssertions(program, module, file.path);
  const spelled = new SpelledLines(file, netlist, originals, area, homes);
  let found: Promise<Instantiation[]> | undefined;
  const instantiations = (): Promise<Instantiation[]> =>
    (found ??= parentsOf(file, module.name, area, host.generated).then((parents) =>
      instantiationsAmong(parents, module.name, linksOfParent),
    ));
  const compare = async (moduleClass: ModuleClass): Promise<ScalaComparison> =>
    compareScala(await runClass(moduleClass, program, netlist), verilog);
  const classes = located
    ? [await compare(located)]
    : generator
      ? await classesByNames({
          name: module.name,
          generatedPath: file.path,
          generator,
          program,
          compare,
          instantiations,
          isSpelled: (path) => spelled.landIn(path),
          picked: (className) => host.choiceFor(folder, choiceKeyOf(className)),
        })
      : undefined;

  const ofLibrary = classes?.length === 0 ? await instantiations() : [];
  const instances = ofLibrary.some(({ classPath }) => classPath) ? [] : ofLibrary;
  for (const { site } of instances) await originals.load(site.path);
  const linksFor = (scala?: ScalaComparison, rivals: readonly ModuleLinks[] = []): ModuleLinks => {
    const own = scala && {
      name: scala.run.name || module.name,
      site: scala.run.site,
    };
    const named = new NamedModule(module.name, spelled, own, instances);
    return new ModuleLinks(verilog, originals, program, {
      scala,
      firrtl: twin?.comparison,
      twin,
      named,
      rivals,
    });
  };
  const [first, ...others] = classes ?? [];
  return linksFor(
    first,
    others.map((other) => linksFor(other)),
  );
}

/** The module of that name in the first `.fir` that has all of its names. */
async function twinByNames(
  near: readonly GeneratedFile[],
  { name }: Module,
  verilog: VerilogModule,
  originals: Originals,
): Promise<(FirrtlModule & { comparison: FirrtlComparison }) | undefined> {
  for (const file of near) {
    const module = file.moduleNamed(name);
    const comparison = module && (await compareFirrtl({ file, module }, verilog));
    if (!module || !comparison || !hasAllNames(comparison)) continue;
    await originals.learn(file);
    return { file, module, comparison };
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
