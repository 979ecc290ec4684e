import type { Netlist } from '../../hdl/verilog/netlist';
import { leavesOf } from '../../hdl/terms';
import type { NetTerm } from '../../hdl/verilog/expressions';
import { getOrCreate } from '../../support/collections';

/** An expression in canonical form. Its lowest bit says that it is negated. */
export type Id = number;

export interface Node {
  readonly operator: string;
  readonly operands: readonly Id[];
  readonly value?: bigint;
  readonly width?: number;
  /** It is computed from a parameter, or from a signal that differs between the turns of a loop. */
  readonly isOpen?: boolean;
}

/** The subexpressions nearest to an expression's root, but for constants. */
export interface Cone {
  readonly ids: ReadonlySet<Id>;
  /** Nothing in it is cut off or unknown. */
  readonly isWhole: boolean;
}

const LARGEST_CONE = 64;
/** A chain of `?:` or of `|` may be thousands long. What lies deeper is unknown. */
const DEEPEST_TERM = 200;
const MOST_PARTS = 30;
const WIDEST_FOLDED = 4096;
export const COMMUTATIVE = new Set(['and', '==', '+', '*', '^']);

export const not = (id: Id): Id => id ^ 1;
export const positive = (id: Id): Id => id & ~1;

/**
 * Gives equal numbers to expressions of a module's Verilog and of its source that are the same but
 * for temporaries and the compiler's usual rewritings. A value and its being non-zero count as one.
 */
export class Logic {
  private readonly nodes: Node[] = [];
  private readonly ids = new Map<string, Id>();
  private readonly ofNets = new Map<string, Id>();
  private readonly ofLines = new Map<NetTerm, Id>();
  private readonly cones = new Map<Id, Cone>();

  constructor(private readonly netlist: Netlist) {}

  node(id: Id): Node {
    return this.nodes[id >> 1];
  }

  constant(value?: bigint): Id {
    const node = { operator: 'constant', operands: [], value };
    return value === undefined ? this.fresh(node) : this.intern(`#${value}`, node);
  }

  isConstant(id: Id): boolean {
    return this.node(id).operator === 'constant';
  }

  isOpen(id: Id): boolean {
    const { operator, value, isOpen = false } = this.node(id);
    return isOpen || operator === 'any' || (operator === 'constant' && value === undefined);
  }

  valueOf(id: Id): bigint | undefined {
    return id & 1 ? undefined : this.node(id).value;
  }

  /** Equal to nothing else, and computed from these. */
  unknown(operands: readonly Id[] = [], operator = 'unknown'): Id {
    return this.fresh({ operator, operands });
  }

  ofTerm(term: NetTerm, depth = 0): Id {
    if (term.kind === 'constant') return this.constant(term.value);
    if (term.kind === 'net') return this.ofNet(term.name);
    if (depth > DEEPEST_TERM) return this.unknown();
    const known = (): Id =>
      this.apply(
        term.operator,
        term.operands.map((operand) => this.ofTerm(operand, depth + 1)),
      );
    return depth === 0 ? getOrCreate(this.ofLines, term, known) : known();
  }

  apply(operator: string, operands: readonly Id[]): Id {
    const [a, b] = operands;
    if (operands.length === 1) {
      if (operator === 'same' || operator === 'concat') return a;
      if (operator === 'not') return not(a);
      const { width } = this.node(a);
      if (operator === 'all' && width && width <= 64)
        return this.equality(positive(a), a & 1 ? 0n : 2n ** BigInt(width) - 1n);
    }
    if (operands.length === 2) {
      if (operator === 'or') return not(this.apply('and', [not(a), not(b)]));
      if (operator === '!=') return not(this.apply('==', operands));
      if (operator === '>') return this.apply('<', [b, a]);
      if (operator === '>=') return not(this.apply('<', operands));
      if (operator === '<=') return not(this.apply('<', [b, a]));
      const [left, right] = operands.map((operand) => this.valueOf(operand));
      const pattern =
        operator === '==' ? operands.findIndex((id) => this.node(id).operator === 'pattern') : -1;
      if (pattern >= 0) {
        const [mask, value] = this.node(operands[pattern]).operands;
        return this.apply('==', [this.apply('and', [operands[1 - pattern], mask]), value]);
      }
      if (operator === '==' && right !== undefined) return this.equality(a, right);
      if (operator === '==' && left !== undefined) return this.equality(b, left);
      if (operator === '<' && left !== undefined && right === undefined)
        return not(this.apply('<', [b, this.constant(left + 1n)]));
    }
    if (operator === 'bits' && operands.length === 3) {
      const [word, high, low] = operands.map((operand) => this.valueOf(operand));
      if (
        word !== undefined &&
        high !== undefined &&
        low !== undefined &&
        low <= high &&
        high < WIDEST_FOLDED
      )
        return this.constant(BigInt.asUintN(Number(high - low) + 1, word >> low));
      const inner = a & 1 ? undefined : this.node(a);
      const offset = inner?.operator === 'bits' ? this.valueOf(inner.operands[2]) : undefined;
      if (inner && offset !== undefined && high !== undefined && low !== undefined)
        return this.apply(operator, [
          inner.operands[0],
          this.constant(high + offset),
          this.constant(low + offset),
        ]);
    }
    if (operator === 'concat' && operands.some((id) => this.isShortConcatenation(id)))
      return this.apply(
        operator,
        operands.flatMap((id) => (this.isShortConcatenation(id) ? this.node(id).operands : [id])),
      );
    if (operator === 'concat' && operands.length > 1 && this.valueOf(a) === 0n) {
      const first = operands.findIndex((operand) => this.valueOf(operand) !== 0n);
      return this.apply(operator, operands.slice(first));
    }
    if (operator === 'mux' && operands.length === 3 && a & 1)
      return this.apply(operator, [not(a), operands[2], b]);
    return this.plain(operator, operands);
  }

