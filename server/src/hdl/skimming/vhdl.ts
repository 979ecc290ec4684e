import type { Lines } from '../lines';
import type { Statement, Syntax } from './syntax';

const DECLARATION = /^(?:signal|variable|constant) (\w+) ?:|^(\w+) ?: ?(?:in|out|inout) /i;
const ASSIGNMENT = /^(\w+)(?:\([^=]*\))? ?(?:<=|:=) ?(.*?);?$/;

function codeOf(line: string): string {
  return line.replace(/--.*/, '').replace(/\s+/g, ' ').trim();
}

function statementAround(lines: Lines, line: number): Statement {
  return { first: line, last: line, code: codeOf(lines.line(line)) };
}

/** SpinalHDL's VHDL, which has one statement on a line. */
export const vhdl: Syntax = {
  codeOf,
  statementAround,
  *statementsIn(lines, { first, last }) {
    for (let line = first; line <= last; line++) yield statementAround(lines, line);
  },
  declaredBy: (code) => DECLARATION.exec(code)?.slice(1).filter(Boolean) ?? [],
  isDeclaration: (line) => DECLARATION.test(codeOf(line)),
  assignmentIn(code) {
    const [, target, value] = ASSIGNMENT.exec(code) ?? [];
    return target === undefined ? undefined : { target, value, isContinuous: false };
  },
  instanceIn: () => undefined,
};
