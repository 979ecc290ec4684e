import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { statOf } from './support/paths';

export interface Settings {
  readonly sourceRoots: readonly string[];
  readonly pathMappings: Readonly<Record<string, string>>;
  /**
   * From a settings file that nobody was asked to trust. They apply where no other mapping does, and
   * lead only to source files.
   */
  readonly untrustedMappings?: Readonly<Record<string, string>>;
  readonly generatedFiles: readonly string[];
  readonly exclude: readonly string[];
  readonly libraryJars: readonly string[];
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * Takes settings as a user typed them, and makes their paths absolute. A value of the wrong type is
 * left out, with a complaint.
 */
export function readSettings(
  typed: unknown,
  roots: readonly string[],
  complain: (message: string) => void = () => {},
): Settings {
  const values = isRecord(typed) ? typed : {};
  const strings = (key: string): string[] => {
    const list = [values[key] ?? []].flat();
    const valid = list.filter((item): item is string => typeof item === 'string' && item !== '');
    if (valid.length < list.length) complain(`hdlLocator.${key} must be a list of strings`);
    return valid;
  };
  const mappings = values.pathMappings ?? {};
  const pairs = isRecord(mappings) ? Object.entries(mappings) : [];
  const validPairs = pairs.filter((pair): pair is [string, string] => typeof pair[1] === 'string');
  // Lua sends an empty table as an empty list.
  const isEmptyList = Array.isArray(mappings) && mappings.length === 0;
  if ((!isRecord(mappings) && !isEmptyList) || validPairs.length < pairs.length) {
    complain('hdlLocator.pathMappings must map the start of a path to a folder');
  }
  const absolute = (path: string): string => absolutePath(path, roots);
  return {
    sourceRoots: strings('sourceRoots').map(absolute),
    pathMappings: Object.fromEntries(validPairs.map(([from, to]) => [from, absolute(to)])),
    generatedFiles: strings('generatedFiles'),
    exclude: strings('exclude'),
    libraryJars: strings('libraryJars').map(absolute),
  };
}

/** A relative path belongs to the first root in which it exists. */
function absolutePath(typed: string, roots: readonly string[]): string {
  const path = typed.replace(/^~(?=$|[\\/])/, homedir).replace(/^\$\{workspaceFolder\}/, '.');
  const choices = roots.map((root) => resolve(root, path));
  return choices.find((choice) => statOf(choice)) ?? choices[0] ?? resolve(path);
}
