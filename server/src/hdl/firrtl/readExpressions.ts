import { parseDigits } from '../terms';
import { Unreadable, type FirrtlTokens } from './tokens';
import {
  UNKNOWN_TYPE,
  type Application,
  type Expression,
  type Ground,
  type Literal,
  type Reference,
  type Type,
} from './tree';

/** Of types and of expressions. Chisel gives each operator a statement of its own. */
const DEEPEST = 200;
const ONE_BIT = /^(?:Clock|Reset|AsyncReset)$/;
const HAS_WIDTH = /^(?:UInt|SInt|Analog)$/;
const PROPERTY = /^(?:Integer|String|Bool|Double|[Pp]ath|Unknown)$/;
/** Up to version 2 a number with a radix is a string: `"h-2a"`. */
const NUMBER = /^"?(-?)(?:0?([bodh]))?(-?)([\da-fA-F]+)"?$/;

function deeper(depth: number): number {
  if (depth >= DEEPEST) throw new Unreadable(`it is nested more than ${DEEPEST} deep`);
  return depth + 1;
}

/** Commas count as blanks up to version 3. */
function listUpTo<T>(tokens: FirrtlTokens, end: string, read: () => T): T[] {
  const items: T[] = [];
  while (!tokens.take(end)) {
    items.push(read());
    tokens.take(',');
  }
  return items;
}

export function readType(tokens: FirrtlTokens, depth = 0): Type {
  tokens.take('const');
  let type = readElementType(tokens, (depth = deeper(depth)));
  while (tokens.take('[')) {
    depth = deeper(depth);
    type = { kind: 'vector', element: type, length: tokens.wholeNumber() };
    tokens.expect(']');
  }
  return type;
}

function readElementType(tokens: FirrtlTokens, depth: number): Type {
  if (tokens.take('{')) {
    const fields = listUpTo(tokens, '}', () => {
      const isFlipped = tokens.peek(1) !== ':' && tokens.take('flip');
      const name = tokens.name();
      tokens.expect(':');
      return { name, isFlipped, type: readType(tokens, depth) };
    });
    return { kind: 'bundle', fields };
  }
  if (tokens.take('{|')) {
    const variants = listUpTo(tokens, '|}', () => ({
      name: tokens.name(),
      type: tokens.take(':') ? readType(tokens, depth) : undefined,
    }));
    return { kind: 'enum', variants };
  }
  const name = tokens.name();
  const kind = name as Ground['kind'];
  if (ONE_BIT.test(name)) return { kind, width: 1 };
  if (HAS_WIDTH.test(name)) {
    if (!tokens.take('<')) return { kind };
    const width = tokens.wholeNumber();
    tokens.expect('>');
    return { kind, width };
  }
  const content = /^(?:RW)?Probe$/.test(name) && tokens.take('<') && readType(tokens, depth);
  skipAngles(tokens, content ? 1 : 0);
  return content ? { kind: 'probe', content } : { kind: 'other', name };
}

/** Passes the rest of `open` angle brackets, and any that follow at once. */
function skipAngles(tokens: FirrtlTokens, open: number): void {
  while (open > 0 || tokens.peek() === '<') {
    const token = tokens.next();
    open += token[0] === '<' ? 1 : token === '>' ? -1 : 0;
  }
}

export function readReference(tokens: FirrtlTokens, depth = 0): Reference {
  return { kind: 'reference', name: tokens.name(), steps: readSteps(tokens, depth) };
}

function readSteps(tokens: FirrtlTokens, depth: number): Reference['steps'] {
  const steps: Reference['steps'][number][] = [];
  for (;;) {
    if (tokens.take('.')) steps.push(tokens.name());
    else if (tokens.take('[')) {
      const isFixed = /^\d+$/.test(tokens.peek());
      steps.push(isFixed ? tokens.wholeNumber() : readFirrtlExpression(tokens, depth));
      tokens.expect(']');
    } else return steps;
  }
}

export function readFirrtlExpression(tokens: FirrtlTokens, depth = 0): Expression {
  depth = deeper(depth);
  const [word, after] = [tokens.peek(), tokens.peek(1)];
  if (word === '{|') return readVariant(tokens, depth);
  if (after !== '(' && after !== '<') return readReference(tokens, depth);
  if (word === 'UInt' || word === 'SInt') return readLiteral(tokens);
  if (PROPERTY.test(word)) {
    while (tokens.next() !== ')');
    return { kind: 'literal', type: { kind: 'other', name: word } };
  }
  const call = readApplication(tokens, depth);
  const [probed] = call.operands;
  if (word !== 'read' || probed?.kind !== 'reference' || !/^[.[]$/.test(tokens.peek())) return call;
  // `read(p).a` is `read(p.a)`.
  const steps = [...probed.steps, ...readSteps(tokens, depth)];
  return { ...call, operands: [{ ...probed, steps }] };
}

export function readApplication(tokens: FirrtlTokens, depth = 0): Application {
  let operator = tokens.name();
  let type: Type | undefined;
  skipAngles(tokens, 0);
  tokens.expect('(');
  if (operator === 'intrinsic') {
    operator = tokens.name();
    skipAngles(tokens, 0);
    type = tokens.take(':') ? readType(tokens, depth) : UNKNOWN_TYPE;
    tokens.take(',');
  }
  const [operands, parameters, texts]: [Expression[], number[], string[]] = [[], [], []];
  listUpTo(tokens, ')', () => {
    const token = tokens.peek();
    if (/^["']/.test(token)) texts.push(tokens.next().slice(1, -1));
    else if (/^-?\d+$/.test(token)) parameters.push(Number(tokens.next()));
    else operands.push(readFirrtlExpression(tokens, depth));
  });
  return { kind: 'application', operator, operands, parameters, texts, type };
}

function readVariant(tokens: FirrtlTokens, depth: number): Application {
  const type = readType(tokens, depth);
  tokens.expect('(');
  const texts = [tokens.name()];
  tokens.take(',');
  const operands = listUpTo(tokens, ')', () => readFirrtlExpression(tokens, depth));
  return { kind: 'application', operator: 'variant', operands, parameters: [], texts, type };
}

function readLiteral(tokens: FirrtlTokens): Literal {
  const type = readElementType(tokens, 0) as Ground;
  tokens.expect('(');
  const [, before, radix, after, digits] = NUMBER.exec(tokens.peek()) ?? tokens.fail('a number');
  const size = parseDigits(digits, radix).value ?? tokens.fail('a number');
  tokens.next();
  tokens.expect(')');
  const value = before || after ? -size : size;
  const width = type.width ?? leastWidthOf(value, type.kind === 'SInt');
  return { kind: 'literal', type: { kind: type.kind, width }, value };
}

function leastWidthOf(value: bigint, isSigned: boolean): number {
  const size = value < 0n ? -value - 1n : value;
  return size === 0n ? 1 : size.toString(2).length + Number(isSigned);
}
