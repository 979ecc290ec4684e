import { ANY_INDEX, exactly, type DesignTerm, type Signal, type Step } from '../design';
import { constant, operation, parseDigits } from '../terms';

const TOKEN = /[US]Int(?:<\d+>)?\([^)]*\)|`[^`]*`|[\w$]+|\S/g;
const OPERATORS = new Map(
  Object.entries({
    ...{ eq: '==', neq: '!=', lt: '<', leq: '<=', gt: '>', geq: '>=' },
    ...{ add: '+', sub: '-', mul: '*', div: '/', rem: '%', xor: '^', dshl: '<<', dshr: '>>' },
    ...{ cat: 'concat', andr: 'all', xorr: 'xorR', neg: 'unary_-' },
  }),
);
const KEEPS_VALUE = /^(?:as[A-Z]\w*|pad|tail|cvt|orr|read)$/;
const DEEPEST = 200;

/** The first expression in `text`. */
export function readFirrtlExpression(
  text: string,
  signalAt: (name: string, steps: readonly Step[]) => Signal,
): DesignTerm {
  const tokens = text.match(TOKEN) ?? [];
  let at = 0;
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;
  const next = (): string => (tokens[at++] ?? '').replaceAll('`', '');

  const reference = (name: string, depth: number): Signal => {
    const steps: Step[] = [];
    for (;;) {
      if (take('.')) {
        const field = next();
        steps.push(/^\d+$/.test(field) ? exactly(Number(field)) : field);
      } else if (take('[')) {
        const index = expression(depth + 1);
        const isKnown = index.kind === 'constant' && index.value !== undefined;
        steps.push(isKnown ? exactly(Number(index.value)) : { ...ANY_INDEX, hardware: index });
        take(']');
      } else return signalAt(name, steps);
    }
  };

  const expression = (depth: number): DesignTerm => {
    const isQuoted = tokens[at]?.[0] === '`';
    const token = next();
    const [, radix, digits] = /^[US]Int.*\((?:0([bodh]))?(.+)\)$/.exec(token) ?? [];
    if (digits !== undefined) return parseDigits(digits, radix);
    if (/^\d+$/.test(token) && !isQuoted) return parseDigits(token);
    if (!/^[\w$]/.test(token) || depth > DEEPEST) return constant();
    if (!take('(')) return reference(token, depth);
    const operands: DesignTerm[] = [];
    do operands.push(expression(depth + 1));
    while (take(','));
    take(')');
    return KEEPS_VALUE.test(token)
      ? operation('same', operands[0])
      : { kind: 'operation', operator: OPERATORS.get(token) ?? token, operands };
  };
  return expression(0);
}
