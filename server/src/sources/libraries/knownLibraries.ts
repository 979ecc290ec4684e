import { fileNameOf, segmentsOf } from '../../support/paths';
import { isSpinal, type Evidence } from '../evidence';
import type { JarFile } from '../texts/source';

export interface KnownLibrary {
  readonly name: string;
  readonly groups: readonly string[];
  readonly artifacts: RegExp;
  /** The group and artifact that bring all of a version's sources, without the Scala version. */
  artifactOf(version: string): string;
  readonly usualScala: string;
  /** The files that make hardware, which a bare name may therefore mean. */
  readonly files: ReadonlySet<string>;
}

const scalaFiles = (names: string): Set<string> =>
  new Set(names.split(/\s+/).map((name) => `${name}.scala`));

export const CHISEL: KnownLibrary = {
  name: 'Chisel',
  groups: ['org.chipsalliance', 'edu.berkeley.cs'],
  artifacts: /^chisel3?(-core)?(_|$)/,
  artifactOf: (version) =>
    parseInt(version) === 3 ? 'edu.berkeley.cs:chisel3' : 'org.chipsalliance:chisel',
  usualScala: '2.13',
  files: scalaFiles(`Arbiter Bitwise Cat CircuitMath Conditional Counter Decoupled FibonacciLFSR
    GaloisLFSR LFSR Lookup MixedVec Mux OneHot PRNG Queue ReadyValidIO Reg SRAM Valid decoder pla`),
};

export const SPINAL: KnownLibrary = {
  name: 'SpinalHDL',
  groups: ['com.github.spinalhdl'],
  artifacts: /^spinalhdl-(core|lib)(_|$)/,
  artifactOf: () => 'com.github.spinalhdl:spinalhdl-lib',
  usualScala: '2.12',
  files: scalaFiles(`BaseType BitVector Bits Bool Bundle CrossClock Data Enum Expression Flow
    Literal Mem Misc MultiData Phase Reg SInt Stream UInt Utils Vec when`),
};

export const KNOWN_LIBRARIES = [CHISEL, SPINAL];

export function libraryOfDialect(evidence: Evidence): KnownLibrary {
  return isSpinal(evidence) ? SPINAL : CHISEL;
}

export function libraryOfJar({ artifact }: JarFile): KnownLibrary | undefined {
  return KNOWN_LIBRARIES.find(({ artifacts }) => artifacts.test(artifact));
}

/** The library that a written path may belong to. */
export function libraryOf(evidence: Evidence): KnownLibrary | undefined {
  const name = fileNameOf(evidence.path);
  if (name !== evidence.path) return isChiselPath(evidence.path) ? CHISEL : undefined;
  const library = libraryOfDialect(evidence);
  return library.files.has(name) ? library : undefined;
}

export function mayBeChisels(path: string): boolean {
  return isChiselPath(path) || CHISEL.files.has(path);
}

export function isChiselPath(path: string): boolean {
  if (!path.includes('chisel3')) return false;
  const segments = segmentsOf(path);
  // A checkout called chisel3, or a project's `chisel3/src/...`, is not the package.
  const at = segments.lastIndexOf('chisel3');
  return (
    at >= 0 && (at === 0 || segments[at - 1].startsWith('scala')) && !segments.includes('src', at)
  );
}

/** The major version of Chisel that goes with the tool that a generated file's banner names. */
export function likelyChiselMajor(banner: string): number | undefined {
  const firtool = /firtool-1\.(\d+)/.exec(banner);
  // Chisel 5 came with firtool 1.40, 6 with 1.62 and 7 with 1.128; projects use those between too.
  if (firtool) return Number(firtool[1]) > 95 ? 7 : Number(firtool[1]) > 43 ? 6 : 5;
  const firrtl = /^FIRRTL version (\d+)/.exec(banner);
  if (firrtl) return Number(firrtl[1]) > 3 ? 7 : Number(firrtl[1]) === 3 ? 6 : 5;
  return undefined;
}

/** Early Chisel and SpinalHDL state their own version. */
export function versionInBanner(banner: string, library: KnownLibrary): string | undefined {
  const pattern = library === SPINAL ? /SpinalHDL v([\w.-]+)/ : /chisel3, version: ([\w.-]+)/;
  return pattern.exec(banner)?.[1];
}

/** The installed Python package that a written path lies in. */
export function pythonPackageOf(path: string): string | undefined {
  return path.endsWith('.py')
    ? /(?:site|dist)-packages>?[\\/]([\w.-]+)/.exec(path)?.[1]
    : undefined;
}
