import type { Ground } from '../hdl/firrtl/tree';

/** Why a signal has no value that can be vouched for. */
export interface Unknown {
  readonly reason: string;
}

/** Negative for an `SInt` below zero. */
export type Value = bigint | Unknown;

export const isKnown = (value: Value): value is bigint => typeof value === 'bigint';

export interface Operand {
  readonly value: bigint;
  readonly width: number;
}

const BINARY = /^(?:add|sub|mul|div|rem|n?eq|[lg](?:t|eq)|dsh[lr]|and|x?or)$/;
const WIDEST = 1 << 20;
export const NO_WIDTH: Unknown = { reason: 'its width could not be worked out' };
const BY_ZERO: Unknown = { reason: 'it divides by zero' };

const truth = (holds: boolean): bigint => (holds ? 1n : 0n);
const bitsOf = ({ value, width }: Operand): bigint => BigInt.asUintN(width, value);

type Operation = (operands: readonly Operand[], parameters: readonly number[]) => Value;

/** Each gives the exact result, which is then cut to its type. */
const OPERATIONS = new Map<string, Operation>(
  Object.entries<Operation>({
    add: ([a, b]) => a.value + b.value,
    sub: ([a, b]) => a.value - b.value,
    mul: ([a, b]) => a.value * b.value,
    div: ([a, b]) => (b.value === 0n ? BY_ZERO : a.value / b.value),
    rem: ([a, b]) => (b.value === 0n ? BY_ZERO : a.value % b.value),
    eq: ([a, b]) => truth(a.value === b.value),
    neq: ([a, b]) => truth(a.value !== b.value),
    lt: ([a, b]) => truth(a.value < b.value),
    leq: ([a, b]) => truth(a.value <= b.value),
    gt: ([a, b]) => truth(a.value > b.value),
    geq: ([a, b]) => truth(a.value >= b.value),
    'pad asUInt asSInt asClock asAsyncReset asReset cvt tail': ([a]) => a.value,
    shl: ([a], [by]) => a.value << BigInt(by),
    shr: ([a], [by]) => a.value >> BigInt(by),
    dshl: ([a, b]) => a.value << bitsOf(b),
    dshr: ([a, b]) => a.value >> (bitsOf(b) > a.width ? BigInt(a.width) : bitsOf(b)),
    neg: ([a]) => -a.value,
    not: ([a]) => ~a.value,
    and: ([a, b]) => a.value & b.value,
    or: ([a, b]) => a.value | b.value,
    xor: ([a, b]) => a.value ^ b.value,
    andr: ([a]) => truth(BigInt.asUintN(a.width, ~a.value) === 0n),
    orr: ([a]) => truth(a.value !== 0n),
    xorr: ([a]) => BigInt(bitsOf(a).toString(2).replaceAll('0', '').length % 2),
    cat: (all) => all.reduce((high, low) => (high << BigInt(low.width)) | bitsOf(low), 0n),
    bits: ([a], [, low]) => a.value >> BigInt(low),
    head: ([a], [count]) => a.value >> BigInt(a.width - count),
  }).flatMap(([names, operation]) => names.split(' ').map((name) => [name, operation] as const)),
);

export function hasWidth({ width }: Ground): boolean {
  return width !== undefined && width >= 0 && width <= WIDEST;
}

/** Cut or extended to a type. */
export function fitted(value: Value, type: Ground): Value {
  if (!isKnown(value)) return value;
  const { kind, width = 0 } = type;
  if (!hasWidth(type)) return NO_WIDTH;
  return kind === 'SInt' ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value);
}

export function operate(
  operator: string,
  operands: readonly Operand[],
  parameters: readonly number[],
  result: Ground,
): Value {
  const operation = OPERATIONS.get(operator);
  if (!operation)
    return { reason: `it comes from ${operator}, which only a simulator can work out` };
  const isWhole = operands.length >= (BINARY.test(operator) ? 2 : 1);
  return isWhole && hasWidth(result) && parameters.every((one) => one >= 0)
    ? fitted(operation(operands, parameters), result)
    : NO_WIDTH;
}
