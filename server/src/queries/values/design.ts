import { basename } from 'node:path';
import { parsePorts } from '../../hdl/firrtl/circuit';
import { widthOf } from '../../hdl/firrtl/operationTypes';
import type { ParsedModule } from '../../hdl/firrtl/tree';
import type { GeneratedFile } from '../../index/generatedFile';
import { keptFor } from '../../support/collections';
import { breathe } from '../../support/pacing';
import { nearness } from '../../support/paths';
import { BuildCheck, type Disagreement } from '../../values/buildCheck';
import { flatNameOf, follow, leavesIn, readCircuit, type Circuit } from '../../values/circuit';
import { Instance, signalOf } from '../../values/instance';
import { findScopes } from '../../waves/findScopes';
import { describeTime } from '../../waves/time';
import type { Wave } from '../../waves/wave';

/** A `.fir`, laid over the waveform of its build. */
export interface Design {
  readonly file: GeneratedFile;
  readonly circuit: Circuit;
  readonly tops: readonly Instance[];
  readonly instances: readonly Instance[];
  readonly check: BuildCheck;
}

const MOST_FILES_READ = 4;
const LARGEST_BYTES = 128 * 1024 * 1024;
/** They have no `when`s left. */
const LOWERED = /\.(?:lo|low|mid|opt)\.fir$/;
const NO_FIRRTL =
  "Only signals that the waveform recorded are shown, as unsigned numbers. For the rest, and for why a signal has its value, put the design's whole .fir in the workspace (Chisel: --dump-fir).";

const circuitOf = keptFor((file: GeneratedFile) => readCircuit(file, file.modules(), breathe));

/** The nearest `.fir` that agrees with the waveform, or else a sentence on why there is none. */
export async function findDesign(
  files: readonly GeneratedFile[],
  wave: Wave,
  wavePath: string,
): Promise<Design | string> {
  const candidates = files
    .filter(({ language, path }) => language === 'firrtl' && !LOWERED.test(path))
    .sort((a, b) => nearness(b.path, wavePath) - nearness(a.path, wavePath));
  const refusals: string[] = [];
  for (const file of candidates) {
    const top = topOf(file);
    if (!top || refusals.length >= MOST_FILES_READ) continue;
    const ports = portsOf(await parsePorts(file, top, breathe));
    const scopes = findScopes(wave.root, { name: top.name, ports, inner: innerNamesOf(file, top) });
    if (scopes.length === 0) continue;
    if (file.size > LARGEST_BYTES) {
      refusals.push(
        `${basename(file.path)} is over 128 MiB, so only signals that the waveform recorded are shown.`,
      );
      continue;
    }
    const circuit = await circuitOf(file);
    const model = circuit.get(top.name);
    if (!model) continue;
    const tops = scopes.map((scope) => new Instance(circuit, model, scope.path, scope));
    const check = new BuildCheck(wave, tops);
    const disagreement = await check.overall(breathe);
    if (!disagreement)
      return { file, circuit, tops, instances: tops.flatMap((one) => one.all()), check };
    refusals.push(otherBuild(file, wave, disagreement));
  }
  return refusals[0] ?? NO_FIRRTL;
}

export function otherBuild(
  file: GeneratedFile,
  { exponent }: Wave,
  { cell, time, recorded, recomputed }: Disagreement,
): string {
  const name = basename(file.path);
  return `The waveform is of another build than ${name}: at ${describeTime(time, exponent)} it has ${signalOf(cell)} = ${recorded}, where ${name} gives ${recomputed}. Only recorded signals are shown. Simulate again.`;
}

type Module = ReturnType<GeneratedFile['modules']>[number];

function topOf(file: GeneratedFile): Module | undefined {
  const modules = file.modules();
  for (let line = 0; line < (modules[0]?.first ?? 0); line++) {
    const name = /^circuit `?([\w$]+)/.exec(file.line(line))?.[1];
    if (name) return modules.find((module) => module.name === name);
  }
  return undefined;
}

function innerNamesOf(file: GeneratedFile, { first, last }: Module): string[] {
  const names: string[] = [];
  for (let line = first; line <= last; line++)
    names.push(...(/^\s*(?:inst|reg|regreset) (\w+)/.exec(file.line(line))?.slice(1) ?? []));
  return names;
}

function portsOf({ statements }: ParsedModule): string[] {
  return statements.flatMap((port) =>
    port.kind === 'input' || port.kind === 'output'
      ? leavesIn(port.type)
          .filter((steps) => widthOf(follow(port.type, steps).type) !== 0)
          .map((steps) => flatNameOf({ name: port.name, steps }))
      : [],
  );
}
