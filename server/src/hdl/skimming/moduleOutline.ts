import type { Language } from '../../locators/fileKinds';
import { getOrCreate } from '../../support/collections';
import type { LineRange, Lines } from '../lines';
import type { Instance, Statement, Syntax } from './syntax';
import { syntaxOf } from './syntaxes';
import { connectionIn } from './verilog';

export interface Driver {
  readonly line: number;
  readonly value: string;
}

export interface PlacedInstance extends Instance, LineRange {}

export interface Connection {
  readonly instance: PlacedInstance;
  readonly port: string;
  readonly value: string;
  readonly line: number;
}

/** The names in one module, each with its lines. */
export interface ModuleOutline {
  readonly declarations: ReadonlyMap<string, number>;
  readonly outputs: ReadonlySet<string>;
  /** With the memories. */
  readonly registers: ReadonlySet<string>;
  readonly drivers: ReadonlyMap<string, readonly Driver[]>;
  readonly instances: ReadonlyMap<string, PlacedInstance>;
  readonly connections: readonly Connection[];
}

/** Start-up randomisation is the compiler's, and drives nothing in the design. */
export const RANDOM_VALUE = /_RAND(OM|_\d)|`RANDOM/;

const DIRECTION = /\b(input|output|inout) /;

/** With `only`, in ascending order, the outline may lack all that is not on those lines. */
export function outlineModule(
  lines: Lines,
  language: Language,
  module: LineRange,
  only?: readonly number[],
): ModuleOutline {
  const syntax = syntaxOf(language);
  const declarations = new Map<string, number>();
  const outputs = new Set<string>();
  const registers = new Set<string>();
  const drivers = new Map<string, Driver[]>();
  const instances = new Map<string, PlacedInstance>();
  const connections: Connection[] = [];
  let isOutput = false;
  const declare = (code: string, line: number, isPortList: boolean): void => {
    const direction = DIRECTION.exec(code)?.[1];
    isOutput = direction ? direction !== 'input' : isOutput && isPortList;
    for (const name of syntax.declaredBy(code)) {
      if (!declarations.has(name) || direction) declarations.set(name, line);
      if (isOutput) outputs.add(name);
      if (/^(?:output )?(?:reg|regreset|[cs]?mem|signal) /.test(code)) registers.add(name);
    }
  };
  const codeAt = (line: number): string => syntax.codeOf(lines.line(line));
  const linesIn = (first: number, last: number): number[] =>
    only?.filter((line) => line >= first && line <= last) ??
    Array.from({ length: last - first + 1 }, (_, at) => first + at);

  const statements = only
    ? statementsOn(syntax, lines, module, only)
    : syntax.statementsIn(lines, module);
  for (const { first, last, code } of statements) {
    if (first === module.first) {
      let unread = module.first;
      for (const line of linesIn(module.first, last)) {
        // A port without a direction has that of the one before.
        let from = line;
        while (from > unread && !DIRECTION.test(codeAt(from))) from--;
        for (; from <= line; from++) declare(codeAt(from), from, true);
        unread = line + 1;
      }
      continue;
    }
    declare(code, first, false);
    const assignment = syntax.assignmentIn(code);
    if (assignment && assignment.value !== '' && !RANDOM_VALUE.test(assignment.value)) {
      const driver = { line: first, value: assignment.value };
      getOrCreate(drivers, assignment.target, (): Driver[] => []).push(driver);
    }
    const found = assignment ? undefined : syntax.instanceIn(code);
    if (!found) continue;
    const instance = { ...found, first, last };
    instances.set(instance.name, instance);
    for (const line of linesIn(first + 1, last)) {
      const connection = connectionIn(codeAt(line));
      if (connection) connections.push({ ...connection, instance, line });
    }
  }
  return { declarations, outputs, registers, drivers, instances, connections };
}

function* statementsOn(
  syntax: Syntax,
  lines: Lines,
  module: LineRange,
  wanted: readonly number[],
): Generator<Statement> {
  let last = module.first - 1;
  for (const line of wanted) {
    if (line <= last) continue;
    const statement = syntax.statementAround(lines, line, { first: last + 1, last: module.last });
    last = statement.last;
    yield statement;
  }
}

/** `name`, then each shorter name that it extends: FIRRTL declares `io` where Verilog has `io_out`. */
export function* prefixesOf(name: string): Generator<string> {
  for (let end = name.length; end > 0; end = name.lastIndexOf('_', end - 1))
    yield name.slice(0, end);
}
