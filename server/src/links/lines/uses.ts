import { leavesOf } from '../../hdl/terms';
import type { NetTerm } from '../../hdl/verilog/expressions';
import type { Item, Netlist } from '../../hdl/verilog/netlist';
import { partsOf } from '../../hdl/verilog/termLayout';
import { getOrCreate } from '../../support/collections';
import { not, type Id } from '../logic/logic';
import type { VerilogModule } from '../modules/verilogModule';

const MOST_USES = 6;
/** Chisel 3 has a temporary for each `when` between a value and its signal. */
const MOST_PASSED = 400;
/** Of the operations around a value, those that are looked at for the conditions under which it is chosen. */
const MOST_AROUND = 64;

/** A line that a value reaches. */
export interface Use {
  readonly item: Item;
  /** What holds where the line takes that value, innermost first. */
  readonly conditions: readonly Id[];
}

/** Follows the value of a temporary to the lines of the author's own signals. */
export class Uses {
  private readers?: Map<string, [Item, NetTerm][]>;

  constructor(private readonly verilog: VerilogModule) {}

  /** The first few, through other temporaries too. `entry` is the row that is meant, if the temporary is a table. */
  of(name: string, own: readonly Id[] = [], entry?: number): Use[] {
    const readers = (this.readers ??= readersIn(this.verilog.netlist));
    const uses = new Map<Item, Use>();
    const passed = new Map([[name, own]]);
    for (const [next, inner] of passed) {
      for (const [item, term] of readers.get(next) ?? []) {
        const [read] = partsOf(term).readsOf(next);
        const around = this.conditionsOf(read, term, next === name ? entry : undefined);
        const conditions = [...inner, ...around].slice(0, MOST_AROUND);
        if (item.kind !== 'write' || !this.verilog.isTemporary(item.target))
          uses.set(item, { item, conditions });
        else if (!passed.has(item.target)) passed.set(item.target, conditions);
        if (uses.size >= MOST_USES || passed.size > MOST_PASSED) return [...uses.values()];
      }
    }
    return [...uses.values()];
  }

  /** What must hold for a part of an expression to be chosen, innermost first. */
  conditionsOf(part: NetTerm, whole: NetTerm, entry?: number): Id[] {
    const { logic } = this.verilog;
    const conditions: Id[] = [];
    let count = 0;
    for (const [{ operator, operands }, place] of partsOf(whole).around(part)) {
      if (operator === 'mux' && place > 0) {
        const test = logic.ofTerm(operands[0]);
        conditions.push(place === 1 ? test : not(test));
      } else if (operator === 'index' && place === 0 && count === 0 && entry !== undefined)
        conditions.push(
          logic.apply('==', [logic.ofTerm(operands[1]), logic.constant(BigInt(entry))]),
        );
      if (++count >= MOST_AROUND) break;
    }
    return conditions;
  }
}

function readersIn({ items }: Netlist): Map<string, [Item, NetTerm][]> {
  const readers = new Map<string, [Item, NetTerm][]>();
  for (const item of items) {
    for (const term of termsIn(item))
      for (const name of new Set(leavesOf(term).map((leaf) => leaf.name)))
        getOrCreate(readers, name, (): [Item, NetTerm][] => []).push([item, term]);
  }
  return readers;
}

function termsIn(item: Item): readonly NetTerm[] {
  if (item.kind === 'decision') return [item.condition];
  if (item.kind === 'task') return item.operands;
  if (item.kind === 'pin') return item.value ? [item.value] : [];
  return item.kind === 'write' && item.timing !== 'start' ? [item.value] : [];
}
