import {
  holds,
  type Connect,
  type Design,
  type DesignTerm,
  type Guard,
  type Part,
  type Site,
} from '../../hdl/design';
import { bestBy, getOrCreate, groupBy } from '../../support/collections';

export type Statement = { readonly site: Site; readonly term?: DesignTerm } & (
  | { readonly kind: 'connect'; readonly connect: Connect }
  | { readonly kind: 'guard'; readonly guard: Guard }
  | { readonly kind: 'part'; readonly part: Part }
  | { readonly kind: 'effect' }
);

/** A design's statements, by their place. */
export class Statements {
  private readonly byPath: Map<string, Statement[]>;
  private readonly known = new Map<string, Statement[]>();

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
      ...effects.map(({ site }) => ({ kind: 'effect' as const, site })),
      ...parts.flatMap((part) =>
        part.site ? { kind: 'part' as const, site: part.site, term: part.value, part } : [],
      ),
    ];
    this.byPath = groupBy(all, ({ site }) => site.path);
  }

  /** The innermost; several where a helper or a loop ran it several times, or for a `switch`'s cases. */
  at(path: string, offset: number): Statement[] {
    return getOrCreate(this.known, `${offset} ${path}`, () => {
      const extentOf = (statement: Statement): Site | undefined =>
        [statement.site, statement.kind === 'guard' ? statement.guard.switchSite : undefined].find(
          (site) => holds(site, path, offset),
        );
      return bestBy((this.byPath.get(path) ?? []).filter(extentOf), (statement) => {
        const { start = 0, end = 0 } = extentOf(statement) ?? {};
        return start - end;
      });
    });
  }
}
