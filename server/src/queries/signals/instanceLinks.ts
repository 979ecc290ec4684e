import { makersIn } from '../../links/family';
import { signatureOf, twinOfInstance } from '../../links/merged/twins';
import type { ModuleLinks } from '../../links/moduleLinks';
import type { FirrtlModule } from '../../links/modules/firrtlTwin';
import type { Maker, MakersOf } from '../../links/witnesses/maker';
import type { Workspace } from '../../workspace';
import type { Scope } from './hierarchy';

/** What an instance path settles about a module that several instances share. */
export interface OfInstance {
  /** Of the classes or branches that the module stands for, those that this instance may be. */
  readonly links?: readonly ModuleLinks[];
  /** For a library's module or a memory, the user's call that made this instance. */
  readonly makers?: MakersOf;
}

/** Its parents are linked only if the module is one that a path can say more about. */
export async function ofInstance(workspace: Workspace, scope: Scope): Promise<OfInstance> {
  const links = scope.parent && (await linksOf(workspace, scope));
  if (!links) return {};
  if (links.parts.makers)
    return { makers: (pinPrefix) => makersAlong(workspace, scope, pinPrefix) };
  return links.merged.length + links.rivals.length > 0
    ? { links: await linksAlong(workspace, scope) }
    : {};
}

async function linksOf({ linker }: Workspace, { module }: Scope): Promise<ModuleLinks | undefined> {
  return (await linker.moduleAt(module.file, module.first))?.links;
}

async function linksAlong(workspace: Workspace, scope: Scope): Promise<readonly ModuleLinks[]> {
  const links = await linksOf(workspace, scope);
  const all = links ? [links, ...links.merged, ...links.rivals] : [];
  if (all.length < 2 || !scope.parent) return all;
  const twins = await twinsAlong(workspace, scope);
  const signatures = new Set(twins.map(signatureOf));
  const byTwin = all.filter(
    ({ parts: { firrtl } }) => firrtl && signatures.has(signatureOf(firrtl.twin)),
  );
  if (byTwin.length > 0 && !links?.rivals.length) return byTwin;
  const { scope: above, instance } = scope.parent;
  const classes = (await linksAlong(workspace, above)).flatMap(({ scala, netlist }) => {
    const cell = netlist.cells.get(instance);
    return (cell && scala?.wiring.owners.of(cell).flatMap(({ part }) => part.classes ?? [])) ?? [];
  });
  const byClass = all.filter(({ scala }) => classes.includes(scala?.run.name ?? ''));
  return byClass.length > 0 ? byClass : all;
}

/** The `.fir` has a module for each instance, so it is followed down from the top of the path. */
async function twinsAlong(workspace: Workspace, scope: Scope): Promise<FirrtlModule[]> {
  const { parent } = scope;
  const above = parent ? await twinsAlong(workspace, parent.scope) : [];
  const twins = above.flatMap((twin) => twinOfInstance(twin, parent?.instance ?? '') ?? []);
  if (twins.length > 0) return twins;
  const links = await linksOf(workspace, scope);
  return [links, ...(links?.merged ?? [])].flatMap((one) => one?.parts.firrtl?.twin ?? []);
}

/** Upwards through the library's own modules. */
async function makersAlong(
  workspace: Workspace,
  scope: Scope,
  pinPrefix?: string,
): Promise<Maker[]> {
  for (let child = scope; child.parent; child = child.parent.scope) {
    const parents = await linksAlong(workspace, child.parent.scope);
    if (parents[0]?.parts.makers && !pinPrefix) continue;
    const makers: Maker[] = [];
    for (const parent of parents)
      makers.push(
        ...(await makersIn(
          parent,
          child.module,
          child === scope,
          pinPrefix,
          child.parent.instance,
        )),
      );
    return makers;
  }
  return [];
}
