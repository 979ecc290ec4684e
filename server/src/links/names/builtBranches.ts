import type { Design, Part, Proviso } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { getOrCreate, groupBy, keptFor } from '../../support/collections';
import type { Comments } from '../modules/comments';
import { SiteIndex } from './siteIndex';
import type { VerilogNames } from './verilogNames';

/** What the Verilog shows of a branch of Scala's own `if` or `match`, from the least to the most. */
enum Trace {
  /** It declares registers or instances, and the Verilog has none of them. */
  Missing,
  None,
  /** The Verilog has a name that only it makes, or a comment that points into it. */
  Seen,
}

/** How likely a statement is to have been elaborated. */
export enum Built {
  /** Another branch of its `if` was. */
  No,
  /** Its branch left no trace where it should have. The compiler may have removed that, though. */
  Hardly,
  Perhaps,
}

/** A run takes both branches of an `if`. This tells from the Verilog which one the real run took. */
export class BuiltBranches {
  private readonly traces = new Map<Proviso, Trace>();
  private readonly unbuilt = new Map<readonly Proviso[], boolean>();

  constructor(
    private readonly design: Design,
    private readonly names: VerilogNames,
    private readonly comments: Comments,
  ) {}

  of(provisos: readonly Proviso[] = []): Built {
    return provisos.reduce(
      (least, proviso) => Math.min(least, this.ofBranch(proviso)),
      Built.Perhaps,
    );
  }

  /** False within a branch that was not built on any of the occasions on which it was met. */
  mayBeBuiltAt(site: Site): boolean {
    if (this.design.forks.length === 0) return true;
    const isUnbuilt = (same: readonly Proviso[]): boolean =>
      getOrCreate(this.unbuilt, same, () => same.every((one) => this.ofBranch(one) === Built.No));
    return !branchesOf(this.design).bySite.around(site).some(isUnbuilt);
  }

  private ofBranch(proviso: Proviso): Built {
    const { fork } = proviso;
    if (!fork || fork.isRepeated) return Built.Perhaps;
    const own = this.traceOf(proviso);
    if (own === Trace.Seen) return Built.Perhaps;
    const best = fork.branches.reduce((most, one) => Math.max(most, this.traceOf(one)), own);
    return best === Trace.Seen ? Built.No : best > own ? Built.Hardly : Built.Perhaps;
  }

  private traceOf(proviso: Proviso): Trace {
    return getOrCreate(this.traces, proviso, () => {
      const { site } = proviso;
      const { partsIn, byExtent } = branchesOf(this.design);
      const parts = partsIn.get(proviso) ?? [];
      // A comment cannot tell which call of a helper it is of.
      const isMetOnce = site !== undefined && byExtent.get(extentKey(site))?.length === 1;
      if (
        parts.some((part) => this.names.isOnlyOwner(part)) ||
        (isMetOnce && this.comments.pointInto(site))
      )
        return Trace.Seen;
      const named = parts.filter(
        (part) =>
          (part.kind === 'register' || part.kind === 'instance') &&
          part.site !== part.madeAt &&
          part.provisos?.at(-1) === proviso,
      );
      return named.length > 0 && !named.some((part) => this.names.of(part))
        ? Trace.Missing
        : Trace.None;
    });
  }
}

/** The same for all modules of a class. */
const branchesOf = keptFor(({ parts, forks }: Design) => {
  const partsIn = new Map<Proviso, Part[]>();
  for (const part of parts)
    for (const proviso of part.provisos ?? [])
      getOrCreate(partsIn, proviso, (): Part[] => []).push(part);
  const placed = forks.flatMap(({ branches }) => branches.filter(({ site }) => site));
  const byExtent = groupBy(placed, ({ site }) => extentKey(site as Site));
  const bySite = new SiteIndex([...byExtent.values()].map((same) => [same[0].site as Site, same]));
  return { partsIn, byExtent, bySite };
});

function extentKey({ path, start, end }: Site): string {
  return `${start} ${end} ${path}`;
}
