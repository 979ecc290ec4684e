import { fileNameOf } from '../support/paths';
import { count, shorten } from '../support/wording';
import type { Evidence } from './evidence';
import type { Fit } from './fitting/fit';
import { isChiselPath, libraryOf, pythonPackageOf } from './libraries/knownLibraries';
import type { Versions } from './libraries/versions';
import type { Refusal, Source } from './texts/source';

/** Why a written path leads nowhere. */
export interface Problem {
  readonly kind: 'not-a-file' | 'library' | 'unreadable' | 'contradicted' | 'absent';
  readonly reason: string;
  readonly fix?: string;
  /** A shell command that completes `fix`. */
  readonly command?: string;
  /** The folders in which an absent file was looked for. */
  readonly searched?: readonly string[];
}

const SETTINGS_FIX =
  'Add its folder to hdlLocator.sourceRoots, or map it in hdlLocator.pathMappings.';

export function notAFile(written: string): Problem | undefined {
  const kind = 'not-a-file';
  if (written === '<stdin>') {
    return {
      kind,
      reason:
        '<stdin> is the FIRRTL that Chisel piped to firtool, not a file. Jumps do without it.',
    };
  }
  if (/^<[^<>]*>$/.test(written)) return { kind, reason: `${written} is not a file.` };
  if (/^(cmd|cell)\d+\.sc$/.test(fileNameOf(written))) {
    return { kind, reason: `${fileNameOf(written)} is a notebook cell, not a file.` };
  }
  return undefined;
}

export function unreadable({ path, refusal }: Refusal): Problem {
  return { kind: 'unreadable', reason: `${path} was not read: ${refusal}.`, fix: SETTINGS_FIX };
}

export function badMapping({ path, refusal }: Refusal): Problem {
  const reason = `hdlLocator.pathMappings leads to ${path}, which was not read: ${refusal}.`;
  return { kind: 'unreadable', reason, fix: 'Correct hdlLocator.pathMappings.' };
}

export function inLibrary(
  evidence: Evidence,
  versions: Versions,
  hasJar: boolean,
): Problem | undefined {
  const library = libraryOf(evidence);
  if (!library) return inPythonPackage(evidence.path);
  const verb = isChiselPath(evidence.path) ? 'is' : 'is probably';
  const [version] = versions.versionsOf(library);
  const jar = `${version ? `the sources jar of ${version}` : 'its sources jar'}`;
  const state = hasJar
    ? 'no sources jar on this machine fits the HDL'
    : `${jar} is not on this machine`;
  return {
    kind: 'library',
    reason: `${fileNameOf(evidence.path)} ${verb} part of ${library.name}'s library, and ${state}.`,
    fix: 'Name the jar in hdlLocator.libraryJars, or fetch it:',
    command: versions.fetchCommand(library),
  };
}

function inPythonPackage(written: string): Problem | undefined {
  const name = pythonPackageOf(written);
  if (name === undefined) return undefined;
  const reason = `${fileNameOf(written)} is part of the installed Python package ${name}.`;
  return { kind: 'library', reason, fix: SETTINGS_FIX };
}

export function contradicted(written: string, source: Source, fit: Fit): Problem {
  const landed = fit.positions - fit.misses;
  const why =
    fit.misses > 0
      ? `${landed > 0 ? `only ${landed}` : 'none'} of ${count(fit.positions, 'locator')} ${landed === 1 ? 'fits' : 'fit'} it`
      : 'too little shows that it is the same file';
  const reason = `${written} was not found. ${source.library?.name ?? source.path} has its name, but ${why}.`;
  return { kind: 'contradicted', reason, fix: SETTINGS_FIX };
}

export function absent(written: string, searched: readonly string[]): Problem {
  const wanted = written === '' ? 'the .fir that this was compiled from' : shorten(written, 300);
  const reason = `Looked for ${wanted} under ${searched.join(', ')}.`;
  return { kind: 'absent', reason, fix: SETTINGS_FIX, searched };
}
