/** `_a_b` gives `_a_b`, `_a` and nothing. */
export function* headsOf(rest: string): Generator<string> {
  for (let end = rest.length; end > 0; end = rest.lastIndexOf('_', end - 1))
    yield rest.slice(0, end);
  yield '';
}
