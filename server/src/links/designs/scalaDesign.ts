import type { Part, Site } from '../../hdl/design';
import type { Netlist } from '../../hdl/verilog/netlist';
import { libraryOfFile } from '../../scala/libraries';
import { ClassRun, type ModuleClass, type RunStep } from '../../scala/running/classRun';
import { blankScalaCommentsAndStrings } from '../../scala/syntax/comments';
import { breathe } from '../../support/pacing';
import { classesIn } from '../classes/classNames';
import { withoutNumbers } from '../names/flatNames';
import type { ScalaProgram } from '../program/scalaProgram';
import { Inlining } from './inlining';

/** Also ends the run of classes that hold each other. */
const MOST_INLINED = 256;
const MOST_PLUGINS = 64;

/** Runs a class, with the classes of the instances that the Verilog shows to be inlined into it. */
export async function runClass(
  moduleClass: ModuleClass,
  program: ScalaProgram,
  netlist: Netlist,
): Promise<ClassRun> {
  program.loadAhead(moduleClass.unit);
  const run = new ClassRun(moduleClass, program, libraryOfFile(moduleClass.unit.file, netlist));
  const runFrom = async (start: () => readonly RunStep[]): Promise<void> => {
    for (const step of (await program.settled(() => run.attempt(start))) ?? []) {
      await program.settled(() => run.attempt(step));
      await breathe();
    }
  };
  await runFrom(() => run.start());

  for (const name of run.library.pluginSteps ? pluginNamesIn(netlist, program) : []) {
    const [plugin] = classesIn(await program.unitsDefining(name, moduleClass.unit.file.path), name);
    if (plugin) await runFrom(() => run.startPlugin(plugin));
  }

  const wrappers =
    run.library.generator === 'spinal' ? await inOutWrappersOf(run.name, program, netlist) : [];
  for (const wrapper of wrappers) run.budget.run(() => run.addWrapper(wrapper));

  const inlining = new Inlining(netlist, (name) => withoutNumbers(name.replaceAll('_#', '')));
  const done = new Set<Part>();
  for (let count = -1; count < done.size && done.size < MOST_INLINED;) {
    count = done.size;
    const { parts } = run.design;
    const names = new Set(parts.flatMap((part) => part.names.map(inlining.spell)));
    for (const part of parts) {
      if (part.kind !== 'instance' || done.has(part)) continue;
      const name = part.names.find((own) => inlining.has(own, (other) => names.has(other)));
      if (name === undefined) continue;
      done.add(part);
      await runFrom(() => run.startInlined(part, name));
    }
  }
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
  const call = new RegExp(`InOutWrapper\\s*[({]\\s*(?:new\\s+)?${className}\\b`, 'g');
  const sections = await program.sectionsOf((index) => index.using('InOutWrapper'));
  return sections.flatMap(({ original, section, text }) =>
    [...blankScalaCommentsAndStrings(text).matchAll(call)].map(({ 0: { length }, index }) => {
      const at = section.start + index;
      return { path: original.source.path, start: at, at, end: at + length };
    }),
  );
}
