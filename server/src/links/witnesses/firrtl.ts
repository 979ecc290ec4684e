import { holds, type Site } from '../../hdl/design';
import type { GeneratedFile } from '../../index/generatedFile';
import { uniqueBy } from '../../support/collections';
import type { FirrtlComparison } from '../designs/firrtlComparison';
import type { Answer } from '../lines/answer';
import type { Statements } from '../names/statements';
import type { Originals } from '../program/originals';
import { demoted, distinct, linksFrom, type LineLinks, type Link } from './link';

/** Carries what the FIRRTL says of a line on to the Scala, through its locators. */
export class FirrtlLinks {
  private readonly owns = new WeakMap<object, Site>();

  constructor(
    private readonly comparison: FirrtlComparison,
    private readonly file: GeneratedFile,
    private readonly originals: Originals,
    private readonly statements?: Statements,
  ) {}

  of(answer?: Answer): LineLinks | undefined {
    const { file } = this;
    const found =
      answer &&
      linksFrom(answer, (own) => {
        const firrtl = this.comparison.locatorOf(own);
        if (!firrtl) return [];
        const { path = '', offset = 0 } = this.originals.spotOf(file, firrtl.locator) ?? {};
        const statement = this.statements?.at(path, offset).find(({ site }) => site.at === offset);
        const site = statement?.site ?? { path, start: offset, end: offset + 1, at: offset };
        this.owns.set(firrtl, own);
        return [{ site, firrtl }];
      });
    if (!found?.links[0]?.isBest) return undefined;
    return {
      ...found,
      links: distinct(
        found.links.flatMap((link) => (link.role === 'condition' ? this.atKeyword(link) : link)),
      ),
    };
  }

  /** The FIRRTL has an `is` at its `switch`, and a `when` at its brace, which may be on another line. */
  private atKeyword(link: Link): Link[] {
    const { path, at } = link.site;
    const guards = (this.statements?.at(path, at) ?? []).flatMap((statement) =>
      statement.kind === 'guard' ? statement.guard : [],
    );
    const sites = uniqueBy(
      guards.map(({ site }) => site),
      (site) => site.at,
    );
    const isCase = guards.some(({ switchSite }) => holds(switchSite, path, at));
    const [number, count] =
      isCase && link.firrtl ? this.comparison.caseNumberOf(this.owns.get(link.firrtl)!) : [0, 1];
    // A case under a Scala `if` may not have been elaborated, and then the numbers do not match.
    const site = count % sites.length === 0 ? sites[number % sites.length] : undefined;
    const text = this.originals.at(path)?.text;
    if (!site || text?.positionAt(site.at).line === text?.positionAt(at).line) return [link];
    return [{ role: link.role, isBest: link.isBest, site }, demoted(link)];
  }
}
