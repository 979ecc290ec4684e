import { isImplicitPort } from '../../hdl/generators';
import { leavesOf } from '../../hdl/terms';
import type { NetTerm } from '../../hdl/verilog/expressions';
import { spend } from '../../support/budget';
import { getOrCreate } from '../../support/collections';
import { positive, type Id } from '../logic/logic';
import type { VerilogModule } from '../modules/verilogModule';
import type { Reading } from '../names/reading';

const MOST_SIGNALS = 30;
const MOST_NAMES = 2000;

/** Which of the Verilog's signals a value of the design is computed from. Each signal is one bit of a number. */
export class SignalSets {
  private readonly bits = new Map<Id, bigint>();
  private readonly sets = new WeakMap<Reading, bigint>();

  constructor(private readonly verilog: VerilogModule) {}

  /** Tells which share of the signals in some terms a value is computed from. */
  sharesOf(terms: readonly NetTerm[]): (value?: Reading) => number {
    const wanted = [...this.signalsIn(terms)].map((id) => this.bitOf(id));
    const all = wanted.reduce((set, bit) => set | bit, 0n);
    return (value) => {
      const shared = value && all ? this.setOf(value) & all : 0n;
      return shared ? wanted.filter((bit) => shared & bit).length / wanted.length : 0;
    };
  }

  /** Wires may feed each other in a chain of thousands, so this does not call itself. */
  private setOf(root: Reading): bigint {
    const { sets } = this;
    const open = sets.has(root) ? [] : [root];
    while (open.length > 0) {
      const reading = open[open.length - 1];
      const height = open.length;
      spend();
      for (const one of reading.inner) if (!sets.has(one)) open.push(one);
      if (open.length > height) continue;
      open.pop();
      const set = reading.inner.reduce((all, one) => all | (sets.get(one) ?? 0n), 0n);
      sets.set(reading, reading.inner.length > 0 ? set : this.ofLeaf(reading.id));
    }
    return sets.get(root) ?? 0n;
  }

  private ofLeaf(id: Id): bigint {
    const { operator, operands } = this.verilog.logic.node(id);
    if (operator === 'constant' || operator === 'unknown') return 0n;
    // A bit of a signal is read as one thing.
    return (
      this.bitOf(positive(id)) | (operator === 'bits' ? this.bitOf(positive(operands[0])) : 0n)
    );
  }

  private bitOf(id: Id): bigint {
    return getOrCreate(this.bits, id, () => 1n << BigInt(this.bits.size));
  }

  private signalsIn(terms: readonly NetTerm[]): Set<Id> {
    const { logic, netlist, isTemporary } = this.verilog;
    const names = new Set(terms.flatMap((term) => leavesOf(term).map(({ name }) => name)));
    const ids = new Set<Id>();
    for (const name of names) {
      if (ids.size >= MOST_SIGNALS || names.size > MOST_NAMES) break;
      const definition = isTemporary(name) ? netlist.definitionOf(name) : undefined;
      if (definition) for (const leaf of leavesOf(definition.value)) names.add(leaf.name);
      else if (!isTemporary(name) && !isImplicitPort(name))
        ids.add(positive(logic.ofTerm({ kind: 'net', name })));
    }
    return ids;
  }
}
