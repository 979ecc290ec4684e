import { dirname } from 'node:path';
import type { GeneratedFile } from '../index/generatedFile';
import { choiceKeyOf } from '../links/classes/byNames';
import { ROLES } from '../links/lines/answer';
import type { ModuleLinks } from '../links/moduleLinks';
import { generatorOf, linkingOf } from '../links/modules/recognising';
import { Style } from '../locators/entries';
import { libraryClass } from '../sources/libraries/libraryClasses';
import type { Workspace } from '../workspace';
import type { RankedOrigin } from './origin';

/** The best of each version of a class, as namesakes for the user to pick from. */
export function asVersions(
  className: string,
  versions: readonly (readonly RankedOrigin[])[],
): RankedOrigin[] {
  const best = versions.flatMap((origins) =>
    origins.filter(({ rank }) => rank === origins[0].rank),
  );
  return best.map((origin) => ({
    ...origin,
    rank: best[0].rank,
    choiceKey: choiceKeyOf(className),
    resolution: { ...origin.resolution, status: 'ambiguous' },
  }));
}

/** The class of a library's module, in its sources jar. */
export async function libraryOrigins(
  workspace: Workspace,
  file: GeneratedFile,
  line: number,
  { parts: { makers, spelled } }: ModuleLinks,
): Promise<RankedOrigin[]> {
  // With locators, the comment has the library's own line.
  const name = spelled && (await makers?.())?.[0]?.className;
  if (name === undefined) return [];
  const { build } = await workspace.areaOf(dirname(file.path));
  const target = await libraryClass(workspace.libraries, build, file, generatorOf(file), name);
  if (!target?.source.library) return [];
  const position = { line: target.line + 1, column: target.character + 1, style: Style.Plain };
  return [
    {
      file,
      line,
      locator: { path: target.source.library.name, ...position, start: 0, end: 0 },
      resolution: { status: 'found', freshness: 'current', targets: [target], guesses: [] },
      via: 'name',
      role: 'library',
      rank: ROLES.indexOf('library'),
    },
  ];
}

/** Why a line of a file that is linked by names has no answer. */
export function absenceIn(file: GeneratedFile, line: number): string | undefined {
  const name = linkingOf(file) === 'names' ? file.moduleAt(line)?.name : undefined;
  return (
    name &&
    `There is no locator on this line, and no class in the Scala has the ports, registers and instances of module ${name}.`
  );
}
