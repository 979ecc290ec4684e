import type { NetTerm } from '../../hdl/verilog/expressions';
import type { Decision, Item, Netlist, Pin, Task, Write } from '../../hdl/verilog/netlist';
import { wordsOf } from '../../scala/syntax/plainStatements';
import type { VerilogModule } from '../modules/verilogModule';

const MOST_GUARDED = 6;
const MOST_READ = 48;

/** The signal that a line declares or drives. */
export function signalOn(item: Item, netlist: Netlist): string | undefined {
  if (item.kind === 'net' || item.kind === 'cell') return item.name;
  const pin = item.kind === 'write' ? netlist.pinOf(item.target) : item;
  if (pin?.kind === 'pin') return `${pin.cell.name}_${pin.port}`;
  return item.kind === 'write' ? item.target : undefined;
}

/** The pin that a line is, or whose own wire it declares or drives. */
export function pinOn(item: Item, netlist: Netlist): Pin | undefined {
  if (item.kind === 'net' || item.kind === 'write')
    return netlist.pinOf(item.kind === 'net' ? item.name : item.target);
  return item.kind === 'pin' ? item : undefined;
}

/** What joins a pin to its signal, in the words that complete "no … was found". */
export function driverOf({ cell, port }: Pin, { conventions }: VerilogModule): string {
  return `${conventions.isFrameworks(port) ? 'binding for' : 'connect to'} ${cell.name}.${port}`;
}

/** The first few writes and tasks on one side of an `if`, without the temporaries. */
export function firstGuardedBy(
  { netlist, isTemporary }: VerilogModule,
  decision: Decision,
  isTaken: boolean,
): (Write | Task)[] {
  const items: (Write | Task)[] = [];
  for (const item of netlist.guardedBy(decision, isTaken)) {
    if (item.kind === 'write' && isTemporary(item.target) && netlist.definitionOf(item.target))
      continue;
    if (items.push(item) >= MOST_GUARDED) break;
  }
  return items;
}

/** The words of the names and the numbers in an expression, and in the temporaries that it reads. */
export function wordsIn(
  term: NetTerm | undefined,
  { netlist, isTemporary }: VerilogModule,
): Set<string> {
  const words = new Set<string>();
  const pending = term ? [term] : [];
  for (const one of pending) {
    if (pending.length > MOST_READ) break;
    if (one.kind === 'operation') pending.push(...one.operands.slice(0, MOST_READ));
    else if (one.kind === 'constant') words.add(`${one.value}`);
    else {
      const definition = isTemporary(one.name) ? netlist.definitionOf(one.name) : undefined;
      if (definition) pending.push(definition.value);
      else if (!isTemporary(one.name)) for (const word of wordsOf(one.name)) words.add(word);
    }
  }
  words.delete('io');
  return words;
}

export function sharedCount(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  return [...a].filter((word) => b.has(word)).length;
}

/** Where `part` ends in `whole`, at its last occurrence; -1 if it has none. */
export function endWithin(whole: readonly string[], part: readonly string[]): number {
  for (let end = whole.length; end >= part.length && part.length > 0; end--)
    if (part.every((word, at) => whole[end - part.length + at] === word)) return end;
  return -1;
}
