import type { LineRange } from '../../hdl/lines';
import type { Site } from '../../hdl/site';
import type { Item, Write } from '../../hdl/verilog/netlist';
import type { Owner } from '../names/owners';
import type { Statement } from '../names/statements';
import type { Wiring } from '../names/wiring';
import type { Answer } from './answer';
import type { BranchesAsWritten } from './branchesAsWritten';
import type { Driving } from './driving';
import type { Fragments } from './fragments';
import type { GuardIndex } from './guardIndex';
import type { Pins } from './pins';

/** What differs between the Scala and the FIRRTL as witnesses. */
export interface Comparison {
  readonly wiring: Wiring;
  /** The statements that the comments of some lines point into, declarations aside. */
  commented(lines: LineRange): Statement[];
  /** Whether the comments of some lines point at an expression of the user's that is in no statement. */
  namesUnknownCode(lines: LineRange): boolean;
  /** The one place in a write's comment at which its outermost operator is written. */
  operatorOf(write: Write): Site | undefined;
  port(owners: readonly Owner[], name: string): Answer | undefined;
}

/** What the rules for all kinds of line share. */
export interface RuleContext {
  readonly comparison: Comparison;
  readonly wiring: Wiring;
  readonly driving: Driving;
  readonly guards: GuardIndex;
  readonly pins: Pins;
  readonly fragments: Fragments;
  /** For a generator that keeps each `when` as it is. */
  readonly asWritten?: BranchesAsWritten;
  /** The line that is being answered is the one that was asked about. */
  readonly isAsked: boolean;
  answer(item: Item): Answer | undefined;
  /** The same, for a line that may in turn be known only by this one. */
  answerOfNeighbour(item: Item): Answer | undefined;
}
