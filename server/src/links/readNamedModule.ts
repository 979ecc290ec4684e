import { dirname } from 'node:path';
import type { GeneratedFile } from '../index/generatedFile';
import type { Module } from '../index/locatorTable';
import type { ModuleClass } from '../scala/elaboration';
import type { Bases } from './bases';
import { classesByNames } from './classByNames';
import { hasAllNames } from './classFit';
import type { FileLinks, LinkHost } from './fileLinks';
import type { FirrtlModule } from './firrtlTwin';
import { instantiationsAmong } from './instantiations';
import { generatorOfModule } from './linkable';
import { classAt, elaborate } from './moduleClass';
import { ModuleLinks } from './moduleLinks';
import { NamedModule, type Instantiation } from './namedModule';
import { parentsOf, type Parent } from './parents';
import { firrtlWitnessOf, readVerilog, scalaWitnessOf, type VerilogModule } from './readModule';
import type { ScalaProgram } from './scalaProgram';
import { SpelledLines } from './spelledLines';
import { Comments, type FirrtlWitness, type ScalaWitness } from './witnesses';

/** What a pick among the versions of a class is stored under, in place of a written path. */
export const choiceKeyOf = (className: string): string => `class ${className}`;

/** Reads a module whose class only its names can show. */
export async function readNamedModule(
  host: LinkHost,
  { file, bases, program, firrtl }: FileLinks,
  module: Module,
  linksOfParent: (parent: Parent) => Promise<ModuleLinks | undefined>,
): Promise<ModuleLinks> {
  const folder = dirname(file.path);
  const area = await host.areaOf(folder);
  const verilog = await readVerilog(file, module, bases);
  const { netlist, comments } = verilog;
  const generator = generatorOfModule(file, module);

  const twin =
    generator === 'chisel' ? await twinByNames(firrtl, module, verilog, bases) : undefined;
  const header = twin && { first: twin.module.first, last: twin.module.first };
  const located =
    twin && header && (await classAt(new Comments(twin.file, bases).spotsOn(header), program));

  const homes = await homesOfAssertions(program, module, file.path);
  const spelled = new SpelledLines(file, netlist, bases, area, homes);
  let found: Promise<Instantiation[]> | undefined;
  const instantiations = (): Promise<Instantiation[]> =>
    (found ??= parentsOf(file, module.name, area, host.generated).then((parents) =>
      instantiationsAmong(parents, module.name, linksOfParent),
    ));
  const witnessFor = async (moduleClass: ModuleClass): Promise<ScalaWitness> =>
    scalaWitnessOf(await elaborate(moduleClass, program), verilog);
  const classes = located
    ? [await witnessFor(located)]
    : generator
      ? await classesByNames({
          name: module.name,
          generatedPath: file.path,
          generator,
          program,
          witnessFor,
          instantiations,
          isSpelled: (path) => spelled.landIn(path),
          picked: (className) => host.choiceFor(folder, choiceKeyOf(className)),
        })
      : undefined;

  const ofLibrary = classes?.length === 0 ? await instantiations() : [];
  const instances = ofLibrary.some(({ classPath }) => classPath) ? [] : ofLibrary;
  for (const { site } of instances) await bases.load(site.path);
  const linksFor = (scala?: ScalaWitness, rivals: readonly ModuleLinks[] = []): ModuleLinks => {
    const own = scala && {
      name: scala.elaboration.name || module.name,
      site: scala.elaboration.site,
    };
    const named = new NamedModule(module.name, spelled, own, instances);
    return new ModuleLinks(netlist, comments, bases, program, {
      scala,
      firrtl: twin?.witness,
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
  bases: Bases,
): Promise<(FirrtlModule & { witness: FirrtlWitness }) | undefined> {
  for (const file of near) {
    const module = file.moduleNamed(name);
    const witness = module && (await firrtlWitnessOf({ file, module }, verilog, bases));
    if (!module || !witness || !hasAllNames(witness)) continue;
    await bases.learn(file);
    return { file, module, witness };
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
