import { firstIndex, getOrCreate } from '../../support/collections';
import type { LineRange } from '../lines';
import type { NetTerm } from './expressions';

export type NetKind = 'input' | 'output' | 'register' | 'memory' | 'wire';

export interface Net extends LineRange {
  readonly kind: 'net';
  readonly name: string;
  role: NetKind;
  /** Where only one field of a struct is asked about. */
  readonly within?: string;
  readonly width?: number;
}

export interface Write extends LineRange {
  readonly kind: 'write';
  readonly target: string;
  /** The field, the element or the one bit that is written, as `_lanes_3`. */
  readonly within?: string;
  /** The bits that are written, highest first. */
  readonly bits?: readonly [number, number];
  readonly value: NetTerm;
  /** `start` is the compiler's randomisation. */
  readonly timing: 'continuous' | 'procedural' | 'start';
  readonly arm?: Arm;
}

/** A system task or an assertion. */
export interface Task extends LineRange {
  readonly kind: 'task';
  /** Its first string, without the quotes. */
  readonly message?: string;
  readonly label?: string;
  /** What is asserted or printed. */
  readonly operands: readonly NetTerm[];
  readonly arm?: Arm;
}

/** The head of an `if`. */
export interface Decision extends LineRange {
  readonly kind: 'decision';
  readonly condition: NetTerm;
  /** It is the `default` of a `case`, whose condition is that no label fits. */
  readonly isDefault?: boolean;
  readonly arm?: Arm;
  /** What it guards, at any depth, is these items and those between. */
  readonly firstItem: number;
  elseItem: number;
  endItem: number;
}

/** One side of an `if`. As an item, a line that has only `else`. */
export interface Arm extends LineRange {
  readonly kind: 'arm';
  readonly decision: Decision;
  readonly isTaken: boolean;
}

export interface Cell extends LineRange {
  readonly kind: 'cell';
  readonly name: string;
  readonly module: string;
  readonly pins: Pin[];
}

export interface Pin extends LineRange {
  readonly kind: 'pin';
  readonly cell: Cell;
  readonly port: string;
  /** Absent where it is left open. */
  readonly value?: NetTerm;
}

/** The head of an `always` or `initial` block, or of a `case`. */
export interface Process extends LineRange {
  readonly kind: 'process';
  /** The labels of a `case`. */
  readonly cases?: readonly Decision[];
}

/** One of the later lines of a write that runs over many. It is not among a netlist's `items`. */
export interface Piece extends LineRange {
  readonly kind: 'piece';
  readonly whole: Write;
}

export type Item = Process | Net | Write | Task | Decision | Arm | Cell | Pin | Piece;

/** A Verilog module as ports, signals, instances with their pins, and writes with their guards. */
export class Netlist {
  /** In the order of their first lines. */
  readonly items: Item[] = [];
  readonly nets = new Map<string, Net>();
  readonly cells = new Map<string, Cell>();
  readonly constants: string[] = [];
  private readonly writes = new Map<string, Write[]>();
  private readonly pinsByNet = new Map<string, Pin[]>();

  private readonly pieces = new Map<number, Piece>();

  constructor(
    /** The signals that have fields. */
    readonly structs: ReadonlySet<string>,
  ) {}

  add(item: Item): void {
    this.items.push(item);
    if (item.kind === 'net' && !this.isPort(item.name)) this.nets.set(item.name, item);
    if (item.kind === 'cell') this.cells.set(item.name, item);
    if (item.kind === 'write' && item.timing !== 'start')
      getOrCreate(this.writes, item.target, (): Write[] => []).push(item);
    if (item.kind === 'pin' && item.value?.kind === 'net')
      getOrCreate(this.pinsByNet, item.value.name, (): Pin[] => []).push(item);
  }

  /** A `localparam`, which no line of the Scala made. */
  define(constant: Write): void {
    const { target: name } = constant;
    this.writes.set(name, [constant]);
    this.constants.push(name);
  }

  isPort(name: string): boolean {
    const role = this.nets.get(name)?.role;
    return role === 'input' || role === 'output';
  }

  writesTo(name: string): readonly Write[] {
    return this.writes.get(name) ?? [];
  }

  /** The one write that says what a wire or an output is. */
  definitionOf(name: string): Write | undefined {
    const [write, second] = this.writesTo(name);
    const role = this.nets.get(name)?.role;
    if (write?.within !== undefined || write?.bits) return undefined;
    return !second && (role === 'wire' || write?.timing === 'continuous') ? write : undefined;
  }

  pinsOn(name: string): readonly Pin[] {
    return this.pinsByNet.get(name) ?? [];
  }

  /** The pin whose own wire this is: `_alu_io_y` from firtool, `alu_io_y` from the Scala compiler. */
  pinOf(name: string): Pin | undefined {
    if (this.isPort(name)) return undefined;
    const pins = this.pinsOn(name);
    // Older versions of SpinalHDL give an input's wire no name.
    const isNameless = /^_zz_\d+_?$/.test(name) && this.nets.get(name)?.role === 'wire';
    if (isNameless && pins.length === 1 && this.writes.has(name)) return pins[0];
    return pins.find(({ cell, port }) => {
      const own = `${cell.name}_${port}`;
      return [name, name.slice(1)].some(
        (spelt) => spelt === own || spelt.replace(/_\d+$/, '') === own,
      );
    });
  }

  /** The child's ports are not at hand, but a pin drives what nothing else does. */
  isOutput(pin: Pin): boolean {
    if (pin.value?.kind !== 'net') return pin.value === undefined;
    const { name } = pin.value;
    const role = this.nets.get(name)?.role;
    if ((role !== 'wire' && role !== 'output') || this.writesTo(name).length > 0) return false;
    return (this.pinOf(name) ?? pin) === pin;
  }

  /** Where a line has several, as `if (a) b <= c;` has, the last. */
  itemAt(line: number): Item | undefined {
    const next = firstIndex(0, this.items.length, (index) => this.items[index].first > line);
    const item = this.items[next - 1];
    if (item && item.last >= line) return item;
    return item?.kind === 'pin' && item.cell.last >= line ? item.cell : undefined;
  }

  pieceAt(line: number): Piece | undefined {
    const whole = this.itemAt(line);
    if (whole?.kind !== 'write' || line === whole.first || whole.timing === 'start')
      return undefined;
    return getOrCreate(this.pieces, line, () => ({
      kind: 'piece',
      whole,
      first: line,
      last: line,
    }));
  }

  /** The writes and tasks on one side of an `if`. */
  *guardedBy(decision: Decision, isTaken: boolean): Generator<Write | Task> {
    const { firstItem, elseItem, endItem } = decision;
    for (let at = isTaken ? firstItem : elseItem; at < (isTaken ? elseItem : endItem); at++) {
      const item = this.items[at];
      if (item.kind === 'write' || item.kind === 'task') yield item;
    }
  }
}

/** Start-up randomisation and the heads of blocks, which no statement asked for. */
export function isCompilers(item: Item): boolean {
  return (
    (item.kind === 'process' && !item.cases) || (item.kind === 'write' && item.timing === 'start')
  );
}

/** The expressions that a line computes. */
export function termsIn(item: Item): readonly NetTerm[] {
  if (item.kind === 'decision') return [item.condition];
  if (item.kind === 'task') return item.operands;
  if (item.kind === 'pin') return item.value ? [item.value] : [];
  return item.kind === 'write' && item.timing !== 'start' ? [item.value] : [];
}
