/** FIRRTL as it is written, from version 1 to 7, with the memories that only Chisel writes. */
export type Type = Ground | Bundle | Vector | Enum | Probe | OtherType;

export interface Ground {
  readonly kind: 'UInt' | 'SInt' | 'Analog' | 'Clock' | 'Reset' | 'AsyncReset';
  /** Absent where it is left to inference, or cannot be inferred. */
  readonly width?: number;
}

export interface BundleField {
  readonly name: string;
  readonly isFlipped: boolean;
  readonly type: Type;
}

export interface Bundle {
  readonly kind: 'bundle';
  readonly fields: readonly BundleField[];
}

export interface Vector {
  readonly kind: 'vector';
  readonly element: Type;
  readonly length: number;
}

export interface Enum {
  readonly kind: 'enum';
  readonly variants: readonly { readonly name: string; readonly type?: Type }[];
}

export interface Probe {
  readonly kind: 'probe';
  readonly content: Type;
}

/** An alias, a property's type or one that is no longer in the language. Without a name, it is unknown. */
export interface OtherType {
  readonly kind: 'other';
  readonly name?: string;
}

export type Expression = Reference | Literal | Application;

/** A name, then its fields, its elements, and the elements that are chosen at run time. */
export interface Reference {
  readonly kind: 'reference';
  readonly name: string;
  readonly steps: readonly (string | number | Expression)[];
}

export interface Literal {
  readonly kind: 'literal';
  readonly type: Type;
  /** Absent for a property. */
  readonly value?: bigint;
}

/** A primitive operation, `mux`, `read`, `probe`, an intrinsic or an enum's variant. */
export interface Application {
  readonly kind: 'application';
  readonly operator: string;
  readonly operands: readonly Expression[];
  /** The plain numbers among its arguments, as in `bits(x, 7, 0)`. */
  readonly parameters: readonly number[];
  /** Its strings, as they are written between the quotes. */
  readonly texts: readonly string[];
  /** Where it states its own. */
  readonly type?: Type;
}

/** Where a statement's `@[…]` stands. */
export interface Info {
  readonly line: number;
  readonly start: number;
  readonly end: number;
}

/** One side of a `when`, or one case of a `match`. */
export interface Block {
  readonly head: Conditional;
  readonly isTaken: boolean;
}

interface Placed {
  readonly line: number;
  readonly info?: Info;
  /** The innermost around it. Blocks may nest thousands deep, so statements are a list and not a tree. */
  readonly block?: Block;
}

export interface Conditional extends Placed {
  readonly kind: 'when';
  /** Absent where the head of the block could not be read. */
  readonly condition?: Expression;
}

export type Declared = { readonly name: string } & (
  | { readonly kind: 'input' | 'output' | 'wire'; readonly type: Type }
  | {
      readonly kind: 'register';
      readonly type: Type;
      readonly clock: Expression;
      readonly reset?: { readonly signal: Expression; readonly value: Expression };
    }
  | { readonly kind: 'node'; readonly value: Expression }
  | { readonly kind: 'instance'; readonly module: string }
  | {
      readonly kind: 'memory';
      readonly word: Type;
      readonly depth: number;
      readonly readLatency: number;
      /** Absent for Chisel's `cmem` and `smem`, whose ports are statements. */
      readonly ports?: readonly { readonly name: string; readonly kind: string }[];
    }
  | {
      readonly kind: 'memoryPort';
      readonly direction: string;
      readonly memory: string;
      readonly address: Expression;
      readonly clock: Expression;
    }
);

export type Action =
  /** `connect`, `<=`, `<-`, `define` and `propassign`. Without a value, `invalidate`. */
  | { readonly kind: 'connect'; readonly sink: Reference; readonly value?: Expression }
  /** An assertion, a `printf`, `stop`, `attach`, `force` or an intrinsic. */
  | { readonly kind: 'command'; readonly call: Application };

export type Declaration = Declared & Placed;
export type FirrtlStatement = Declaration | (Action & Placed) | Conditional;

export interface ParsedModule {
  readonly name: string;
  /** The ports are the first. */
  readonly statements: readonly FirrtlStatement[];
  /** The statements that could not be read. */
  readonly skipped: readonly { readonly line: number; readonly reason: string }[];
}

export const UNKNOWN_TYPE: OtherType = { kind: 'other' };
