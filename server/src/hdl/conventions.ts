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
  /** The name is that of a wire which lets another module read a signal. */
  isProbe(name: string): boolean;
  /** The source line that a name spells out, as `when_Gate_l14` does. */
  lineIn(name: string): { readonly stem: string; readonly line: number } | undefined;
  /** A signal's name without what the generator put before it. */
  withoutPrefix(name: string): string;
  /** For a pin of a memory that became an instance. */
  accessOfPin(port: string): MemoryAccess | undefined;
  /** For a wire of a memory that stayed in the module: the wires of its access, and the one that only a write has. */
  wiresOfAccess(name: string): { readonly inputs: readonly string[]; readonly mask?: string };
  /** A port or a pin that a framework adds and connects, at places in its own code. */
  readonly isFrameworks: (name: string) => boolean;
  /** An instance that a framework adds. */
  isFrameworksCell(name: string): boolean;
  /** A locator on an assignment names that one statement, and not all that was merged into it. */
  readonly hasExactLocators: boolean;
  /** Each connect has lines of its own, under an `if` for each of its `when`s. */
  readonly keepsStatements: boolean;
  /** Any signal can be given a direction later, and `io` can lose its name. */
  readonly hasLoosePorts: boolean;
}