  cone(root: Id): Cone {
    return getOrCreate(this.cones, positive(root), () => {
      const ids = new Set(this.isConstant(root) ? [] : [positive(root)]);
      let isWhole = true;
      for (const id of ids) {
        const { operator, operands } = this.node(id);
        isWhole &&= operator !== 'unknown';
        for (const operand of operands) {
          if (ids.size >= LARGEST_CONE) return { ids, isWhole: false };
          if (!this.isConstant(operand)) ids.add(positive(operand));
        }
      }
      return { ids, isWhole };
    });
  }

  /** A condition, and then those that it joins with `&` or `|`. */
  partsOf(condition: Id): Id[] {
    const parts = new Set([condition]);
    for (const id of parts) {
      const { operator, operands } = this.node(id);
      if (operator === 'and' && parts.size < MOST_PARTS)
        for (const operand of operands) parts.add(operand ^ (id & 1));
    }
    return [...parts];
  }

  contains(outer: Id, inner: Id): boolean {
    return this.cone(outer).ids.has(positive(inner));
  }

  /** From 0, for expressions that share nothing, to 1. */
  likeness(a: Id, b: Id): number {
    const [own, other] = [this.cone(a).ids, this.cone(b).ids];
    let shared = 0;
    for (const id of own) if (other.has(id)) shared++;
    return shared === 0 ? 0 : shared / (own.size + other.size - shared);
  }

  /** They cannot be two forms of one value. A compiler may well fold a value to a constant. */
  contradicts(written: Id, generated: Id): boolean {
    const [own, other] = [this.valueOf(written), this.valueOf(generated)];
    // A constant may have been cut to its sink's width.
    if (own !== undefined && other !== undefined)
      return own !== other && BigInt.asUintN(other.toString(2).length, own) !== other;
    if (this.isConstant(generated)) return false;
    const areWhole = this.cone(written).isWhole && this.cone(generated).isWhole;
    return areWhole && this.likeness(written, generated) === 0;
  }

  /** Chains of temporaries can be thousands long, so those that a wire needs are done first. */
  private ofNet(wanted: string): Id {
    const { netlist, ofNets } = this;
    const known = ofNets.get(wanted);
    if (known !== undefined) return known;
    const pending = [{ name: wanted, isReady: false }];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { name, isReady } = next;
      const value = netlist.definitionOf(name)?.value;
      if (isReady && value) ofNets.set(name, this.ofTerm(value));
      if (ofNets.has(name)) continue;
      const width = netlist.nets.get(name)?.width;
      ofNets.set(name, this.fresh({ operator: 'net', operands: [], width }));
      if (!value) continue;
      pending.push({ name, isReady: true });
      for (const leaf of leavesOf(value)) pending.push({ name: leaf.name, isReady: false });
    }
    return this.ofNet(wanted);
  }

  /** It may be one of a chain of thousands, which would take their square to flatten. */
  private isShortConcatenation(id: Id): boolean {
    const { operator, operands } = this.node(id);
    return operator === 'concat' && !(id & 1) && operands.length < LARGEST_CONE;
  }

  /** firtool writes `(x & 8'hC1) == 8'h41` as `{x[7:6], x[0]} == 3'h3`. */
  private maskedEquality(word: Id, mask: bigint, value: bigint): Id {
    const digits = mask.toString(2);
    const runs = [...digits.matchAll(/1+/g)].map(({ 0: ones, index }) => {
      const low = BigInt(digits.length - index - ones.length);
      return { low, width: BigInt(ones.length) };
    });
    const pieces = runs.map(({ low, width }) =>
      this.apply('bits', [word, this.constant(low + width - 1n), this.constant(low)]),
    );
    const packed = runs.reduce(
      (sum, { low, width }) => (sum << width) | BigInt.asUintN(Number(width), value >> low),
      0n,
    );
    return this.equality(this.apply('concat', pieces), packed);
  }

  private equality(id: Id, value: bigint): Id {
    const { operator, operands } = this.node(id);
    const at =
      operator === 'and' && !(id & 1) ? operands.findIndex((one) => this.valueOf(one)) : -1;
    if (at >= 0)
      return this.maskedEquality(operands[1 - at], this.valueOf(operands[at]) as bigint, value);
    if (value === 0n) return not(id);
    if (value === 1n && this.node(id).width === 1) return id;
    return this.plain('==', [id, this.constant(value)]);
  }

  private plain(operator: string, given: readonly Id[]): Id {
    const operands = COMMUTATIVE.has(operator) ? given.toSorted((a, b) => a - b) : given;
    const isBit =
      operator === '==' || operator === '<' || (operator === 'bits' && given[1] === given[2]);
    return this.intern(`${operator} ${operands.join(' ')}`, {
      operator,
      operands,
      width: isBit ? 1 : operator === 'bits' ? this.widthOfRange(given) : undefined,
      isOpen: operands.some((id) => this.isOpen(id)),
    });
  }

  private widthOfRange([, ...bounds]: readonly Id[]): number | undefined {
    const [high, low] = bounds.map((id) => this.valueOf(id));
    return high === undefined || low === undefined ? undefined : Number(high - low) + 1;
  }

  private intern(key: string, node: Node): Id {
    return getOrCreate(this.ids, key, () => this.fresh(node));
  }

  private fresh(node: Node): Id {
    return 2 * (this.nodes.push(node) - 1);
  }
}
