import { ANY_INDEX, type DesignTerm } from '../../hdl/design';
import { operation } from '../../hdl/terms';
import { elementAt } from '../running/sequences';
import { opaque, optionsOf, termOf, unknown, type Value } from '../running/values';

/** `key -> value` pairs, with one pair for all where a loop made them. */
function pairsIn(table: Value): (readonly Value[])[] {
  const rows = table.kind === 'list' ? table.items : [elementAt(table, ANY_INDEX)];
  return rows
    .flatMap(optionsOf)
    .map((row) => (row.kind === 'tuple' ? row.items : [unknown(), row]));
}

/** A multiplexer of many inputs: each test with its value, and then the default. */
export function choice(
  table: Value,
  testOf: (key: DesignTerm) => DesignTerm,
  fallback?: Value,
): DesignTerm {
  const rows = pairsIn(table).flatMap(([key, value = unknown()]) => [testOf(termOf(key)), value]);
  return opaque('choice', fallback ? [...rows, fallback] : rows);
}

export function lookUp(subject: Value, table: Value, fallback?: Value): DesignTerm {
  return choice(table, (key) => operation('==', termOf(subject), key), fallback);
}
