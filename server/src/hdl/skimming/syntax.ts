import type { LineRange, Lines } from '../lines';

export interface Statement extends LineRange {
  /** Its lines joined, without comments, strings or locators. The middle of a long one is left out. */
  readonly code: string;
}

export interface Assignment {
  /** As Verilog spells it: `io.out[1]` is `io_out_1`. */
  readonly target: string;
  readonly value: string;
  /** Not inside an `always` block. */
  readonly isContinuous: boolean;
}

export interface Instance {
  readonly name: string;
  readonly module: string;
}

/** Just enough of a language to find what a generated line belongs to. */
export interface Syntax {
  codeOf(line: string): string;
  /** Without `within`, it looks only so far each way. */
  statementAround(lines: Lines, line: number, within?: LineRange): Statement;
  statementsIn(lines: Lines, range: LineRange): Iterable<Statement>;
  /** The signals or the instance that a line declares. A line may carry on a list of ports. */
  declaredBy(code: string): string[];
  /** A quick look at a whole line, for ordering thousands. */
  isDeclaration(line: string): boolean;
  assignmentIn(code: string): Assignment | undefined;
  instanceIn(code: string): Instance | undefined;
}
