import { siteKey } from '../hdl/site';
import type { PlacedModule } from '../index/generatedFile';
import { getOrCreate, uniqueBy } from '../support/collections';
import { instantiationsIn, type Instantiation } from './classes/instantiation';
import type { ModuleLinks } from './moduleLinks';
import type { LinkHost } from './modules/fileContext';
import { parentsOf } from './modules/parents';
import { linkingOf } from './modules/recognising';
import type { Maker } from './witnesses/maker';

/** A module's links. `level` counts the children on whose behalf it is read. */
export type LinksOf = (module: PlacedModule, level: number) => Promise<ModuleLinks | undefined>;

/** How many parents vouch for each other. Also ends that in Verilog whose modules hold each other. */
const MOST_VOUCHING = 2;
const MOST_MAKERS = 8;

/** What a module's parents say of it. */
export class Family {
  private known?: { stamp: string; makers: Map<string | undefined, Promise<Maker[]>> };

  /** Its parents have been asked to vouch for it, so that its links depend on its level. */
  hasAsked = false;

  constructor(
    private readonly host: LinkHost,
    private readonly module: PlacedModule,
    private readonly level: number,
    private readonly linksOf: LinksOf,
  ) {}

  /** Its instances in the Scala of its parents. A parent whose own class is in doubt vouches for none. */
  readonly instantiations = async (): Promise<Instantiation[]> => {
    const found: Instantiation[] = [];
    this.hasAsked = true;
    for (const parent of this.level < MOST_VOUCHING
      ? await parentsOf(this.module, this.host)
      : []) {
      const links = await this.linksOf(parent, this.level + 1);
      if (links?.scala && links.proven && links.rivals.length === 0)
        found.push(...(await instantiationsIn(links.scala, this.module.name, links.parts.context)));
    }
    return found;
  };

  readonly makers = (pinPrefix?: string): Promise<Maker[]> => {
    const stamp = `${this.host.epoch} ${this.host.generated.version}`;
    if (this.known?.stamp !== stamp) this.known = { stamp, makers: new Map() };
    return getOrCreate(this.known.makers, pinPrefix, () => this.findMakers(pinPrefix));
  };

  /** Upwards through the library's own modules, however many they are, to those of the user's. */
  private async findMakers(pinPrefix?: string): Promise<Maker[]> {
    const makers: Maker[] = [];
    const children = [this.module];
    const seen = new Set<string>();
    for (const child of children) {
      for (const parent of await parentsOf(child, this.host)) {
        const links = await this.linksOf(parent, 0);
        if (!links || links.rivals.length > 0) continue;
        if (!links.parts.makers)
          makers.push(...(await makersIn(links, child, child === this.module, pinPrefix)));
        else if (!pinPrefix && seen.size < seen.add(`${parent.first} ${parent.file.path}`).size)
          children.push(parent);
        if (makers.length >= MOST_MAKERS) break;
      }
      if (makers.length >= MOST_MAKERS) break;
    }
    return uniqueBy(makers, ({ site }) => siteKey(site)).slice(0, MOST_MAKERS);
  }
}

/** The user's statements that made a module's instances in one parent, or only the one of that name. */
export async function makersIn(
  parent: ModuleLinks,
  child: PlacedModule,
  isDirect: boolean,
  pinPrefix?: string,
  instance?: string,
): Promise<Maker[]> {
  const { scala, netlist, originals, parts } = parent;
  const instances = scala ? await instantiationsIn(scala, child.name, parts.context) : [];
  // Without locators, a module is the library's only if its parent makes no class of the user's.
  const isUsers =
    instances.length > 0
      ? instances.some(({ classPath }) => classPath)
      : !parts.verilog.conventions.keepsStatements ||
        parts.context.program.defines(child.name.replace(/_\d+_?$/, ''));
  const isByNames = linkingOf(child.file) === 'names';
  if (isByNames && isUsers) return [];
  const mayBeUsers =
    isByNames &&
    (instances.some((one) => one.isOfUnknownClass) ||
      (!instances[0]?.className && parts.context.program.defines(child.name)));
  const className = isDirect ? instances[0]?.className : undefined;
  const makers: Maker[] = [];
  for (const cell of netlist.cells.values()) {
    if (cell.module !== child.name || (instance ?? cell.name) !== cell.name) continue;
    const item = pinPrefix ? cell.pins.find(({ port }) => port.startsWith(pinPrefix)) : cell;
    const { best = [], lacks, doubt } = (item && (await parent.linksOf(item))) ?? {};
    if (pinPrefix && (lacks ?? doubt)) continue;
    const isMemory =
      isDirect && scala?.wiring.owners.of(cell).every(({ part }) => part.kind === 'memory');
    const missing = lacks ?? (mayBeUsers ? `class for module ${child.name}` : undefined);
    const unsure = missing && `A guess: no ${missing} was found in the Scala.`;
    for (const { site, role } of best) {
      const original = originals.at(site.path);
      if (original && originals.isUsers(site) && role !== 'header')
        makers.push({ site, original, className, isMemory, doubt: doubt ?? unsure });
    }
  }
  return uniqueBy(makers, ({ site }) => siteKey(site));
}
