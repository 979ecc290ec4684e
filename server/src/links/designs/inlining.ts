import type { Netlist } from '../../hdl/verilog/netlist';
import { getOrCreate } from '../../support/collections';
import { headsOf } from '../../support/nameHeads';

/** Tells which instances the compiler has inlined: they have no cell, but their signals bear their names. */
export class Inlining {
  private readonly cells: Set<string>;
  private readonly namesUnder = new Map<string, string[]>();

  constructor(
    netlist: Netlist,
    /** Makes equal the names that the design cannot tell apart. */
    readonly spell: (name: string) => string = String,
  ) {
    this.cells = new Set([...netlist.cells.keys()].map(spell));
    const nets = [...netlist.nets.keys()].filter(
      (name) => !netlist.isPort(name) && !netlist.pinOf(name),
    );
    for (const name of [...nets, ...netlist.cells.keys()]) {
      const spelt = spell(name.replace(/^_/, ''));
      for (const head of headsOf(spelt))
        if (head !== spelt) getOrCreate(this.namesUnder, head, (): string[] => []).push(spelt);
    }
  }

  hasCell(instance: string): boolean {
    return this.cells.has(this.spell(instance));
  }

  /** `isTaken` says that something else of the design has a name. */
  has(instance: string, isTaken: (name: string) => boolean): boolean {
    const own = this.spell(instance);
    const isItsOwn = (name: string): boolean =>
      ![...headsOf(name)].some((head) => head.length > own.length && isTaken(head));
    return own !== '' && !this.cells.has(own) && (this.namesUnder.get(own) ?? []).some(isItsOwn);
  }
}
