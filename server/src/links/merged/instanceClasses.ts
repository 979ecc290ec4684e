import { verilog } from '../../hdl/skimming/verilog';
import type { PlacedModule } from '../../index/generatedFile';
import type { ModuleClass } from '../../scala/running/classRun';
import { uniqueBy } from '../../support/collections';
import { classesIn } from '../classes/classNames';
import type { FileContext } from '../modules/fileContext';
import { headerOf, instanceNamesOf } from './twins';

const MOST_INSTANCES = 64;
const LONGEST_CALL = 200;
const MAKES = /^Module\s*\(\s*new\s+(?:[\w$]+\.)*([\w$]+)(.*)/;

/** Where a module of Chisel 3 has several instances, their lines. Only those show that it stands for several classes. */
export function sharedInstanceLines(module: PlacedModule): number[] {
  const { file, name } = module;
  const holders = instanceNamesOf(module);
  if (holders.length < 2 || headerOf(module).length > 0) return [];
  return [...new Set(holders.map(({ parent }) => parent))]
    .flatMap((parent) => file.linesHolding(` ${name} `, file.moduleNamed(parent)))
    .filter((line) => verilog.instanceIn(verilog.codeOf(file.line(line)))?.module === name)
    .slice(0, MOST_INSTANCES);
}

/** A `Module(new …)`, and the file that it is in. */
export interface Call {
  readonly className: string;
  /** From the class's name to the end of its line. */
  readonly rest: string;
  readonly path: string;
}

/** Those at which the locators of the shared instances' lines point. */
export function callsOfInstances(module: PlacedModule, { originals }: FileContext): Call[] {
  const { file } = module;
  return sharedInstanceLines(module)
    .flatMap((line) => file.parse(line).locators)
    .flatMap((locator) => {
      const site = originals.siteOf(file, locator);
      const text =
        site &&
        originals.at(site.path)?.text.text.slice(site.at - 'Module'.length, site.at + LONGEST_CALL);
      const [, className, rest] = MAKES.exec(text ?? '') ?? [];
      return site && className
        ? { className, rest: rest.replace(/\s|\/\/.*/g, ''), path: site.path }
        : [];
    });
}

/** None if they are all of one. */
export async function classesOfCalls(
  calls: readonly Call[],
  { program }: FileContext,
): Promise<ModuleClass[]> {
  const distinct = uniqueBy(calls, ({ className }) => className);
  const classes: ModuleClass[] = [];
  for (const { className, path } of distinct.length > 1 ? distinct : [])
    classes.push(...classesIn(await program.unitsDefining(className, path), className).slice(0, 1));
  return classes;
}
