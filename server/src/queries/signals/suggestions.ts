import { distance } from 'fastest-levenshtein';

const MOST_SUGGESTIONS = 5;

/** The names that one may have meant, the nearest first. */
export function nearNames(wanted: string, names: Iterable<string>): string[] {
  const lower = wanted.toLowerCase().slice(0, 200);
  const farthest = Math.max(2, Math.ceil(lower.length / 3));
  return [...new Set(names)]
    .filter(
      (name) =>
        Math.abs(name.length - lower.length) <= farthest || name.toLowerCase().includes(lower),
    )
    .map((name) => ({ name, edits: distance(lower, name.toLowerCase()) }))
    .filter(({ name, edits }) => edits <= farthest || name.toLowerCase().includes(lower))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, MOST_SUGGESTIONS)
    .map(({ name }) => name);
}
