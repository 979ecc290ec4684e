/** What one pin or wire of a memory belongs to. */
export interface MemoryAccess {
  readonly kind: 'read' | 'write' | 'any';
  /** What the names of all pins or wires of this access start with. */
  readonly prefix: string;
}

/** The names that a generator makes up in its Verilog. The rules for lines know a generator by this alone. */
export interface Conventions {
  /** Whether a name was made up, for an expression or for a signal that the Scala does not name. */
  readonly isTemporary: (name: string) => boolean;
  /** The signal that a name may merely spell out for the simulator. */
  shadowOf(name: string): string | undefined;
  /** The name may be that of an expression over a stream, which no connect to the stream drives. */
  isHandshake(name: string): boolean;
  /** The design's name for a `localparam`. Both are what follows the name of its owner. */
  constantOf(rest: string): string;
  /** A signal's name without what the generator put before it. */
  withoutPrefix(name: string): string;
  /** For a pin of a memory that became an instance. */
  accessOfPin(port: string): MemoryAccess | undefined;
  /** For a wire of a memory that stayed in the module: the wires of its access, and the one that only a write has. */
  wiresOfAccess(name: string): { readonly inputs: readonly string[]; readonly mask?: string };
  /** A port or a pin that a framework adds and connects, at places in its own code. */
  isFrameworks(name: string): boolean;
  /** A locator on an assignment names that one statement, and not all that was merged into it. */
  readonly hasExactLocators: boolean;
}
