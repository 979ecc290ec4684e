export function getOrCreate<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  create: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) getOrCreate(groups, keyOf(item), (): T[] => []).push(item);
  return groups;
}

/** The first item of each key, in order. */
export function uniqueBy<T>(items: readonly T[], keyOf: (item: T) => unknown): T[] {
  const seen = new Set<unknown>();
  return items.filter((item) => seen.size < seen.add(keyOf(item)).size);
}

/** The items whose score is within `margin` of the highest, in order. */
export function bestBy<T>(items: readonly T[], scoreOf: (item: T) => number, margin = 0): T[] {
  if (items.length < 2) return [...items];
  const scores = items.map(scoreOf);
  const highest = scores.reduce((a, b) => Math.max(a, b));
  return items.filter((_, index) => scores[index] >= highest - margin);
}

/** The first index from `low` up to `high` at which `isPast` holds; it must hold from there on. */
export function firstIndex(low: number, high: number, isPast: (index: number) => boolean): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** At most `most` of the items, evenly spaced. */
export function evenSample<T>(items: readonly T[], most: number): T[] {
  const step = Math.ceil(items.length / most);
  return items.filter((_, at) => at % step === 0);
}

/** As `filter`, with one test awaited after the other. */
export async function filterInTurn<T>(
  items: readonly T[],
  test: (item: T) => Promise<boolean>,
): Promise<T[]> {
  const kept: T[] = [];
  for (const item of items) if (await test(item)) kept.push(item);
  return kept;
}

/** A function of an object that is worked out once, and kept for as long as the object is. */
export function keptFor<K extends object, V>(create: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => getOrCreate(known, key, () => create(key));
}
