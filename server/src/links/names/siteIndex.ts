import type { Site } from '../../hdl/site';
import { groupBy } from '../../support/collections';
import { Intervals } from '../../support/intervals';

/** Things by the sites that they span, in any number of files. */
export class SiteIndex<T> {
  private readonly byPath = new Map<string, Intervals<T>>();

  constructor(spans: Iterable<readonly [Site, T]>) {
    for (const [path, own] of groupBy(spans, ([site]) => site.path))
      this.byPath.set(path, new Intervals(own));
  }

  around({ path, at }: Site): readonly T[] {
    return this.byPath.get(path)?.around(at) ?? [];
  }

  /** Those of the shortest site that holds another's cursor. */
  innermost({ path, at }: Site): readonly T[] {
    return this.byPath.get(path)?.innermost(at) ?? [];
  }
}
