import type { Site } from '../../hdl/design';
import { isTemporary } from '../../hdl/generators';
import type { Item } from '../../hdl/verilog/netlist';
import { fileNameOf } from '../../support/paths';
import type { Answer } from '../lines/answer';
import { bestAmong, demoted, distinct, linksFrom, NO_LINKS, type LineLinks } from './link';
import type { SpelledLines } from './spelled';

/** An instance of a module, in its parent's Scala. */
export interface Instantiation {
  readonly site: Site;
  /** What `Module(new …)` names. */
  readonly className?: string;
  /** The file of that class, if it is one of the user's. */
  readonly classPath?: string;
}

/** What a module has in place of Chisel's locators. */
export class NamedModule {
  constructor(
    readonly name: string,
    private readonly spelled: SpelledLines,
    /** Its class, if one was proven. */
    private readonly own?: { readonly name: string; readonly site: Site },
    /** For a library's module, which has no class among the sources. */
    readonly instances: readonly Instantiation[] = [],
  ) {}

  get className(): string | undefined {
    return this.own?.name;
  }

  spells(path: string): boolean {
    return this.spelled.has(fileNameOf(path));
  }

  /** Adds to what the names gave for a line, or says what they lack. */
  async complete(item: Item | undefined, byNames: LineLinks): Promise<LineLinks> {
    const spelled = item && (await this.spelled.answer(item));
    if (spelled) return this.weighed(linksFrom(spelled), byNames);
    const nearest = byNames.links.length === 0 ? this.nearest(item) : undefined;
    return nearest ? linksFrom(nearest) : byNames;
  }

  /** Where the names lead to another `when` of the same file, its lines have moved. */
  private weighed(spelled: LineLinks, byNames: LineLinks): LineLinks {
    const [{ site }] = spelled.links;
    const guards = bestAmong(byNames).filter(({ role }) => role === 'condition');
    const hasMoved =
      guards.length > 0 &&
      guards.every((guard) => guard.site.path === site.path) &&
      !byNames.links.some((link) => link.site.at === site.at);
    if (hasMoved) return byNames;
    const others = byNames.lacks ? NO_LINKS.links : byNames.links.map(demoted);
    return { links: distinct([...spelled.links, ...others]) };
  }

  private nearest(item?: Item): Answer | undefined {
    const { own, instances, name } = this;
    if (own) {
      const missing = item && nameOn(item);
      const lacks =
        missing && !isTemporary(missing)
          ? `${missing} in class ${own.name}`
          : 'statement for this line';
      return { best: [own.site], role: 'header', lacks };
    }
    const best = instances.map(({ site }) => site);
    return best.length > 0
      ? { best, role: 'declaration', lacks: `class of yours for module ${name}` }
      : undefined;
  }
}

function nameOn(item: Item): string | undefined {
  if (item.kind === 'net' || item.kind === 'cell') return item.name;
  return item.kind === 'write' ? item.target : item.kind === 'pin' ? item.cell.name : undefined;
}
