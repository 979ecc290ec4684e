import type { Language } from '../locators/fileKinds';
import { getOrCreate } from '../support/collections';
import type { LineRange, Lines } from './lines';
import type { Instance } from './syntax';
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

export function outlineModule(lines: Lines, language: Language, module: LineRange): ModuleOutline {
  const syntax = syntaxOf(language);
  const declarations = new Map<string, number>();
  const outputs = new Set<string>();
  const registers = new Set<string>();
  const drivers = new Map<string, Driver[]>();
  const instances = new Map<string, PlacedInstance>();
  const connections: Connection[] = [];
  let isOutput = false;
  const declare = (code: string, line: number, isPortList: boolean): void => {
    const direction = /\b(input|output|inout) /.exec(code)?.[1];
    isOutput = direction ? direction !== 'input' : isOutput && isPortList;
    for (const name of syntax.declaredBy(code)) {
      if (!declarations.has(name) || direction) declarations.set(name, line);
      if (isOutput) outputs.add(name);
      if (/^(?:output )?(?:reg|regreset|[cs]?mem|signal) /.test(code)) registers.add(name);
    }
  };
  const codeAt = (line: number): string => syntax.codeOf(lines.line(line));

  for (const { first, last, code } of syntax.statementsIn(lines, module)) {
    if (first === module.first) {
      for (let line = first; line <= last; line++) declare(codeAt(line), line, true);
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
    for (let line = first + 1; line <= last; line++) {
      const connection = connectionIn(codeAt(line));
      if (connection) connections.push({ ...connection, instance, line });
    }
  }
  return { declarations, outputs, registers, drivers, instances, connections };
}

/** `name`, then each shorter name that it extends: FIRRTL declares `io` where Verilog has `io_out`. */
export function* prefixesOf(name: string): Generator<string> {
  for (let end = name.length; end > 0; end = name.lastIndexOf('_', end - 1))
    yield name.slice(0, end);
}
