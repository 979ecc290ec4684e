import { isBalanced } from './brackets';

const TOKEN = /[\p{L}\p{N}_$]+|[!#%&*+\-/:<=>?@\\^|~]+|`[^`\n]*`|"x*"|\S/gu;
const OPERATOR = /^[!#%&*+\-/:<=>?@\\^|~]/;
const PREFIX_OPERATOR = /^[!~+\-@]$/;
const words = (list: string): Set<string> => new Set(list.split(/\s+/));
const CONTINUES_ABOVE = words('. , ; ) ] } [ else catch finally extends with match yield');
const CONTINUES_BELOW = words(`. , ; ( [ { => else extends with match yield new try finally do case
  class trait object def val var lazy implicit override private protected final abstract sealed`);
const CONTROL = words('if for while');
const DEFINES = words('val var def import class object trait');
const SCALA_3_BLOCK = /\b(?:class|object|trait) .*[^\s:]:[ \t]*$/m;
const PARENT_WITH_ARGUMENTS = /\b(?:extends|new)\s+[\w$.]+\s*(?:\[[^(){};]*\])?\s*\(/g;
const LAMBDA_TYPE = /:(?<=\{\s{0,80}(?!this|self)\w{1,40} ?:)[\w$.,[\] ]+(?==>)/g;
const ANNOTATION = /(?<!\S)@[A-Za-z][\w.]*(?:\([^()]*\))?/g;

const LONG_LINE = 400;

interface Region {
  readonly bracket: string;
  readonly isControl: boolean;
  /** Within the head of a class or a method, whose parameter lists may each have a line. */
  isInSignature: boolean;
}

/**
 * The grammar reads indentation, for Scala 3's sake. That makes it misread Scala 2 in which a line
 * ends in an operator, a brace has a line of its own, or the indentation is uneven. So line breaks
 * are decided here, by Scala 2's rules, and nothing is indented. Every offset keeps its place.
 */
export function forGrammar(code: string): string {
  const spaces = ({ length }: string): string => ' '.repeat(length);
  const plain = withJoinedArguments(code).replace(LAMBDA_TYPE, spaces).replace(ANNOTATION, spaces);
  return SCALA_3_BLOCK.test(plain) ? plain : unindented(withBracedMethods(plain));
}

function unindented(code: string): string {
  const parts: string[] = [];
  const outermost: Region = { bracket: '{', isControl: false, isInSignature: false };
  const open: Region[] = [];
  let previous = ';';
  let closedControl = false;
  let copied = 0;
  let lineStart = 0;
  for (const { 0: token, index } of code.matchAll(TOKEN)) {
    const gap = code.slice(copied, index);
    const region = open.at(-1) ?? outermost;
    const separates =
      region.bracket === '{' &&
      !closedControl &&
      !(region.isInSignature && token === '(') &&
      breaksBetween(previous, gap, token);
    const filler = fillerFor(previous, gap, token, separates, index - lineStart > LONG_LINE);
    if (filler.endsWith('\n')) lineStart = index;
    parts.push(filler, token);
    if (separates || token === '=' || token === '{') region.isInSignature = false;
    if (token === 'class' || token === 'def') region.isInSignature = true;
    if ('([{'.includes(token))
      open.push({ bracket: token, isControl: CONTROL.has(previous), isInSignature: false });
    closedControl = ')]}'.includes(token) && open.pop()?.isControl === true;
    previous = token;
    copied = index + token.length;
  }
  return parts.join('');
}

/** The parser's time grows with the square of a line's length, so lines end wherever that is safe. */
function fillerFor(
  before: string,
  gap: string,
  after: string,
  separates: boolean,
  isLong: boolean,
): string {
  // A function's body may start with a definition only if it is indented.
  const needsValue = before === '=>' && DEFINES.has(after) && gap.length > 1;
  const opens = before === ',' || before === '{';
  const mayBreak = isLong ? gap !== '' && (opens || after === '.') : opens && gap.includes('\n');
  if (!separates && !needsValue && !mayBreak) return ' '.repeat(gap.length);
  const head = needsValue ? '0;' : separates ? ';' : '';
  return `${head.slice(0, gap.length - 1).padEnd(gap.length - 1)}\n`;
}

function breaksBetween(before: string, gap: string, after: string): boolean {
  if (!/[\r\n]/.test(gap) || CONTINUES_BELOW.has(before) || CONTINUES_ABOVE.has(after))
    return false;
  if (OPERATOR.test(after) && !PREFIX_OPERATOR.test(after)) return false;
  // A definition is no operand, so a half-typed line does not take it along.
  if (OPERATOR.test(before)) return DEFINES.has(after);
  return after !== '{' || /\n[ \t\r]*\n/.test(gap);
}

/** The grammar knows no `extends A(x)(p) with B`, so that becomes `extends A(x, p) with B`. */
function withJoinedArguments(code: string): string {
  const characters = code.split('');
  for (const { 0: head, index } of code.matchAll(PARENT_WITH_ARGUMENTS)) {
    let isEmpty = true;
    for (let at = index + head.length, depth = 1; depth > 0 && at < code.length; at++) {
      depth += code[at] === '(' ? 1 : code[at] === ')' ? -1 : 0;
      if (depth > 0) isEmpty &&= /\s/.test(code[at]);
      const next = depth === 0 ? /^[ \t]*\((\s*\))?/.exec(code.slice(at + 1, at + 40)) : null;
      if (!next) continue;
      const opening = code.indexOf('(', at);
      characters[at] = isEmpty || next[1] ? ' ' : ',';
      characters[opening] = ' ';
      [at, depth] = [opening, 1];
    }
  }
  return characters.join('');
}

const OPEN_METHOD = /^([ \t]*)(?:\w+ )*def [^\n]*=[ \t\r]*\n([ \t]+)(?=[^\s{])/gm;

/** Scala 3 needs no braces around a method of several statements, even in a class that has them. */
function withBracedMethods(code: string): string {
  const characters = code.split('');
  for (const { 0: head, 1: margin, 2: indent, index } of code.matchAll(OPEN_METHOD)) {
    if (indent.length <= margin.length) continue;
    const start = index + head.length;
    const dedent = new RegExp(`\\r?\\n[ \\t]{0,${indent.length - 1}}(?=\\S)`, 'g');
    dedent.lastIndex = start;
    const end = dedent.exec(code)?.index ?? code.length;
    const body = code.slice(start, end);
    const hasSeveral = new RegExp(`\\n${indent}(?!else\\b|yield\\b)\\w`).test(body);
    if (!hasSeveral || !isBalanced(body) || characters[end] === '}' || end === code.length)
      continue;
    [characters[start - 1], characters[end]] = ['{', '}'];
    if (/\s/.test(code[end + 1] ?? '')) characters[end + 1] = '\n';
  }
  return characters.join('');
}
