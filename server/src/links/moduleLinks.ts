import { alternativesOf } from '../hdl/design';
import { isImplicitPort } from '../hdl/generators';
import type { Item, Netlist } from '../hdl/verilog/netlist';
import type { FirrtlComparison } from './designs/firrtlComparison';
import type { ScalaComparison } from './designs/scalaComparison';
import { LineRules } from './lines/lineRules';
import type { Comments } from './modules/comments';
import type { FirrtlModule } from './modules/firrtlTwin';
import type { VerilogModule } from './modules/verilogModule';
import type { Originals } from './program/originals';
import type { ScalaProgram } from './program/scalaProgram';
import { FirrtlLinks } from './witnesses/firrtl';
import {
  bestAmong,
  demoted,
  distinct,
  isSamePlace,
  linksFrom,
  NO_LINKS,
  type LineLinks,
  type Link,
} from './witnesses/link';
import type { NamedModule } from './witnesses/namedModule';

export interface Witnesses {
  readonly scala?: ScalaComparison;
  readonly firrtl?: FirrtlComparison;
  readonly twin?: FirrtlModule;
  /** For a module without Chisel's locators. */
  readonly named?: NamedModule;
  /** Its links into other versions of the class, which fit as well. */
  readonly rivals?: readonly ModuleLinks[];
}

/** One module's lines, linked to the Scala by the witnesses that it has. */
export class ModuleLinks {
  private readonly known = new Map<Item, LineLinks>();
  private readonly byNames?: LineRules;
  private readonly byFirrtl?: { readonly linker: LineRules; readonly links: FirrtlLinks };

  readonly netlist: Netlist;
  readonly comments: Comments;
  readonly scala?: ScalaComparison;
  readonly firrtl?: FirrtlComparison;
  readonly twin?: FirrtlModule;
  readonly named?: NamedModule;
  readonly rivals: readonly ModuleLinks[];

  constructor(
    readonly verilog: VerilogModule,
    readonly originals: Originals,
    readonly program: ScalaProgram,
    { scala, firrtl, twin, named, rivals = [] }: Witnesses,
  ) {
    [this.scala, this.firrtl, this.twin, this.named] = [scala, firrtl, twin, named];
    this.rivals = rivals;
    ({ netlist: this.netlist, comments: this.comments } = verilog);
    this.byNames = scala && new LineRules(scala);
    this.byFirrtl = firrtl &&
      twin && {
        linker: new LineRules(firrtl),
        links: new FirrtlLinks(firrtl, twin.file, originals, scala?.statements),
      };
  }

  /** `item` is one of the netlist's; without one, the module itself is meant. */
  async linksOf(item?: Item): Promise<LineLinks> {
    if (!item) return this.completed(item, this.classLinks());
    let links = this.known.get(item);
    if (!links) {
      links = this.hasExactComment(item)
        ? NO_LINKS
        : await this.completed(item, await this.program.settled(() => this.link(item)));
      this.known.set(item, links);
    }
    return links;
  }

  private async completed(item: Item | undefined, links: LineLinks): Promise<LineLinks> {
    return this.named ? this.named.complete(item, links) : links;
  }

  /** SpinalHDL's locator on an assignment is its statement, unless it is in the library. */
  private hasExactComment(item: Item): boolean {
    const spots =
      this.verilog.conventions.hasExactLocators && item.kind === 'write'
        ? this.comments.spotsOn(item)
        : [];
    return spots.some(({ path }) => !this.originals.at(path)?.source.library);
  }

  private classLinks(): LineLinks {
    const site = this.scala?.run.site;
    return site
      ? linksFrom({ role: 'header', best: [{ ...site, start: site.at, end: site.at + 1 }] })
      : NO_LINKS;
  }

  private link(item: Item): LineLinks {
    try {
      const answer = this.byNames?.answer(item);
      const named = answer && linksFrom(answer);
      const exact = this.asksFirrtl(item)
        ? this.byFirrtl?.links.of(this.byFirrtl.linker.answer(item))
        : undefined;
      if (named && exact) return this.weighed(item, named, exact);
      const isImplicit =
        item.kind === 'process' || (item.kind === 'net' && isImplicitPort(item.name));
      return named ?? (isImplicit ? this.classLinks() : exact) ?? NO_LINKS;
    } catch (error) {
      // An expression that is nested thousands deep is answered from its comment alone.
      if (error instanceof RangeError) return NO_LINKS;
      throw error;
    }
  }

  /** Only the Scala has fields and `otherwise`, and diplomacy's locators are the library's own. */
  private asksFirrtl(item: Item): boolean {
    const name = item.kind === 'pin' ? item.port : item.kind === 'write' ? item.target : '';
    if (/cell|task|process/.test(item.kind) || (item.kind === 'write' && name[0] === '_'))
      return false;
    if (!this.scala) return item.kind !== 'net' || this.netlist.isPort(item.name);
    return (
      item.kind !== 'net' && item.kind !== 'arm' && !this.verilog.conventions.isFrameworks(name)
    );
  }

  /** The FIRRTL is exact, but knows nothing of the call to a library or a helper, and may be older. */
  private weighed(item: Item, named: LineLinks, exact: LineLinks): LineLinks {
    const isSure = ({ lacks, isContradicted }: LineLinks): boolean => !lacks && !isContradicted;
    const [own, other] = [bestAmong(exact), bestAmong(named)];
    const isUsers = own.every((link) => !this.isOutOfReach(link));
    const isStatement = own[0].role === (item.kind === 'decision' ? 'condition' : 'statement');
    if (!isSure(exact) || !isUsers || !isStatement) {
      if (exact.lacks) return named;
      if (!isSure(named) && own.some((link) => !this.isOutOfReach(link))) return exact;
      return { ...named, links: distinct([...named.links, ...exact.links.map(demoted)]) };
    }
    const agrees = other.some((link) => own.some((one) => isSamePlace(one, link)));
    const differs =
      !agrees &&
      isSure(named) &&
      other[0].role === 'statement' &&
      own.every((link) => this.isUnderstood(link));
    const added = differs
      ? other
      : agrees
        ? named.links.filter(({ role }) => role === 'folded')
        : [];
    return { links: distinct([...exact.links, ...added]) };
  }

  /** In a library, or in a file that is missing or has changed. */
  private isOutOfReach({ site }: Link): boolean {
    return site.path === '' || this.originals.at(site.path)?.source.library !== undefined;
  }

  /** The Scala shows what the statement there drives, and so could have named it. */
  private isUnderstood({ site }: Link): boolean {
    const statements = this.scala?.statements.at(site.path, site.at) ?? [];
    return statements.some(
      (statement) =>
        statement.kind === 'connect' && alternativesOf(statement.connect.sink).length > 0,
    );
  }
}
