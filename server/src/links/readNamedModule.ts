import { dirname } from 'node:path';
import type { Module } from '../index/locatorTable';
import type { ModuleClass } from '../scala/elaboration';
import { uniqueBy } from '../support/collections';
import { scalaFileOf } from './bases';
import { classesByNames, type Instantiation } from './classByNames';
import { hasAllNames } from './classFit';
import type { FirrtlModule } from './firrtlTwin';
import { generatorOfModule } from './linkable';
import type { FileLinks, LinkHost } from './linker';
import { classAt, elaborate } from './moduleClass';
import { ModuleLinks } from './moduleLinks';
import { NamedModule } from './namedModule';
import { parentsOf, type Parent } from './parents';
import { firrtlWitnessOf, readVerilog, scalaWitnessOf } from './readModule';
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

  let twin: (FirrtlModule & { witness: FirrtlWitness }) | undefined;
  for (const other of generator === 'chisel' ? firrtl : []) {
    const same = twin ? undefined : other.moduleNamed(module.name);
    const witness = same && (await firrtlWitnessOf({ file: other, module: same }, verilog, bases));
    if (same && witness && hasAllNames(witness)) twin = { file: other, module: same, witness };
  }
  if (twin) await bases.learn(twin.file);
  const header = twin && { first: twin.module.first, last: twin.module.first };
  const located =
    twin && header && (await classAt(new Comments(twin.file, bases).spotsOn(header), program));

  // Chisel 7 moves assertions to a module of their own, which has no names to prove a class with.
  const checked = /^(.+?)(?:_\d+)?_Verification/.exec(module.name)?.[1];
  const homes = checked
    ? (await program.allDefining(checked, file.path)).map((unit) => unit.file.path)
    : [];
  const spelled = new SpelledLines(file, netlist, bases, area, homes);
  let found: Promise<Instantiation[]> | undefined;
  const instantiations = (): Promise<Instantiation[]> =>
    (found ??= parentsOf(file, module.name, area, host.generated).then(async (parents) => {
      const all: Instantiation[] = [];
      for (const parent of parents)
        all.push(...(await instantiationsIn(await linksOfParent(parent), module.name)));
      return uniqueBy(all, ({ site }) => `${site.at} ${site.path}`);
    }));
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

/** A parent whose own class is in doubt vouches for none. */
async function instantiationsIn(
  parent: ModuleLinks | undefined,
  moduleName: string,
): Promise<Instantiation[]> {
  // What a library's module holds is part of that instance.
  if (!parent?.scala) return parent?.named?.instances.map(({ site }) => ({ site })) ?? [];
  if (parent.rivals.length > 0) return [];
  const { scala, netlist, bases, program } = parent;
  const parts = [...netlist.cells.values()]
    .filter(({ module }) => module === moduleName)
    .flatMap((cell) => scala.wiring.owners.of(cell).map(({ part }) => part));
  const found: Instantiation[] = [];
  for (const { site, module: className } of new Set(parts)) {
    const basis = site && bases.at(site.path);
    if (!site || !basis) continue;
    const unit = await program.settled(() =>
      className === undefined ? undefined : program.find(className, 'class', scalaFileOf(basis)),
    );
    found.push({ site, className, classPath: unit?.file.path });
  }
  return found;
}
