import { ANY_INDEX, type DesignTerm } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { operation, parseDigits } from '../../hdl/terms';
import { elementAt } from '../running/sequences';
import { opaque, optionsOf, termOf, unknown, type Value } from '../running/values';

/** `key -> value` pairs, with one pair for all where a loop made them. */
function pairsIn(table: Value): { items: readonly Value[]; site?: Site }[] {
  const rows = table.kind === 'list' ? table.items : [elementAt(table, ANY_INDEX)];
  return rows
    .flatMap(optionsOf)
    .map((row) => (row.kind === 'tuple' ? row : { items: [unknown(), row] }));
}

/** A multiplexer of many inputs: each test with its value, and then the default. */
export function choice(
  table: Value,
  testOf: (key: DesignTerm, row?: Site) => DesignTerm,
  fallback?: Value,
): DesignTerm {
  const rows = pairsIn(table).flatMap(({ items: [key, value = unknown()], site }) => [
    testOf(termOf(key), site),
    value,
  ]);
  return opaque('choice', fallback ? [...rows, fallback] : rows);
}

export function lookUp(subject: Value, table: Value, fallback?: Value): DesignTerm {
  return choice(table, (key, row) => opaque('==', [subject, key], row), fallback);
}

/** `01??` or `01--`, of which only the other bits are compared. */
export function bitPattern(text: string): DesignTerm {
  const digits = text.replace(/[_\s]/g, '');
  const value = parseDigits(digits.replace(/[?-]/g, '0'), 'b');
  if (!/[?-]/.test(digits)) return value;
  return operation(
    'pattern',
    parseDigits(digits.replaceAll('0', '1').replace(/[?-]/g, '0'), 'b'),
    value,
  );
}
