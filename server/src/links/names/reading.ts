import type { Branch } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import type { Id } from '../logic/logic';
import type { Touch } from './connectIndex';

/** A value of the design, with the statements on the way that left no name in the Verilog. */
export interface Reading {
  readonly id: Id;
  readonly sites: readonly Site[];
  readonly inner: readonly Reading[];
  /** Where it is the element of a `Vec` that a signal chooses: that signal, and the element for each of its values. */
  readonly table?: { readonly index: Id; readonly rowAt: (row: number) => Reading };
  /** Where it is an operation that is written there. */
  readonly operator?: string;
  /** The place of that operation in the Scala. */
  readonly site?: Site;
  /** Where it is a signal that left no name: the statements that give it its value. */
  readonly sources?: () => readonly Source[];
}

/** The operator of a call whose body is out of sight. No method has this name. */
export const LIBRARY_CALL = 'library call';

/** A statement that gives a value to a signal. */
export interface Source {
  readonly site: Site;
  readonly value?: Reading;
  readonly conditions: readonly Condition[];
  /** The declaration of the signal, where a connect drives it. */
  readonly declaredAt?: Site;
  /** It only names an expression. */
  readonly isVal?: boolean;
}

export function sourceOfDriver({ connect, value, conditions }: Driver, declaredAt?: Site): Source {
  return { site: connect.site, value, conditions, declaredAt };
}

/** What must hold for a connect to take effect. */
export interface Condition extends Reading {
  /** Absent where it is the value of an index. */
  readonly branch?: Branch;
}

export interface Driver extends Touch {
  readonly conditions: readonly Condition[];
  /** Absent for `DontCare`. */
  readonly value?: Reading;
}

/** Whether an operand of a multiplexer selects, as opposed to being selected. */
export function isTest(operator: string | undefined, at: number, count: number): boolean {
  return operator === 'mux' ? at === 0 : operator === 'choice' && at % 2 === 0 && at < count - 1;
}

export const plain = (id: Id): Reading => ({ id, sites: [], inner: [] });
