import { firstIndex } from './collections';

interface Interval {
  readonly start: number;
  readonly end: number;
}

/** Things that each span some offsets, and that nest or follow each other. */
export class Intervals<T> {
  private readonly sorted: { readonly span: Interval; readonly items: T[]; outer?: number }[] = [];

  constructor(spans: Iterable<readonly [Interval, T]>) {
    const { sorted } = this;
    const open: number[] = [];
    for (const [span, item] of [...spans].sort(([a], [b]) => a.start - b.start || b.end - a.end)) {
      const last = sorted.at(-1);
      if (last?.span.start === span.start && last.span.end === span.end) {
        last.items.push(item);
        continue;
      }
      while (open.length > 0 && sorted[open[open.length - 1]].span.end <= span.start) open.pop();
      open.push(sorted.push({ span, items: [item], outer: open.at(-1) }) - 1);
    }
  }

  /** Those of the shortest span that holds an offset. */
  innermost(offset: number): readonly T[] {
    return this.sorted[this.shortestAround(offset)]?.items ?? [];
  }

  /** Those of every span that holds an offset. */
  around(offset: number): T[] {
    const found: T[] = [];
    for (let at = this.shortestAround(offset); at >= 0; at = this.sorted[at].outer ?? -1)
      found.push(...this.sorted[at].items);
    return found;
  }

  private shortestAround(offset: number): number {
    const { sorted } = this;
    let at: number | undefined =
      firstIndex(0, sorted.length, (index) => sorted[index].span.start > offset) - 1;
    while (at !== undefined && at >= 0 && sorted[at].span.end <= offset) at = sorted[at].outer;
    return at ?? -1;
  }
}
