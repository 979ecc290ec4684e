import { indentOf } from '../../hdl/lines';
import { Style } from '../../locators/entries';
import type { WrittenPosition } from '../../locators/parseLine';
import type { TargetText } from '../texts/sourceText';

/** Which compiler counted the columns. */
export type Compiler = 'scala2' | 'scala3';

const TAB_WIDTH = 8;

/** The one place where a written column becomes a UTF-16 offset. It may lie past the line's end. */
export function characterOf(
  text: TargetText,
  written: WrittenPosition,
  compiler: Compiler,
): number {
  const line = text.line(written.line - 1);
  if (written.column === null) return indentOf(line);
  if (written.style === Style.FirrtlPosition) return written.column;
  const column = written.column - 1;
  if (!text.isScala || compiler === 'scala3') return column;
  // Scala 2 counts a tab up to the next multiple of 8.
  const head = line.slice(0, column + 1);
  let extra = 0;
  for (
    let tab = head.indexOf('\t');
    tab >= 0 && tab + extra <= column;
    tab = head.indexOf('\t', tab + 1)
  ) {
    extra += TAB_WIDTH - 1 - ((tab + extra) % TAB_WIDTH);
    if (tab + extra >= column) return tab;
  }
  return column - extra;
}

export enum Landing {
  /** Past the end, in a comment, on a blank, or inside a token. */
  Miss,
  /** A line of code, for a position that has no column. */
  Line,
  /** The start of a token, though not one at which the compiler is known to point. */
  Token,
  /** Where the compiler does point. A position that is off by three lines does so 8% of the time. */
  Exact,
}

const WORD = /[\p{L}\p{N}_$]/u;
const OPERATOR = /[!#%&*+\-/:<=>?@\\^|~]/;
const TOKEN = /[\p{L}\p{N}_$]+|[!#%&*+\-/:<=>?@\\^|~]+|\S/uy;
const MAKES_NOTHING = /^\s*(?:$|(?:import|package|from \S+ import) [^;]*$)/;
const SYNTAX_OPERATORS = new Set(['=', ':', '=>', '<-', '->']);

export function tokenAt(line: string, character: number): string {
  TOKEN.lastIndex = character;
  return TOKEN.exec(line)?.[0] ?? '';
}

export function landingOf(text: TargetText, written: WrittenPosition, compiler: Compiler): Landing {
  const code = text.code(written.line - 1);
  if (written.column === null) return MAKES_NOTHING.test(code) ? Landing.Miss : Landing.Line;
  const character = characterOf(text, written, compiler);
  const token = tokenAt(code, character);
  if (token === '') return Landing.Miss;
  if (text.isScala && compiler === 'scala3') return scala3Landing(code, character, token);
  if (!startsToken(code, character)) return Landing.Miss;
  if (text.isScala) return scala2Landing(code, character, token);
  const isOffStatement = written.style === Style.FirrtlPosition && character !== indentOf(code);
  return isOffStatement ? Landing.Token : Landing.Exact;
}

function startsToken(code: string, character: number): boolean {
  const [before, here] = [code.charAt(character - 1), code[character]];
  return !(WORD.test(here) && WORD.test(before)) && !(OPERATOR.test(here) && OPERATOR.test(before));
}

/** Scala 2 points at a call's bracket, an infix operator, a member's name or a class's name. */
function scala2Landing(code: string, character: number, token: string): Landing {
  if (token === '(' || token === '{') return Landing.Exact;
  if (OPERATOR.test(token)) return SYNTAX_OPERATORS.has(token) ? Landing.Token : Landing.Exact;
  if (!WORD.test(token)) return '.,;)]}'.includes(token) ? Landing.Miss : Landing.Token;
  const before = code.slice(Math.max(0, character - 8), character);
  return /(?:\.|\b(?:class|object) )$/.test(before) ? Landing.Exact : Landing.Token;
}

/** Scala 3 points at the end of a call's last argument. */
function scala3Landing(code: string, character: number, token: string): Landing {
  const endsArgument = token.length === 1 && (WORD.test(token) || ')]}"'.includes(token));
  if (endsArgument) return Landing.Exact;
  return startsToken(code, character) ? Landing.Token : Landing.Miss;
}
