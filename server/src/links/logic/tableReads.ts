import type { NetTerm } from '../../hdl/verilog/expressions';
import { termsIn, type Netlist } from '../../hdl/verilog/netlist';
import { bestBy, getOrCreate } from '../../support/collections';
import type { Id, Logic } from './logic';

/** More reads of one table are not compared. */
const MOST_READS = 32;

interface Table {
  readonly rows: ReadonlySet<Id>;
  /** Each read, by its index. */
  readonly reads: Map<Id, Id>;
}

/** The Verilog's reads of a `Vec` at a run-time index: `_GEN[address]` from firtool, a `case` from SpinalHDL, a chain of `?:` from Chisel 3. */
export class TableReads {
  private byRow?: Map<Id, Table[]>;

  constructor(
    private readonly netlist: Netlist,
    private readonly logic: Logic,
  ) {}

  /** The one read whose index is most like this, of a table that has some rows. */
  find(index: Id, rows: readonly Id[]): Id | undefined {
    this.byRow ??= this.byEachRow([...this.indexed(), ...this.cased(), ...this.chained()]);
    const tables = (this.byRow.get(rows[0]) ?? []).slice(0, MOST_READS);
    const reads = tables
      .filter((table) => rows.every((row) => table.rows.has(row)))
      .flatMap((table) => [...table.reads]);
    const likenessOf = ([own]: readonly Id[]): number =>
      Number(own === index) + this.logic.likeness(own, index);
    const [best, other] = bestBy(reads, likenessOf);
    return best && !other && likenessOf(best) > 0 ? best[1] : undefined;
  }

  private byEachRow(tables: readonly Table[]): Map<Id, Table[]> {
    const byRow = new Map<Id, Table[]>();
    for (const table of tables)
      for (const row of table.rows) getOrCreate(byRow, row, (): Table[] => []).push(table);
    return byRow;
  }

  private indexed(): Iterable<Table> {
    const { netlist, logic } = this;
    const tables = new Map<NetTerm, Table>();
    const pending = netlist.items.flatMap(termsIn);
    for (let term = pending.pop(); term; term = pending.pop()) {
      if (term.kind !== 'operation') continue;
      for (const operand of term.operands) pending.push(operand);
      const [name, index] = term.operands;
      const rows =
        term.operator === 'index' && name.kind === 'net'
          ? netlist.definitionOf(name.name)?.value
          : undefined;
      if (rows?.kind !== 'operation') continue;
      const { reads } = getOrCreate(tables, rows, () => ({
        rows: this.idsOf(rows.operands),
        reads: new Map(),
      }));
      if (reads.size < MOST_READS) reads.set(logic.ofTerm(index), logic.ofTerm(term));
    }
    return tables.values();
  }

  private *cased(): Iterable<Table> {
    const { netlist, logic } = this;
    for (const { name, role } of netlist.nets.values()) {
      const writes = role === 'wire' ? netlist.writesTo(name) : [];
      const label = writes.length > 1 ? writes[0].arm?.decision : undefined;
      const test = label && !label.arm ? label.condition : undefined;
      if (
        test?.kind !== 'operation' ||
        test.operator !== '==' ||
        writes.some(({ value }) => value.kind !== 'net')
      )
        continue;
      const reads = new Map([
        [logic.ofTerm(test.operands[0]), logic.ofTerm({ kind: 'net', name })],
      ]);
      yield { rows: this.idsOf(writes.map(({ value }) => value)), reads };
    }
  }

  private chained(): Iterable<Table> {
    const { netlist, logic } = this;
    /** By the wire at the end of each chain so far. */
    const chains = new Map<string, { index: Id; rows: Set<Id> }>();
    for (const name of netlist.nets.keys()) {
      const value = netlist.definitionOf(name)?.value;
      const [test, row, rest] =
        value?.kind === 'operation' && value.operator === 'mux' ? value.operands : [];
      const [number, subject] =
        test?.kind === 'operation' && test.operator === '==' ? test.operands : [];
      if (number?.kind !== 'constant' || row.kind !== 'net' || rest.kind !== 'net') continue;
      const index = logic.ofTerm(subject);
      const earlier = chains.get(rest.name);
      const chain = earlier?.index === index ? earlier : { index, rows: this.idsOf([rest]) };
      if (chain === earlier) chains.delete(rest.name);
      chain.rows.add(logic.ofTerm(row));
      chains.set(name, chain);
    }
    return [...chains].map(([name, { index, rows }]) => ({
      rows,
      reads: new Map([[index, logic.ofTerm({ kind: 'net', name })]]),
    }));
  }

  private idsOf(terms: readonly NetTerm[]): Set<Id> {
    return new Set(terms.map((term) => this.logic.ofTerm(term)));
  }
}
