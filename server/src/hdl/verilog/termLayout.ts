import { getOrCreate } from '../../support/collections';
import type { Operation } from '../terms';
import { lineOf, type NetName, type NetTerm } from './expressions';

/** Where the parts of one expression stand: within each other, and on which lines. */
export class TermLayout {
  private readonly parents = new Map<NetTerm, Operation<NetName>>();
  private readonly places = new Map<NetTerm, number>();
  private readonly lines = new Map<NetTerm, number | 'several'>();
  private readonly byLine = new Map<number, NetTerm[]>();
  private readonly byName = new Map<string, NetTerm[]>();

  /** A chain of `?:` may be thousands long, so it is not walked by recursion. */
  constructor(root: NetTerm) {
    const all: NetTerm[] = [];
    const pending = [root];
    for (let term = pending.pop(); term; term = pending.pop()) {
      all.push(term);
      if (term.kind === 'net') getOrCreate(this.byName, term.name, (): NetTerm[] => []).push(term);
      if (term.kind !== 'operation') continue;
      for (let at = term.operands.length - 1; at >= 0; at--) {
        this.parents.set(term.operands[at], term);
        this.places.set(term.operands[at], at);
        pending.push(term.operands[at]);
      }
    }
    for (const term of all.toReversed()) {
      const own =
        term.kind === 'operation'
          ? term.operands.map((one) => this.lines.get(one))
          : [lineOf(term)];
      const [line, other] = new Set(own.filter((one) => one !== undefined));
      if (line !== undefined) this.lines.set(term, other === undefined ? line : 'several');
    }
    for (const term of all) {
      const [line, parent] = [this.lines.get(term), this.parents.get(term)];
      if (typeof line === 'number' && (!parent || this.lines.get(parent) !== line))
        getOrCreate(this.byLine, line, (): NetTerm[] => []).push(term);
    }
  }

  /** The largest parts that stand wholly on a line, from left to right. */
  termsOn(line: number): readonly NetTerm[] {
    return this.byLine.get(line) ?? [];
  }

  readsOf(name: string): readonly NetTerm[] {
    return this.byName.get(name) ?? [];
  }

  /** The operations around a part, innermost first, each with the number of the operand that holds it. */
  *around(part: NetTerm): Generator<[operation: Operation<NetName>, place: number]> {
    for (let term = part, parent; (parent = this.parents.get(term)); term = parent)
      yield [parent, this.places.get(term) ?? 0];
  }
}

const layouts = new WeakMap<NetTerm, TermLayout>();

export function partsOf(root: NetTerm): TermLayout {
  return getOrCreate(layouts, root, () => new TermLayout(root));
}
