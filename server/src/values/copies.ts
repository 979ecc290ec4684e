import type { Expression } from '../hdl/firrtl/tree';
import { isNamed, type Steps } from './circuit';
import { connectsTo, sinkOf } from './drivers';
import { cellOf, declarationOf, keyOf, type Cell } from './instance';

const MOST_VISITED = 64;

/**
 * The named signals whose values a signal takes unchanged, beside constants: through connects,
 * `Mux`es and the compiler's own wires. Absent if it may take a computed one, or its parent's.
 */
export function originalsOf(copy: Cell): Cell[] | undefined {
  const cells = new Map([[keyOf(copy), copy]]);
  const originals: Cell[] = [];
  for (const cell of cells.values()) {
    if (cell !== copy && isNamed(cell)) {
      originals.push(cell);
      continue;
    }
    const values = valuesOf(cell);
    if (!values) return undefined;
    for (const [value, rest] of values) {
      if (cells.size + values.length > MOST_VISITED) return undefined;
      if (value.kind === 'application' && value.operator !== 'mux') return undefined;
      if (value.kind === 'application')
        values.push(...value.operands.slice(1).map((one): [Expression, Steps] => [one, rest]));
      if (value.kind !== 'reference') continue;
      const steps = value.steps.map((step) => (typeof step === 'object' ? 0 : step));
      const source = cellOf(cell.instance, { name: value.name, steps: [...steps, ...rest] });
      if (!cells.has(keyOf(source))) cells.set(keyOf(source), source);
    }
  }
  return originals;
}

function valuesOf(cell: Cell): [Expression, Steps][] | undefined {
  const declaration = declarationOf(cell);
  if (declaration?.kind === 'node') return [[declaration.value, cell.steps]];
  const connects = sinkOf(cell) === cell ? connectsTo(cell) : [];
  if (connects.length === 0) return undefined;
  return connects.flatMap(({ own, other }): [Expression, Steps][] =>
    other ? [[other, cell.steps.slice(own.steps.length)]] : [],
  );
}
