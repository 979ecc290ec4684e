import { inPieces } from './chains';
import type { Call, Expression, Name } from './tree';

const RISING_PRECEDENCE = ['|', '^', '&', '=!', '<>', ':', '+-', '*/%'];

function precedenceOf({ name }: Name): number {
  if (/^[^=\w].*=$|^[^=\w]=$/.test(name) && !/^[<>!]=$/.test(name)) return 0;
  if (/^[\p{L}_$]/u.test(name)) return 1;
  const level = RISING_PRECEDENCE.findIndex((firsts) => firsts.includes(name[0]));
  return 2 + (level < 0 ? RISING_PRECEDENCE.length : level);
}

/** The grammar groups every chain of operators from the left; this gives them Scala's precedence. */
export function associate(operands: readonly Expression[], operators: readonly Name[]): Expression {
  const values = [operands[0]];
  const waiting: Name[] = [];
  const reduceWhile = (binds: (operator: Name) => boolean): void => {
    while (waiting.length > 0 && binds(waiting[waiting.length - 1])) {
      const [left, right] = values.splice(-2);
      values.push(infix(left, waiting.splice(-1)[0], right));
    }
  };
  operators.forEach((operator, index) => {
    const least = precedenceOf(operator) + Number(operator.name.endsWith(':'));
    reduceWhile((earlier) => precedenceOf(earlier) >= least);
    waiting.push(operator);
    values.push(operands[index + 1]);
  });
  reduceWhile(() => true);
  return inPieces(values[0]);
}

function infix(left: Expression, { name, at }: Name, right: Expression): Call {
  const extent = { start: left.start, end: right.end, at };
  const isList = right.kind === 'tuple' && /^\p{L}/u.test(name);
  return {
    ...extent,
    kind: 'call',
    callee: { ...extent, kind: 'select', target: left, name },
    args: isList ? right.items : [inPieces(right)],
  };
}
