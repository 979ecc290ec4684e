import type { LineRange } from '../hdl/lines';
import type { Netlist } from '../hdl/verilog/netlist';
import type { GeneratedFile } from '../index/generatedFile';
import type { Module } from '../index/locatorTable';
import { isScala } from '../locators/fileKinds';
import { mayBeChisels } from '../sources/libraries/knownLibraries';
import { uniqueBy } from '../support/collections';
import { runByLocators, type ModuleEvidence } from './classes/byLocators';
import { compareFirrtl } from './designs/firrtlComparison';
import { compareScala } from './designs/scalaComparison';
import { ModuleLinks } from './moduleLinks';
import type { FirrtlModule } from './modules/firrtlTwin';
import { readVerilog, type VerilogModule } from './modules/verilogModule';
import type { Originals } from './program/originals';
import type { ScalaProgram } from './program/scalaProgram';

const SAMPLED_LINES = 60;
const SAMPLED_ENTRIES = 3;

/** Reads a Verilog module with Chisel's locators, its class and its twin in the FIRRTL. */
export async function readModule(
  file: GeneratedFile,
  module: Module,
  originals: Originals,
  program: ScalaProgram,
  twin?: FirrtlModule,
): Promise<ModuleLinks> {
  const verilog = await readVerilog(file, module, originals);
  const run = await runByLocators(evidenceOf(module, verilog, originals), program);
  const scala = run && (await compareScala(run, verilog));
  const firrtl = twin && (await compareFirrtl(twin, verilog));
  return new ModuleLinks(verilog, originals, program, { scala, firrtl, twin });
}

function evidenceOf(
  { name, first }: Module,
  verilog: VerilogModule,
  originals: Originals,
): ModuleEvidence {
  const { netlist, comments } = verilog;
  const header = { first, last: first };
  return {
    name,
    verilog,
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
