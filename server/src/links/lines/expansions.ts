import { holds, type Site } from '../../hdl/site';
import type { NetTerm } from '../../hdl/verilog/expressions';
import { spend } from '../../support/budget';
import { getOrCreate } from '../../support/collections';
import { positive, type Id } from '../logic/logic';
import type { Reading } from '../names/reading';
import type { Wiring } from '../names/wiring';
import { lendersOf } from './lenders';

const MOST_GIVEN = 400;
const MOST_TERMS = 400;
/** They only select, join or wrap their operands, so a function that is given one sees those too. */
const HANDS_ON = /^(?:bits|same|not|concat|sequence|either|index)$/;

interface Given {
  readonly values: ReadonlySet<Id>;
  /** The statements that those came through. */
  readonly sites: ReadonlySet<Site>;
}

/**
 * `Log2(x)` and `PriorityEncoder(x)` are one call in the Scala, and dozens of lines in the Verilog.
 * What such a function computes is not known, but it is computed from its arguments alone.
 */
export class Expansions {
  private readonly given = new WeakMap<Reading, Given>();
  private readonly lenders = new Map<string, readonly Site[] | undefined>();

  constructor(private readonly wiring: Wiring) {}

  /** Whether a call may have made some terms of the write to `target`. It did not make its arguments, but it may test them. */
  isOf(call: Reading, terms: readonly NetTerm[], target: string, isTest: boolean): boolean {
    const { logic, netlist } = this.wiring;
    const { values, sites } = getOrCreate(this.given, call, () => this.givenTo(call));
    const isGiven = (term: NetTerm): boolean =>
      term.kind === 'constant' || values.has(positive(logic.ofTerm(term)));
    const isOfArgument = (name: string): boolean =>
      this.lendersOf(name)?.some((site) => sites.has(site)) === true;
    // A function's own wires are named after the statement that calls it, or that calls its helper.
    const mayBeOwn = (name: string): boolean => {
      const lenders = this.lendersOf(name);
      if (!lenders || isOfArgument(name)) return false;
      const { site } = call;
      return (
        lenders.length === 0 || !site || site.isInHelper || lenders.some((one) => holds(one, site))
      );
    };
    const own = terms.filter(({ kind }) => kind !== 'constant');
    if (own.length === 0 || (!isTest && own.every(isGiven)) || isOfArgument(target)) return false;

    const open = new Set(own);
    for (const term of open) {
      spend();
      if (open.size > MOST_TERMS) return false;
      if (isGiven(term)) continue;
      if (term.kind === 'operation') for (const operand of term.operands) open.add(operand);
      else if (term.kind === 'net') {
        const definition = netlist.definitionOf(term.name);
        if (!definition || !mayBeOwn(term.name)) return false;
        open.add(definition.value);
      }
    }
    return true;
  }

  /** Absent for a wire that the Scala names in full, which no function has made for itself. */
  private lendersOf(name: string): readonly Site[] | undefined {
    return getOrCreate(this.lenders, name, () => {
      const owners = this.wiring.owners.ofName(name);
      return owners.some(({ rest }) => rest === '') ? undefined : lendersOf(this.wiring, owners);
    });
  }

  private givenTo(call: Reading): Given {
    const readings = new Set(call.inner);
    for (const { id, operator, inner } of readings) {
      spend();
      const handsOn =
        !operator || HANDS_ON.test(operator) || this.wiring.logic.node(id).operator === 'unknown';
      if (handsOn && readings.size < MOST_GIVEN) for (const one of inner) readings.add(one);
    }
    return {
      values: new Set([...readings].map(({ id }) => positive(id))),
      sites: new Set([...readings].flatMap(({ sites }) => sites)),
    };
  }
}
