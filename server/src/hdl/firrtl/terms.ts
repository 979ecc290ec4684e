import type { DesignTerm } from '../design';
import { constant, operation, type Constant } from '../terms';
import { widthOf } from './operationTypes';
import type { Application, Literal } from './tree';

const OPERATORS = new Map(
  Object.entries({
    ...{ eq: '==', neq: '!=', lt: '<', leq: '<=', gt: '>', geq: '>=' },
    ...{ add: '+', sub: '-', mul: '*', div: '/', rem: '%', xor: '^', dshl: '<<', dshr: '>>' },
    ...{ cat: 'concat', andr: 'all', xorr: 'xorR', neg: 'unary_-' },
  }),
);
const KEEPS_VALUE = /^(?:as[A-Z]\w*|pad|tail|cvt|orr|read)$/;
const WIDEST = 2 ** 16;

/** Verilog writes a negative number as its two's complement. */
export function constantOf({ value, type }: Literal): Constant {
  const isNegative = value !== undefined && value < 0n;
  return constant(isNegative ? BigInt.asUintN(Math.min(widthOf(type) ?? 0, WIDEST), value) : value);
}

/** An operation as the Verilog would have it. `firstWidth` gives the width of its first operand. */
export function termOfApplication(
  { operator, parameters }: Application,
  operands: readonly DesignTerm[],
  firstWidth: () => number | undefined,
): DesignTerm {
  const [first] = operands;
  if (first && KEEPS_VALUE.test(operator)) return operation('same', first);
  const width = first && /^(?:bits|shr|head)$/.test(operator) ? firstWidth() : undefined;
  const [high, low] = width === undefined ? [] : bitsTaken(operator, parameters, width);
  if (high !== undefined && low !== undefined && low >= 0 && high >= low)
    return high + 1 === width && low === 0
      ? operation('same', first)
      : operation('bits', first, constant(high), constant(low));
  const numbers = parameters.map((value) =>
    constant(Number.isSafeInteger(value) ? value : undefined),
  );
  return {
    kind: 'operation',
    operator: OPERATORS.get(operator) ?? operator,
    operands: [...operands, ...numbers],
  };
}

function bitsTaken(operator: string, [a, b]: readonly number[], width: number): number[] {
  if (operator === 'bits') return a < width ? [a, b] : [];
  return [width - 1, operator === 'shr' ? a : width - a];
}
