import type { Site } from '../../hdl/site';
import { leavesOf } from '../../hdl/terms';
import type { NetTerm } from '../../hdl/verilog/expressions';
import type { Arm, Decision, Item, Piece, Write } from '../../hdl/verilog/netlist';
import { isTable, rowNumberOf } from '../../hdl/verilog/tables';
import { partsOf } from '../../hdl/verilog/termLayout';
import { evenSample, uniqueBy } from '../../support/collections';
import type { Id } from '../logic/logic';
import { firstGuardedBy } from '../names/lineSubject';
import { sourceOfDriver, type Source } from '../names/reading';
import type { Wiring } from '../names/wiring';
import type { Driving } from './driving';
import type { Effects } from './effects';
import { ExpressionSearch, type Found, type Fragment, type Reached } from './expressionSearch';
import { Uses, type Use } from './uses';

const MOST_ROWS = 4;
const MOST_ACCESSES = 32;

/** The statements in which the parts of a merged expression are written. */
export class Fragments {
  readonly uses: Uses;
  private readonly search: ExpressionSearch;

  constructor(
    private readonly wiring: Wiring,
    private readonly driving: Driving,
    private readonly effects: Effects,
  ) {
    this.uses = new Uses(wiring.verilog);
    this.search = new ExpressionSearch(wiring);
  }

  /** One line of a write that runs over many: an arm of its `?:`, a row of its table, or some operands. */
  ofPiece({ whole, first }: Piece): Found[] {
    const { logic } = this.wiring;
    const layout = partsOf(whole.value);
    const terms = layout.termsOn(first);
    if (terms.length === 0) return [];
    const hasRows = isTable(this.wiring.netlist, whole);
    let [chosen, test]: [NetTerm, NetTerm?] = [whole.value];
    for (const [operation, place] of layout.around(terms[0])) {
      const { operator, operands } = operation;
      const isRow = hasRows && operation === whole.value;
      if (operator !== 'mux' && !isRow) continue;
      [chosen, test] = isRow || place > 0 ? [operands[place]] : [operands[1], operands[0]];
      break;
    }
    const inner = this.uses.conditionsOf(test ?? chosen, whole.value);
    // The last arms of a chain often share a line, which starts with the first of them.
    const bare = hasRows ? withoutBraces(terms[0]) : terms[0];
    if (
      !test &&
      (chosen === terms[0] || hasRows) &&
      bare.kind === 'operation' &&
      bare.operator === 'mux'
    )
      [test, chosen] = bare.operands;
    const fragment = {
      terms,
      value: chosen === whole.value && !terms.includes(chosen) ? undefined : logic.ofTerm(chosen),
      test: test && logic.ofTerm(test),
      isOfConnect: !this.wiring.verilog.isTemporary(whole.target),
    };
    const row = hasRows ? rowNumberOf(terms[0], whole.value) : undefined;
    const found = this.find(fragment, whole, inner, row);
    return test
      ? found
      : this.orAsBranch(found, bare, (branch) => this.find(branch, whole, inner, row));
  }

  /** A write to a signal that the Scala has no name for. */
  ofTemporary(write: Write): Found[] {
    const { logic } = this.wiring;
    const value = withoutReset(write.value);
    const table = this.ofTable(write);
    if (table.length > 0) return table;
    const found = this.find({ terms: [value], value: logic.ofTerm(value) }, write);
    return this.orAsBranch(found, value, (branch) => this.find(branch, write));
  }

  /** The compiler makes a `?:` of each `when`, which for one bit is an `&` or an `|`. */
  private orAsBranch(found: Found[], value: NetTerm, find: (branch: Fragment) => Found[]): Found[] {
    const { logic, isTemporary } = this.wiring.verilog;
    if (found[0]?.isExact || value.kind !== 'operation' || !/^(?:mux|and|or)$/.test(value.operator))
      return found;
    const [test, chosen] = value.operands;
    const isMerging =
      value.operator === 'mux' || (chosen.kind === 'net' && isTemporary(chosen.name));
    const branch =
      isMerging || found.length === 0
        ? find({ terms: [], test: logic.ofTerm(test), value: logic.ofTerm(chosen) })
        : [];
    return branch.length > 0 ? branch : found;
  }

  /** The calls in the module's own class through which the connects that a temporary reaches were made. */
  callsBehind({ target }: Write): Site[] {
    const sinks = this.uses
      .of(target)
      .flatMap(({ item }) => (item.kind === 'write' || item.kind === 'pin' ? item : []));
    const calls = sinks
      .flatMap((sink) => this.driving.choose(sink).drivers)
      .map(({ connect }) => connect.callers.at(-1));
    return calls.every((call) => call !== undefined) ? calls : [];
  }

