import type { Connect, Design, DesignTerm, Guard, Part } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { SiteIndex } from './siteIndex';

export type Statement = { readonly site: Site; readonly term?: DesignTerm } & (
  | { readonly kind: 'connect'; readonly connect: Connect }
  | { readonly kind: 'guard'; readonly guard: Guard }
  | { readonly kind: 'part'; readonly part: Part }
  | { readonly kind: 'effect'; readonly isInHelper?: boolean }
);

/** A design's statements, by their place. */
export class Statements {
  private readonly bySite: SiteIndex<Statement>;

  constructor({ parts, connects, guards, effects }: Design) {
    const all: Statement[] = [
      ...connects
        .filter(({ isRead }) => !isRead)
        .map((connect) => ({
          kind: 'connect' as const,
          site: connect.site,
          term: connect.value,
          connect,
        })),
      ...guards.map((guard) => ({
        kind: 'guard' as const,
        site: guard.site,
        term: guard.condition,
        guard,
      })),
      ...effects.flatMap(({ site, operands: [term], inHelpers = [] }) => [
        { kind: 'effect' as const, site, term },
        ...inHelpers.map((inner) => ({ kind: 'effect' as const, site: inner, isInHelper: true })),
      ]),
      ...parts.flatMap((part) =>
        part.site ? { kind: 'part' as const, site: part.site, term: part.value, part } : [],
      ),
    ];
    const spans = all.flatMap((statement) => {
      const switchSite = statement.kind === 'guard' ? statement.guard.switchSite : undefined;
      return [statement.site, ...(switchSite ? [switchSite] : [])].map(
        (site) => [site, statement] as const,
      );
    });
    this.bySite = new SiteIndex(spans);
  }

  /** The innermost; several where a helper or a loop ran it several times, or for a `switch`'s cases. */
  at(site: Site): readonly Statement[] {
    return this.bySite.innermost(site);
  }
}

/** The site is that of a `Reg`, a `Wire`, an `IO` or a `Module` itself. */
export function isDeclarationAt(statement: Statement, { at }: Site): boolean {
  return (
    statement.kind === 'part' && statement.part.kind !== 'node' && statement.part.madeAt?.at === at
  );
}
