import { indentOf, type LineRange, type Lines } from '../lines';
import type { Assignment, Instance, Statement, Syntax } from './syntax';

const LONGEST_CODE = 4000;
const FARTHEST_OWNER = 10_000;
const NOT_CODE = /"(?:[^"\\]|\\.)*"?|[@#]\[.*|;.*/g;
const DECLARATION =
  /^(input|output|wire|reg|regreset|node|inst|instchoice|mem|cmem|smem|object|(?:infer|read|write|rdwr) mport) `?([\w$]+)`? ?(?::|=|of\b)/;
const CONNECT = /^(?:(?:connect|define|propassign) ([^ ,=]+) ?[,=]|([^ ]+) <[=-]) (.*)/;
const CONTINUATION =
  /^\(?(?:reset|data-type|depth|reader|writer|readwriter|[a-z]+-latency|read-under-write) =>/;

function codeOf(line: string): string {
  return line.slice(0, LONGEST_CODE).replace(NOT_CODE, ' ').replace(/\s+/g, ' ').trim();
}

/** `io.out[1]` becomes `io_out_1`, as it does in Verilog. */
export function flatName(reference: string): string {
  return reference.replace(/[`\]]/g, '').replace(/[.[]/g, '_');
}

/** A register's reset and a memory's fields continue a statement; an `else` belongs to its `when`. */
function statementAround(lines: Lines, line: number): Statement {
  const code = codeOf(lines.line(line));
  const isElse = /^else ?:$/.test(code);
  let first = line;
  if (isElse || CONTINUATION.test(code)) {
    const deepest = indentOf(lines.line(line)) - (isElse ? 0 : 1);
    const isOwner = (at: number): boolean =>
      lines.line(at).trim() !== '' && indentOf(lines.line(at)) <= deepest;
    do first--;
    while (first > Math.max(0, line - FARTHEST_OWNER) && !isOwner(first));
  }
  first = Math.max(0, first);
  const head = codeOf(lines.line(first));
  return {
    first,
    last: isElse ? first : Math.max(line, head.endsWith('with :') ? first + 1 : first),
    code: head,
  };
}

function* statementsIn(lines: Lines, range: LineRange): Generator<Statement> {
  for (let line = range.first; line <= range.last; line++) {
    const code = codeOf(lines.line(line));
    if (code !== '') yield { first: line, last: line, code };
  }
}

export function declarationIn(code: string): { keyword: string; name: string } | undefined {
  const match = DECLARATION.exec(code);
  return match ? { keyword: match[1], name: match[2] } : undefined;
}

function declaredBy(code: string): string[] {
  const declaration = declarationIn(code);
  return declaration ? [declaration.name] : [];
}

function assignmentIn(code: string): Assignment | undefined {
  const match = CONNECT.exec(code);
  if (match) return { target: flatName(match[1] ?? match[2]), value: match[3], isContinuous: true };
  const invalidated = /^invalidate (\S+)$|^(\S+) is invalid$/.exec(code);
  return invalidated
    ? { target: flatName(invalidated[1] ?? invalidated[2]), value: '', isContinuous: true }
    : undefined;
}

function instanceIn(code: string): Instance | undefined {
  const match = /^inst `?([\w$]+)`? of `?([\w$]+)/.exec(code);
  return match ? { name: match[1], module: match[2] } : undefined;
}

export const firrtl: Syntax = {
  codeOf,
  statementAround,
  statementsIn,
  declaredBy,
  isDeclaration: (line) => DECLARATION.test(line.trimStart()),
  assignmentIn,
  instanceIn,
};
