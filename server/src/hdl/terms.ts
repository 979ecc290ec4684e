import type { Site } from './site';

/** An expression of Verilog, FIRRTL or Chisel, over that language's kind of named value. */
export type Term<Leaf> = Leaf | Constant | Operation<Leaf>;

export interface Constant {
  readonly kind: 'constant';
  /** Absent where it is not known, as for a parameter or `'bx`. */
  readonly value?: bigint;
  /** Of an enum's value or a state, whose encoding is the generator's choice. */
  readonly symbol?: { readonly group: string; readonly name: string };
}

/**
 * The three languages share these operators: `not`, `and`, `or`, `mux`, `concat`, `bits`, `index`,
 * `all`, `same`, and Verilog's spelling of comparisons and arithmetic. Any other is opaque.
 */
export interface Operation<Leaf> {
  readonly kind: 'operation';
  readonly operator: string;
  readonly operands: readonly Term<Leaf>[];
  /** Where it is written, if that is in Scala. */
  site?: Site;
}

export function constant(value?: bigint | number): Constant {
  return { kind: 'constant', value: value === undefined ? undefined : BigInt(value) };
}

export function operation<Leaf>(operator: string, ...operands: Term<Leaf>[]): Operation<Leaf> {
  return { kind: 'operation', operator, operands };
}

const RADIX_PREFIXES: Record<string, string> = { h: '0x', x: '0x', b: '0b', o: '0o', d: '' };

/** `radix` is the letter that all three languages use. */
export function parseDigits(digits: string, radix = 'd'): Constant {
  try {
    return constant(BigInt(RADIX_PREFIXES[radix.toLowerCase()] + digits.replaceAll('_', '')));
  } catch {
    return constant();
  }
}

/** The named values of a term, from left to right. */
export function leavesOf<Leaf extends { readonly kind: 'net' | 'signal' }>(
  term: Term<Leaf>,
): Leaf[] {
  const leaves: Leaf[] = [];
  const seen = new Set<Term<Leaf>>();
  const pending = [term];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.kind === 'constant' || seen.has(next)) continue;
    seen.add(next);
    if (next.kind !== 'operation') leaves.push(next);
    else for (const operand of next.operands.toReversed()) pending.push(operand);
  }
  return leaves;
}
