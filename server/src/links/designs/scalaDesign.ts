import type { Part } from '../../hdl/design';
import { pointAt, type Site } from '../../hdl/site';
import type { Netlist } from '../../hdl/verilog/netlist';
import { libraryOfFile } from '../../scala/libraries';
import { ClassRun, type ModuleClass, type RunStep } from '../../scala/running/classRun';
import type { HardwareLibrary } from '../../scala/running/evaluator';
import { hashOf } from '../../support/cacheFolder';
import { breathe } from '../../support/pacing';
import { classesIn } from '../classes/classNames';
import { callsAround } from '../elsewhere/generatingCalls';
import type { FileContext } from '../modules/fileContext';
import { withoutNumbers } from '../names/flatNames';
import type { ScalaProgram } from '../program/scalaProgram';
import { Inlining } from './inlining';

/** Also ends the run of classes that hold each other. */
const MOST_INLINED = 256;
const MOST_PLUGINS = 64;

/** Runs a class, with the classes of the instances that the Verilog shows to be inlined into it. */
export async function runClass(
  moduleClass: ModuleClass,
  context: FileContext,
  netlist: Netlist,
): Promise<ClassRun> {
  const library = libraryOfFile(moduleClass.unit.file, netlist);
  const inlining = new Inlining(netlist, (name) => withoutNumbers(name.replaceAll('_#', '')));
  if (library.generator === 'spinal')
    return runComponent(moduleClass, library, context.program, netlist);

  const { runs, originals, area } = context;
  const isUsers = originals.isUsers(pointAt(moduleClass.unit.file.path, 0));
  const program = isUsers ? await runs.programFor(originals, area) : context.program;
  const kept = (variant: string, start: () => Promise<ClassRun>): Promise<ClassRun> =>
    isUsers ? runs.runOf(program, moduleClass, variant, start) : start();
  const plain = await kept('', () => runBody(moduleClass, library, program));
  if (inlinedAmong(plain, inlining, new Set()).length === 0) return plain;
  // What is inlined differs from module to module.
  return kept(hashOf([...netlist.nets.keys(), '', ...netlist.cells.keys()].join()), async () => {
    const run = await runBody(moduleClass, library, program);
    const done = new Set<Part>();
    for (let count = -1; count < done.size && done.size < MOST_INLINED;) {
      count = done.size;
      for (const [part, name] of inlinedAmong(run, inlining, done)) {
        done.add(part);
        await runFrom(run, program, () => run.startInlined(part, name));
      }
    }
    return run;
  });
}

export async function runBody(
  moduleClass: ModuleClass,
  library: HardwareLibrary,
  program: ScalaProgram,
): Promise<ClassRun> {
  const run = new ClassRun(moduleClass, program, library);
  await program.withNeedsLoaded(moduleClass, () => runFrom(run, program, () => run.start()));
  return run;
}

async function runFrom(
  run: ClassRun,
  program: ScalaProgram,
  start: () => readonly RunStep[],
): Promise<void> {
  for (const step of (await program.settled(() => run.attempt(start))) ?? []) {
    await program.settled(() => run.attempt(step));
    await breathe();
  }
}

/** The instances that have no cell, each with the name that their signals bear. */
function inlinedAmong(
  { design: { parts } }: ClassRun,
  inlining: Inlining,
  done: ReadonlySet<Part>,
): [Part, string][] {
  const instances = parts.filter((part) => part.kind === 'instance' && !done.has(part));
  let names: Set<string> | undefined;
  const isTaken = (name: string): boolean =>
    (names ??= new Set(parts.flatMap((part) => part.names.map(inlining.spell)))).has(name);
  return instances.flatMap((part): [Part, string][] => {
    const name = part.names.find((own) => inlining.has(own, isTaken));
    // A `val` that holds one of an instance's ports is among its names too.
    const isThere = part.names.some((own) => own.startsWith(`${name}_`) && inlining.hasCell(own));
    return name === undefined || isThere ? [] : [[part, name]];
  });
}

/** The module's own names decide how a component runs, so its run is no other module's. */
async function runComponent(
  moduleClass: ModuleClass,
  library: HardwareLibrary,
  program: ScalaProgram,
  netlist: Netlist,
): Promise<ClassRun> {
  const run = await runBody(moduleClass, library, program);
  for (const name of pluginNamesIn(netlist, program)) {
    const [plugin] = classesIn(await program.unitsDefining(name, moduleClass.unit.file.path), name);
    if (plugin) await runFrom(run, program, () => run.startPlugin(plugin));
  }
  for (const wrapper of await inOutWrappersOf(run.name, program, netlist))
    run.budget.run(() => run.addWrapper(wrapper));
  return run;
}

/** Which plugins a module has is its parameter, but their classes are spelt in its names. */
function pluginNamesIn({ nets, cells }: Netlist, program: ScalaProgram): string[] {
  const words = new Set(
    [...nets.keys(), ...cells.keys()].flatMap(
      (name) => name.match(/(?<=^|_)[A-Z][A-Za-z\d]*[a-z][A-Za-z\d]*(?=_)/g) ?? [],
    ),
  );
  return [...words].filter((word) => program.defines(word)).slice(0, MOST_PLUGINS);
}

/** SpinalHDL's `InOutWrapper(new Top)` turns the tri-state ports of a top level into `inout`s, and drives them. */
async function inOutWrappersOf(
  className: string,
  program: ScalaProgram,
  netlist: Netlist,
): Promise<Site[]> {
  const drivesInput = [...netlist.nets.values()].some(
    ({ name, role }) => role === 'input' && netlist.writesTo(name).length > 0,
  );
  if (!drivesInput || !/^\w+$/.test(className)) return [];
  const sections = await program.sectionsOf((index) => index.using('InOutWrapper'));
  return callsAround(className, /InOutWrapper/, sections).map(({ site }) => site);
}
