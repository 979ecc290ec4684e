import { constant, operation, parseDigits, type Term } from '../terms';
import type { Tokens } from './tokens';

export interface NetName {
  readonly kind: 'net';
  readonly name: string;
}

export type NetTerm = Term<NetName>;

/** The line on which a name or a number is written. */
export function lineOf(term: NetTerm): number | undefined {
  return (term as { line?: number }).line;
}

const RISING_PRECEDENCE = [
  '||',
  '&&',
  '|',
  '^',
  '&',
  '== != === !==',
  '< <= > >=',
  '<< >> <<< >>>',
  '+ -',
  '* / %',
];
const PRECEDENCE = new Map(
  RISING_PRECEDENCE.flatMap((level, rank) => level.split(' ').map((token) => [token, rank + 1])),
);
const BINARY: Record<string, string> = {
  '||': 'or',
  '|': 'or',
  '&&': 'and',
  '&': 'and',
  '===': '==',
  '!==': '!=',
};
const UNARY = new Map(
  Object.entries({
    '!': 'not',
    '~': 'not',
    '&': 'all',
    '|': 'same',
    '^': 'xorR',
    '-': 'unary_-',
    '+': 'same',
  }),
);

/** Of brackets and of prefix operators. What lies deeper is passed over, and is not known. */
const DEEPEST = 200;

function deeper(tokens: Tokens, read: () => NetTerm): NetTerm {
  if (tokens.depth >= DEEPEST) return (tokens.skipTo(';', ','), operation('unknown'));
  tokens.depth++;
  const term = read();
  tokens.depth--;
  return term;
}

export function readExpression(tokens: Tokens): NetTerm {
  return deeper(tokens, () => readChoices(tokens));
}

function readChoices(tokens: Tokens): NetTerm {
  // A chain of `?:` may be thousands long, so it is not read by recursion.
  const arms: [condition: NetTerm, value: NetTerm][] = [];
  let last = readBinary(tokens, 1);
  while (tokens.take('?')) {
    arms.push([last, readExpression(tokens)]);
    tokens.take(':');
    last = readBinary(tokens, 1);
  }
  return arms.reduceRight<NetTerm>((other, arm) => operation('mux', ...arm, other), last);
}

function readBinary(tokens: Tokens, least: number): NetTerm {
  let left = readOperand(tokens);
  for (let rank; (rank = PRECEDENCE.get(tokens.peek()) ?? 0) >= least;) {
    const token = tokens.next();
    left = operation(BINARY[token] ?? token, left, readBinary(tokens, rank + 1));
  }
  return left;
}

export function readOperand(tokens: Tokens): NetTerm {
  const unary = UNARY.get(tokens.peek());
  if (unary) {
    tokens.next();
    const operand = deeper(tokens, () => readOperand(tokens));
    return operation(unary, operand);
  }
  const { line } = tokens;
  let term = readPrimary(tokens);
  if (term.kind !== 'operation') (term as { line?: number }).line ??= line;
  while (tokens.peek() === '[' || tokens.peek() === '.') {
    if (tokens.next() === '.') {
      term = operation(`.${tokens.next()}`, term);
      continue;
    }
    const high = readExpression(tokens);
    const low = /^[+-]?:$/.test(tokens.peek()) ? (tokens.next(), readExpression(tokens)) : high;
    term =
      high.kind === 'constant'
        ? operation('bits', term, high, low)
        : operation('index', term, high);
    tokens.take(']');
  }
  return term;
}

function readPrimary(tokens: Tokens): NetTerm {
  const token = tokens.peek();
  if (token === '' || /^[;,)\]}:]$/.test(token)) return constant();
  tokens.next();
  if (token === '(') return closing(tokens, readExpression(tokens));
  if (token === '{') return readConcatenation(tokens);
  if (token === "'" || tokens.peek() === "'") return deeper(tokens, () => readPrimary(tokens));
  const [, radix, digits] = /^\d*'s?([bodh])(.*)|^\d[\d_]*$/i.exec(token) ?? [];
  if (/^[\d']/.test(token)) return parseDigits(digits ?? token.replace("'", ''), radix);
  if (tokens.take('(')) {
    const operator = /^\$(?:un)?signed$/.test(token) ? 'same' : token;
    return closing(tokens, { kind: 'operation', operator, operands: readList(tokens) });
  }
  if (!/^[A-Za-z_]/.test(token)) return constant();
  // A bound module names its host's signals as `Host.signal`.
  let name = token;
  while (!tokens.structs.has(name) && tokens.take('.')) name = tokens.next();
  return { kind: 'net', name };
}

function readList(tokens: Tokens): NetTerm[] {
  const items: NetTerm[] = [];
  do {
    // A struct is written as `'{field: value, …}`.
    if (tokens.peek(1) === ':') tokens.at += 2;
    items.push(readExpression(tokens));
  } while (tokens.take(','));
  return items;
}

function readConcatenation(tokens: Tokens): NetTerm {
  const operands = readList(tokens);
  if (tokens.take('{')) {
    const repeated = deeper(tokens, () => readConcatenation(tokens));
    return closing(tokens, operation('repeat', repeated));
  }
  return closing(tokens, { kind: 'operation', operator: 'concat', operands });
}

function closing(tokens: Tokens, term: NetTerm): NetTerm {
  tokens.skipTo(';');
  if (tokens.peek() !== ';') tokens.next();
  return term;
}
