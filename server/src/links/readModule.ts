import { FirrtlDesign } from '../hdl/firrtl/design';
import type { LineRange } from '../hdl/lines';
import type { Netlist } from '../hdl/verilog/netlist';
import { readNetlist } from '../hdl/verilog/readNetlist';
import { Tokens } from '../hdl/verilog/tokens';
import type { GeneratedFile } from '../index/generatedFile';
import type { Module } from '../index/locatorTable';
import { isScala } from '../locators/fileKinds';
import type { ClassRun } from '../scala/running/classRun';
import { mayBeChisels } from '../sources/libraries/knownLibraries';
import { uniqueBy } from '../support/collections';
import { breathe } from '../support/pacing';
import type { Originals } from './program/originals';
import type { FirrtlModule } from './modules/firrtlTwin';
import { Logic } from './logic/logic';
import { runByLocators, type ModuleEvidence } from './classes/byLocators';
import { ModuleLinks } from './moduleLinks';
import type { ScalaProgram } from './program/scalaProgram';
import { Comments, FirrtlComparison, ScalaComparison } from './lines/comparisons';

const SAMPLED_LINES = 60;
const SAMPLED_ENTRIES = 3;
const LINES_IN_A_BREATH = 64;

/** What each witness is compared with. */
export interface VerilogModule {
  readonly netlist: Netlist;
  readonly logic: Logic;
  readonly comments: Comments;
}

/** Reads a Verilog module with Chisel's locators, its class and its twin in the FIRRTL. */
export async function readModule(
  file: GeneratedFile,
  module: Module,
  originals: Originals,
  program: ScalaProgram,
  twin?: FirrtlModule,
): Promise<ModuleLinks> {
  const verilog = await readVerilog(file, module, originals);
  const { netlist, comments } = verilog;
  const run = await runByLocators(evidenceOf(module, netlist, comments, originals), program);
  const scala = run && (await compareScala(run, verilog));
  const firrtl = twin && (await compareFirrtl(twin, verilog, originals));
  return new ModuleLinks(netlist, comments, originals, program, { scala, firrtl, twin });
}

export async function readVerilog(
  file: GeneratedFile,
  module: Module,
  originals: Originals,
): Promise<VerilogModule> {
  const tokens = new Tokens();
  await eachLine(file, module, (text, line) => tokens.add(text, line));
  const netlist = await readNetlist(tokens, breathe);
  return { netlist, logic: new Logic(netlist), comments: new Comments(file, originals) };
}

export async function compareScala(
  run: ClassRun,
  { netlist, logic, comments }: VerilogModule,
): Promise<ScalaComparison> {
  const scala = new ScalaComparison(run, netlist, logic, comments);
  await scala.wiring.names.learn();
  return scala;
}

export async function compareFirrtl(
  { file, module }: FirrtlModule,
  { netlist, logic, comments }: VerilogModule,
  originals: Originals,
): Promise<FirrtlComparison> {
  const design = new FirrtlDesign(file.path);
  await eachLine(file, { ...module, first: module.first + 1 }, (text, line) =>
    design.add(text, line),
  );
  const firrtl = new FirrtlComparison(
    design,
    netlist,
    logic,
    comments,
    new Comments(file, originals),
  );
  await firrtl.wiring.names.learn();
  return firrtl;
}

async function eachLine(
  file: GeneratedFile,
  { first, last }: LineRange,
  take: (text: string, line: number) => void,
): Promise<void> {
  for (let line = first; line <= last; line++) {
    take(file.line(line), line);
    if (line % LINES_IN_A_BREATH === 0) await breathe();
  }
}

function evidenceOf(
  { name, first }: Module,
  netlist: Netlist,
  comments: Comments,
  originals: Originals,
): ModuleEvidence {
  const header = { first, last: first };
  return {
    name,
    netlist,
    generatedPath: comments.file.path,
    header: name === '' ? [] : comments.spotsOn(header),
    names: (path) => originals.at(path)?.isNamed === true,
    isLocated: () =>
      [header, ...sampleLines(netlist)].some((lines) =>
        comments.on(lines).some(({ path }) => isScala(path) && !mayBeChisels(path)),
      ),
    spots() {
      const all = sampleLines(netlist).flatMap((lines) =>
        comments.spotsOn(lines).slice(0, SAMPLED_ENTRIES),
      );
      const spots = uniqueBy(all, ({ path, offset }) => `${offset} ${path}`);
      const own = spots.filter(({ path }) => !originals.at(path)?.source.library);
      return own.length > 0 ? own : spots;
    },
  };
}

function sampleLines({ items }: Netlist): LineRange[] {
  const telling = items.filter(({ kind }) => kind !== 'pin' && kind !== 'arm');
  const step = Math.ceil(telling.length / SAMPLED_LINES);
  return telling
    .filter((_, at) => at % step === 0)
    .map(({ first, last, kind }) => ({ first, last: kind === 'cell' ? first : last }));
}