  /** The `when` or the `Mux` behind an `if`, among all that feeds a write under it. */
  ofCondition({ condition }: Decision, write: Write): Found[] {
    const fragment = { terms: [condition], test: this.wiring.logic.ofTerm(condition) };
    return this.find(fragment, write).filter(({ isExact }) => isExact);
  }

  /** The `otherwise` behind an `else`, among all that feeds a write under it. */
  ofOtherwise(arm: Arm, write: Write): Found[] {
    const [reached] = this.reached({ terms: [] }, [{ item: write, conditions: [] }]);
    return this.search.otherwiseAfter(this.driving.conditionOf(arm), reached);
  }

  /** A table is the statement that all its rows are of: a lookup, a `Vec` or a `switch`. */
  private ofTable(write: Write): Found[] {
    const { value } = write;
    if (value.kind !== 'operation' || !isTable(this.wiring.netlist, write)) return [];
    const rows = evenSample([...value.operands.entries()], MOST_ROWS).flatMap(([place, row]) =>
      this.find(
        { terms: [row], value: this.wiring.logic.ofTerm(row) },
        write,
        [],
        value.operands.length - 1 - place,
      ),
    );
    const found = uniqueBy(
      rows.filter(({ isExact }) => isExact),
      ({ site }) => site,
    );
    const [switchSite, other] = new Set(found.flatMap((one) => one.switchSite ?? []));
    return switchSite && !other && found.length > 1
      ? [{ site: switchSite, role: 'condition', isExact: true }]
      : found;
  }

  private find(
    fragment: Fragment,
    write: Write,
    inner: readonly Id[] = [],
    entry?: number,
  ): Found[] {
    const { driving, wiring } = this;
    const isOwn =
      !wiring.verilog.isTemporary(write.target) &&
      this.sourcesOf(write, fragment, inner).length > 0;
    // firtool declares a temporary under the `if`s of its uses, which tell nothing of it.
    const arms =
      isOwn || wiring.netlist.definitionOf(write.target) ? [] : driving.armsAround(write.arm);
    const own = [...inner, ...arms.map((arm) => driving.conditionOf(arm)).reverse()];
    const uses: Use[] = isOwn
      ? [{ item: write, conditions: inner }]
      : this.uses.of(write.target, own, entry);
    return this.search.find(
      fragment,
      write.target,
      this.reached(fragment, uses),
      wiring.commentsOn([write]),
    );
  }

  private reached(fragment: Fragment, uses: readonly Use[]): Reached[] {
    return uses.map(({ item, conditions, row }) => ({
      row,
      conditions,
      sources: this.sourcesOf(item, fragment, conditions),
      known: this.driving.knownIn(item.kind === 'write' ? item.arm : undefined).with(conditions),
    }));
  }

  /** The statements that one of the author's own lines may stand for. */
  private sourcesOf(item: Item, fragment: Fragment, conditions: readonly Id[]): Source[] {
    const { driving, wiring } = this;
    if (item.kind === 'task') return this.effects.sourcesOf(item);
    if (item.kind === 'decision') {
      const guarded = [true, false].flatMap((side) =>
        firstGuardedBy(wiring.verilog, item, side).slice(0, 2),
      );
      return guarded.flatMap((one) => this.sourcesOf(one, fragment, conditions));
    }
    if (item.kind !== 'write' && item.kind !== 'pin') return [];
    const clues = [
      ...(fragment.test === undefined ? [] : [fragment.test]),
      ...conditions,
    ].reverse();
    const drivers = driving.driversNear(item, fragment.value ?? wiring.logic.unknown(), clues);
    const owners = driving.ownersOf(item).filter(({ isSameKind }) => isSameKind);
    const accesses = wiring.connects.accessing(owners).slice(0, MOST_ACCESSES);
    return [
      ...[...drivers, ...accesses.map((one) => wiring.access(one))].map((driver) =>
        sourceOfDriver(driver),
      ),
      ...owners.flatMap((owner) => wiring.valueOfNode(owner)),
    ];
  }
}

/** The compiler adds `& ~reset` to the `when` around an assertion. */
export function withoutReset(term: NetTerm): NetTerm {
  const [kept, last] = term.kind === 'operation' && term.operator === 'and' ? term.operands : [];
  const [reset, other] =
    last?.kind === 'operation' && last.operator === 'not' ? leavesOf(last) : [];
  return reset?.name === 'reset' && !other ? kept : term;
}

function withoutBraces(row: NetTerm): NetTerm {
  return row.kind === 'operation' && row.operator === 'concat' && row.operands.length === 1
    ? row.operands[0]
    : row;
}
