import type { Site } from '../hdl/site';
import type { Originals } from '../links/program/originals';
import { uniqueBy } from '../support/collections';
import type { Workspace } from '../workspace';
import { originFor } from './linkedOrigins';
import { standIn } from './looseLocators';
import { sourceLineKey, type RankedOrigin } from './origin';

/** Places in the Scala that a message leads to without any generated line. They are all equally good. */
export async function scalaOrigins(
  workspace: Workspace,
  folder: string,
  originals: Originals,
  sites: readonly Site[],
): Promise<RankedOrigin[]> {
  const file = standIn('', folder);
  const origins: RankedOrigin[] = [];
  for (const site of sites) {
    const origin =
      file &&
      (await originFor(workspace, file, 0, {
        site,
        witness: 'run',
        original: originals.at(site.path),
      }));
    if (origin) origins.push({ ...origin, via: undefined, role: 'statement', rank: 0 });
  }
  return uniqueBy(origins, sourceLineKey);
}
