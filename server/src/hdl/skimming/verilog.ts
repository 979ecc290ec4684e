import type { LineRange, Lines } from '../lines';
import type { Assignment, Instance, Statement, Syntax } from './syntax';

/** Names and the start of a value come first, and the ends of a statement last. */
const LONGEST_CODE = 4000;
const LONGEST_STATEMENT_LINES = 20_000;

const NAME = String.raw`(?:[A-Za-z_][\w$]*|\\\S+)`;
const NOT_CODE = /"(?:[^"\\]|\\.)*"?|\/\/.*|\/\*.*?(?:\*\/|$)|\(\*(?!\)).*?(?:\*\)|$)/g;
const STRUCT_TYPE = /\bstruct packed \{[^=]*\}/;
const DECLARATION =
  /^(?:input|output|inout|wire|reg|logic|automatic|integer|localparam|tri|bit|var)\b/;
const PORT_CONTINUATION = new RegExp(`^(${NAME}) ?,?$`);
const ASSIGNMENT = new RegExp(
  String.raw`^(assign |force )?(${NAME})[ .\w$]*?(?:\[.*?\] ?)?<?=(?!=)(.*)`,
);
const INSTANCE = new RegExp(String.raw`^(${NAME}) (?:# ?\(.*?\) ?)?(${NAME}) ?\(\s*(?:\.|\)|$)`);
const CONTROL = /^(?:end )?(?:else )?(?:if|always\w*|for|while|repeat|case[xz]?|unique|priority)\b/;
const ENDS_BLOCK_LINE = /(?:;|\b(?:begin(?: ?: ?\w+)?|end\w*|else|generate|initial))$/;
export const KEYWORDS = new Set(
  `module endmodule begin end else if for while case always initial assign assert assume cover bind
  function task return generate endcase default input output inout wire reg logic`.split(/\s+/),
);

function codeOf(line: string): string {
  const head = line.length > LONGEST_CODE * 4 ? `${line.slice(0, LONGEST_CODE)};` : line;
  return head.replace(NOT_CODE, ' ').replace(STRUCT_TYPE, 'logic ').replace(/\s+/g, ' ').trim();
}

function plainName(name: string): string {
  return name.replace(/^\\/, '');
}

/** Certain from the line alone, which the end of a wrapped `if (...)` is not. */
function surelyEnds(code: string): boolean {
  return ENDS_BLOCK_LINE.test(code.slice(-80)) || /^`(?!\w+ ?[&|?)])/.test(code);
}

function nesting(code: string): number {
  let depth = 0;
  for (let at = 0; at < code.length; at++)
    depth += code[at] === '(' ? 1 : code[at] === ')' ? -1 : 0;
  return depth;
}

function* statementsIn(lines: Lines, range: LineRange): Generator<Statement> {
  let first = -1;
  let code = '';
  let depth = 0;
  for (let line = range.first; line <= range.last; line++) {
    const part = codeOf(lines.line(line));
    if (part === '') continue;
    if (first < 0) first = line;
    if (code.length < LONGEST_CODE) code = code === '' ? part : `${code} ${part}`;
    depth += nesting(part);
    const isControlHead = depth <= 0 && part.endsWith(')') && CONTROL.test(code);
    if (!surelyEnds(part) && !isControlHead) continue;
    yield { first, last: line, code };
    [first, code, depth] = [-1, '', 0];
  }
  if (first >= 0) yield { first, last: range.last, code };
}

function statementAround(
  lines: Lines,
  line: number,
  { first: earliest, last }: LineRange = {
    first: Math.max(0, line - LONGEST_STATEMENT_LINES),
    last: Math.min(lines.lineCount - 1, line + LONGEST_STATEMENT_LINES),
  },
): Statement {
  let first = line;
  while (first > earliest && !surelyEnds(codeOf(lines.line(first - 1)))) first--;
  for (const statement of statementsIn(lines, { first, last })) {
    if (statement.first > line) break;
    if (statement.last >= line) return statement;
  }
  return { first: line, last: line, code: '' };
}

function declaredBy(code: string): string[] {
  const continued = PORT_CONTINUATION.exec(code);
  if (continued) return KEYWORDS.has(continued[1]) ? [] : [plainName(continued[1])];
  const list = code.startsWith('module ') ? code.slice(code.indexOf('(') + 1) : code;
  if (!DECLARATION.test(list.trimStart())) {
    const instance = instanceIn(code);
    return instance ? [instance.name] : [];
  }
  return list
    .split('=')[0]
    .replace(/ \[[^\]]*\]|(?<!\\\S*)\[[^\]]*\]/g, ' ')
    .split(',')
    .flatMap((part) =>
      part
        .replace(/[ );]+$/, '')
        .split(' ')
        .slice(-1),
    )
    .filter((name) => /^[A-Za-z_\\]/.test(name) && !KEYWORDS.has(name))
    .map(plainName);
}

function isDeclaration(line: string): boolean {
  const head = line.slice(0, 200).trimStart();
  return (
    DECLARATION.test(head) || /^(?!else|end)[\w$]+(?:,?\s*\/\/|\s+(?:#|[\w$]+ ?\())/.test(head)
  );
}

function assignmentIn(code: string): Assignment | undefined {
  const valueOf = (rest: string): string => rest.replace(/;$/, '').trim();
  if (DECLARATION.test(code)) {
    const equals = code.indexOf('=');
    const [target] = equals < 0 ? [] : declaredBy(code);
    return target
      ? { target, value: valueOf(code.slice(equals + 1)), isContinuous: true }
      : undefined;
  }
  const match = ASSIGNMENT.exec(code.replace(/^(?:else )?(?:if ?\(.*?\) )?/, ''));
  if (!match || KEYWORDS.has(match[2])) return undefined;
  return {
    target: plainName(match[2]),
    value: valueOf(match[3]),
    isContinuous: match[1] !== undefined,
  };
}

function instanceIn(code: string): Instance | undefined {
  const match = INSTANCE.exec(code);
  if (!match || KEYWORDS.has(match[1]) || KEYWORDS.has(match[2])) return undefined;
  return { module: plainName(match[1]), name: plainName(match[2]) };
}

/** `bind Host Checker checker ();` */
export function bindingIn(code: string): { host: string; instance: Instance } | undefined {
  const [, host, rest] = /^bind (\S+) (.*)/.exec(code) ?? [];
  const instance = rest === undefined ? undefined : instanceIn(rest);
  return instance && { host, instance };
}

/** `.port (signal)`, or `.port` where the signal is wrapped onto the next line. */
export function connectionIn(code: string): { port: string; value: string } | undefined {
  const match = /^\.([\w$]+)(?: ?\( ?(.*?) ?\)? ?,?)?$/.exec(code);
  return match ? { port: match[1], value: match[2] ?? '' } : undefined;
}

export function identifiersIn(code: string): Set<string> {
  return new Set(code.match(/(?<!['\w$])[A-Za-z_][\w$]*/g));
}

export const verilog: Syntax = {
  codeOf,
  statementAround,
  statementsIn,
  declaredBy,
  isDeclaration,
  assignmentIn,
  instanceIn,
};
