import type { GeneratedFile } from '../index/generatedFile';
import type { Role } from '../links/lines/answer';
import type { WitnessName } from '../links/witnesses/testimony';
import type { Locator } from '../locators/parseLine';
import { isChiselPath } from '../sources/libraries/knownLibraries';
import { carried, type Resolution, type Target } from '../sources/placing/placement';
import { SourceText } from '../sources/texts/sourceText';
import type { Workspace } from '../workspace';

/** One locator, and where it leads. */
export interface Origin {
  readonly file: GeneratedFile;
  /** The generated line on which the locator stands. */
  readonly line: number;
  readonly locator: Locator;
  readonly resolution: Resolution;
  /**
   * Set where the locator is not in the file that was asked about: it is from the matching
   * statement in the `.fir`, or from a generated file that another locator points at, or it is
   * what a locator would have said of the statement that the names in the Scala lead to.
   */
  readonly via?: 'firrtl' | 'generated' | 'name';
  /** What a pick of this one is stored under, where that is not its written path. */
  readonly choiceKey?: string;
}

export interface RankedOrigin extends Origin {
  readonly role: Role;
  /** Lower is better; origins of equal rank are equally likely to be the wanted one. */
  readonly rank: number;
  /** What was not found, so that this is only the nearest sure thing. */
  readonly lacks?: string;
  /** Absent for an entry of the comment that no witness named. */
  readonly witness?: WitnessName;
}

export function isInLibrary({ locator, resolution }: Origin): boolean {
  return (
    resolution.targets[0]?.source.library !== undefined ||
    resolution.problem?.kind === 'library' ||
    isChiselPath(locator.path)
  );
}

export async function originOf(
  workspace: Workspace,
  file: GeneratedFile,
  line: number,
  locator: Locator,
): Promise<Origin> {
  return { file, line, locator, resolution: await workspace.resolver.resolve(file, locator) };
}

/** Equal for origins that lead to the same source line. */
export function sourceLineKey({ locator, resolution }: Origin): string {
  const [target] = resolution.targets;
  return target ? `${target.source.id}:${target.line}` : `${locator.path}:${locator.line}?`;
}

/** Equal for origins that lead to the same place. */
export function placeKey(origin: Origin): string {
  return `${sourceLineKey(origin)}:${origin.resolution.targets[0]?.character ?? origin.locator.column}`;
}

/** Every locator of a file, in order. */
export async function* listOrigins(
  workspace: Workspace,
  file: GeneratedFile,
): AsyncGenerator<Origin[]> {
  for (let line = 0; line < file.lineCount; line++) {
    const origins: Origin[] = [];
    for (const locator of file.parse(line).locators) {
      origins.push(await originOf(workspace, file, line, locator));
    }
    if (origins.length > 0) yield origins;
  }
}

/** An origin that was found earlier, with its targets followed through the edits since. */
export async function carriedToToday<T extends Origin>(
  { sources }: Workspace,
  origin: T,
): Promise<T> {
  const carry = async (target: Target): Promise<Target> => {
    const { library, path, text } = target.source;
    const source = library ? target.source : await sources.load(path);
    if (!('text' in source) || !(source.text instanceof SourceText && text instanceof SourceText))
      return target;
    if (source.text.text === text.text) return target;
    const baseline = { text, origin: 'when this was read' };
    const now = carried(source, source.text, baseline, target.line, target.character);
    return now.freshness === 'stale' || target.freshness === 'current'
      ? now
      : { ...target, ...now, freshness: target.freshness, note: target.note };
  };
  const targets = await Promise.all(origin.resolution.targets.map(carry));
  return { ...origin, resolution: { ...origin.resolution, targets } };
}
