import { leavesOf } from '../../hdl/terms';
import type { NetTerm } from '../../hdl/verilog/expressions';
import { termsIn, type Item, type Netlist } from '../../hdl/verilog/netlist';
import { isTable, rowNumberOf } from '../../hdl/verilog/tables';
import { partsOf } from '../../hdl/verilog/termLayout';
import { getOrCreate } from '../../support/collections';
import { not, type Id } from '../logic/logic';
import type { VerilogModule } from '../modules/verilogModule';

const MOST_USES = 6;
/** Chisel 3 has a temporary for each `when` between a value and its signal. */
const MOST_PASSED = 400;
/** Of the operations around a value, those that are looked at for the conditions under which it is chosen. */
const MOST_AROUND = 64;

export interface Row {
  readonly number: number;
  readonly index: Id;
}

/** A line that a value reaches. */
export interface Use {
  readonly item: Item;
  /** What holds where the line takes that value, innermost first. */
  readonly conditions: readonly Id[];
  /** Where the value is a row of a table: its number, and what selects it. */
  readonly row?: Row;
}

/** A temporary on the way. Where it is a table, `entry` is the row that has the value. */
type Passage = Omit<Use, 'item'> & { readonly entry?: number };

/** Follows the value of a temporary to the lines of the author's own signals. */
export class Uses {
  private readers?: Map<string, [Item, NetTerm][]>;

  constructor(private readonly verilog: VerilogModule) {}

  /** The first few, through other temporaries too. `entry` is the row that is meant, if the temporary is a table. */
  of(name: string, own: readonly Id[] = [], entry?: number): Use[] {
    const readers = (this.readers ??= readersIn(this.verilog.netlist));
    const { logic, netlist, isTemporary } = this.verilog;
    const uses = new Map<Item, Use>();
    const passed = new Map<string, Passage>([[name, { conditions: own, entry }]]);
    for (const [next, inner] of passed) {
      for (const [item, term] of readers.get(next) ?? []) {
        const [read] = partsOf(term).readsOf(next);
        const chosen = this.rowOf(read, term, inner.entry);
        const row = inner.row ?? chosen;
        const selected = chosen
          ? [logic.apply('==', [chosen.index, logic.constant(BigInt(chosen.number))])]
          : [];
        const conditions = [
          ...inner.conditions,
          ...selected,
          ...this.conditionsOf(read, term),
        ].slice(0, MOST_AROUND);
        if (item.kind !== 'write' || !isTemporary(item.target))
          uses.set(item, { item, conditions, row });
        else if (!passed.has(item.target))
          passed.set(item.target, {
            conditions,
            row,
            entry: isTable(netlist, item) ? rowNumberOf(read, term) : undefined,
          });
        if (uses.size >= MOST_USES || passed.size > MOST_PASSED) return [...uses.values()];
      }
    }
    return [...uses.values()];
  }

  private rowOf(table: NetTerm, whole: NetTerm, number?: number): Row | undefined {
    const [[reader, place] = []] = partsOf(whole).around(table);
    const isIndexed = number !== undefined && reader?.operator === 'index' && place === 0;
    return isIndexed ? { number, index: this.verilog.logic.ofTerm(reader.operands[1]) } : undefined;
  }

  /** What must hold for a part of an expression to be chosen, innermost first. */
  conditionsOf(part: NetTerm, whole: NetTerm): Id[] {
    const { logic } = this.verilog;
    const conditions: Id[] = [];
    let count = 0;
    for (const [{ operator, operands }, place] of partsOf(whole).around(part)) {
      if (operator === 'mux' && place > 0) {
        const test = logic.ofTerm(operands[0]);
        conditions.push(place === 1 ? test : not(test));
      }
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
