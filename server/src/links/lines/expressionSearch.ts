import { focusedOn, holds, siteKey, type Site } from '../../hdl/site';
import type { NetTerm } from '../../hdl/verilog/expressions';
import { bestBy, getOrCreate, uniqueBy } from '../../support/collections';
import type { Assumptions } from '../logic/assumptions';
import { positive, type Id } from '../logic/logic';
import { mayComputeSame } from '../logic/mayBe';
import type { VerilogModule } from '../modules/verilogModule';
import type { Reading, Source } from '../names/reading';
import type { Wiring } from '../names/wiring';
import { relatedAs, type Answer, type Link } from './answer';
import { Candidates, type Candidate } from './candidates';
import { Expansions } from './expansions';
import { OwnText } from './ownText';
import { SignalSets } from './signalSets';
import type { Row } from './uses';

/** A part of the Verilog whose statement is sought: a temporary, or one line of a long expression. */
export interface Fragment {
  readonly terms: readonly NetTerm[];
  /** The whole of the value that it is, or is part of. */
  readonly value?: Id;
  /** The condition that it is, or starts with. */
  readonly test?: Id;
  /** It is part of a named signal's value, so a connect is wanted before the `val`s that it names. */
  readonly isOfConnect?: boolean;
}

/** The statements behind one line that a fragment reaches. */
export interface Reached {
  readonly sources: readonly Source[];
  /** What holds there, innermost first. */
  readonly conditions: readonly Id[];
  readonly known: Assumptions;
  readonly row?: Row;
}

export interface Found extends Link {
  readonly declaredAt?: Site;
  readonly isVal?: boolean;
  /** The innermost `switch` around it. */
  readonly switchSite?: Site;
  /** It has the very expression, or the very condition. Otherwise it only reads the same signals. */
  readonly isExact: boolean;
  /** It has more than the condition. */
  readonly isFirm?: boolean;
  /** It calls a library's function that was given all that the expression reads. */
  readonly isExpanded?: boolean;
  /** Other statements fit too, if less well. */
  readonly hasRivals?: boolean;
  /** Its text has the very expression. */
  readonly isWritten?: boolean;
  /** Where that is written: within the statement, or in a helper that it calls. */
  readonly focus?: Site;
  /** The same in a helper, where the statement is wanted first. */
  readonly helper?: Site;
  /** What it gives its signal, or what it tests. */
  readonly value?: Id;
  /** The `when`s around it, outermost first. */
  readonly guards?: readonly Site[];
}

const MOST_VALS = 30;

// What speaks for a statement.
const HAS_EXPRESSION = 16;
/** In some turn of its loop, or for some value of a parameter. */
const MAY_HAVE_EXPRESSION = 13;
const HAS_CONDITION = 12;
/** Many statements have one constant. */
const HAS_CONSTANT = 8;
const READS_ALL = 6;
/** With all signals read, it outweighs an operator and a constant that happen to fit. */
const HAS_CALL = 3.5;
const HAS_OPERATOR = 2;
const IS_NAMED = 1;

/**
 * Finds the statement in which an expression of the Verilog is written. The compiler has merged it
 * with others, so the search starts at a line that it reaches, and goes back through the `val`s and
 * the wires that left no name.
 */
export class ExpressionSearch {
  private readonly owns = new WeakMap<Reading, OwnText>();
  private readonly signals: SignalSets;
  private readonly expansions: Expansions;
  private readonly candidates: Candidates;
  private readonly verilog: VerilogModule;

  constructor(wiring: Wiring) {
    const verilog = (this.verilog = wiring.verilog);
    this.candidates = new Candidates(verilog.logic, (value) => this.ownOf(value));
    this.signals = new SignalSets(verilog);
    this.expansions = new Expansions(wiring);
  }

  /** Those that fit best, the likeliest first. The fragment is in a write to `target`, and `names` tells whether a comment names a site. */
  find(
    fragment: Fragment,
    target: string,
    reached: readonly Reached[],
    names: (site: Site) => boolean,
  ): Found[] {
    const { logic } = this.verilog;
    const ids = fragment.terms
      .map((term) => logic.ofTerm(term))
      .filter((id) => !logic.isConstant(id));
    const shareOf = this.signals.sharesOf(fragment.terms);
    const tests = fragment.test === undefined ? [] : logic.partsOf(fragment.test);
    const weighed = reached.flatMap(({ sources, conditions, known, row }) => {
      const chosenBy = conditions.slice(0, 1).flatMap((id) => logic.partsOf(id));
      return this.candidates.from(sources, known, row).map((candidate) => {
        const exact =
          tests.length > 0
            ? this.evidenceOfTest(candidate, fragment, tests, ids)
            : this.evidenceOfValue(candidate, fragment, chosenBy, ids);
        const ofRow =
          !candidate.isOfRow || exact >= HAS_EXPRESSION + HAS_CONDITION
            ? 0
            : HAS_CONDITION + (candidate.isOfRow === 'gives' ? READS_ALL : 0);
        return { candidate, exact, firm: exact + ofRow, chosenBy };
      });
    });
    // Counting the signals that they share takes the most time, and cannot make up for a wide gap.
    const scored = bestBy(weighed, ({ firm }) => firm, READS_ALL + HAS_CALL + IS_NAMED).map(
      ({ candidate, exact, firm, chosenBy }) => {
        const { site, depth, value } = candidate;
        const share = shareOf(value);
        const shape = share > 0 && exact < HAS_EXPRESSION ? this.shapeOf(candidate, ids) : 0;
        const call =
          value && firm < HAS_CONDITION
            ? this.ownOf(value).calls.find((one) =>
                this.expansions.isOf(one, fragment.terms, target, tests.length > 0),
              )
            : undefined;
        const sum = firm + (call ? READS_ALL + HAS_CALL : READS_ALL * share + shape);
        const score = sum && sum + IS_NAMED * Number(names(site));
        return { site, candidate, chosenBy, call, depth, score, firm };
      },
    );
    const best = bestBy(scored, ({ score }) => score).filter(({ score }) => score >= READS_ALL / 2);
    // A statement reads all that the `val`s in it read, and those are nearer to the expression.
    const nearest = best[0]?.firm >= HAS_CONDITION ? best : bestBy(best, ({ depth }) => depth);
    const depthOf = ({ depth }: { depth: number }): number => (fragment.isOfConnect ? depth : 0);
    return uniqueBy(
      nearest.sort((a, b) => depthOf(a) - depthOf(b) || a.site.at - b.site.at),
      ({ site }) => siteKey(site),
    ).map(({ site, candidate: { role, source, value, outer }, chosenBy, call, firm }) => ({
      site,
      role: call ? 'statement' : role,
      isExact: firm >= HAS_CONDITION,
      isFirm: firm > HAS_CONDITION,
      isExpanded: call !== undefined,
      isWritten: value && ids.some((id) => this.ownOf(value).has(id)),
      ...placed(
        site,
        call?.site ??
          (value &&
            this.focusIn(
              { site, role },
              value,
              ids,
              tests[0] ?? this.testOf(ids[0]) ?? chosenBy[0],
            )),
        fragment,
      ),
      hasRivals: scored.some((other) => other.score > 0 && siteKey(other.site) !== siteKey(site)),
      value: value?.id,
      guards: outer.flatMap(({ branch }) => branch?.guard.site ?? []),
      declaredAt: source.declaredAt,
      isVal: source.isVal,
      switchSite: source.conditions.findLast(({ branch }) => branch?.guard.switchSite)?.branch
        ?.guard.switchSite,
    }));
  }

  /** The place of the expression; or within a long statement, that of its row, or of what reads its signal. */
  private focusIn(
    { site, role }: Link,
    value: Reading,
    ids: readonly Id[],
    test?: Id,
  ): Site | undefined {
    const own = this.ownOf(value);
    const written = ids.map((id) => own.placeOf(id)).find(Boolean);
    const near = [
      test !== undefined && own.signed.has(test) ? own.placeOf(test) : undefined,
      ...ids.map((id) => own.placeReading(id)),
    ];
    // All of a condition is its `when`'s, wherever it is computed.
    const isOfWhen = role === 'condition' && ids.some((id) => positive(id) === positive(value.id));
    return isOfWhen ? undefined : (written ?? near.find((one) => one && holds(site, one)));
  }

  private testOf(id?: Id): Id | undefined {
    const node = id === undefined ? undefined : this.verilog.logic.node(id);
    return node?.operator === 'mux' ? node.operands[0] : undefined;
  }

  /** The `otherwise`s that follow a `when` whose condition has failed. */
  otherwiseAfter(failed: Id, { sources, known }: Reached): Found[] {
    const branches = this.candidates
      .from(sources, known)
      .flatMap(({ outer }) =>
        outer.flatMap(({ branch }, at) =>
          branch && !branch.guard.condition && outer[at - 1]?.id === failed ? branch : [],
        ),
      );
    return [...new Set(branches.map(({ guard }) => guard.site))].map((site) => ({
      site,
      role: 'condition',
      isExact: true,
    }));
  }

  /** The connect straight under the `when` comes first, then the `when` or the `Mux`, and then the `val` for its condition. */
  private evidenceOfTest(
    { value, source, role }: Candidate,
    fragment: Fragment,
    tests: readonly Id[],
    ids: readonly Id[],
  ): number {
    const { logic } = this.verilog;
    if (!value) return 0;
    const own = this.ownOf(value);
    // The whole of the condition counts for more than a part.
    const worthOf = (id: Id): number => {
      const at = tests.findIndex((test) => positive(test) === positive(id));
      if (at >= 0) return at === 0 ? 2 * HAS_EXPRESSION : HAS_EXPRESSION + IS_NAMED;
      return logic.isOpen(id) && mayComputeSame(logic, id, tests[0])
        ? HAS_EXPRESSION + MAY_HAVE_EXPRESSION
        : 0;
    };
    const last = source.conditions.at(-1);
    const isUnder =
      role === 'statement' &&
      fragment.value !== undefined &&
      last !== undefined &&
      last.branch?.isTaken !== false &&
      // A `Vec` that is written at an index is also read there.
      (last.branch !== undefined ||
        logic.isConstant(value.id) === logic.isConstant(fragment.value));
    const ofWhen = isUnder ? worthOf(last.id) : 0;
    if (ofWhen > 0)
      return ofWhen + HAS_CONDITION + (tests.includes(last?.id ?? -1) ? HAS_OPERATOR : 0);
    const asTest = Math.max(
      role === 'condition' ? worthOf(value.id) : 0,
      ...[...own.tests].map(worthOf),
    );
    // Chisel 3 reads a `Vec` with a chain of `?:`, each of which compares the index with a number.
    const { operator, operands } = logic.node(tests[0]);
    const [row] = operator === '==' ? operands.flatMap((id) => logic.valueOf(id) ?? []) : [];
    const isOfRead =
      row !== undefined &&
      own.tables.some(
        ({ index, rowAt }) =>
          operands.some((id) => logic.likeness(id, index) > 0) &&
          rowAt(Number(row)).id === fragment.value,
      );
    if (asTest === 0 && isOfRead) return HAS_EXPRESSION;
    return asTest || (ids.some((id) => own.has(id)) ? HAS_EXPRESSION : this.ofOpen(own, ids));
  }

  private evidenceOfValue(
    { value, source, role, outer }: Candidate,
    fragment: Fragment,
    chosenBy: readonly Id[],
    ids: readonly Id[],
  ): number {
    const { logic } = this.verilog;
    if (!value) return 0;
    const own = this.ownOf(value);
    const wanted = fragment.value;
    const isWrittenIn = (text: OwnText): boolean => ids.some((id) => text.has(id));
    const isThroughVal =
      fragment.isOfConnect &&
      role === 'statement' &&
      !source.isVal &&
      this.valsIn(own).some(isWrittenIn);
    const isWritten = isWrittenIn(own) || isThroughVal;
    const last = outer.findLast(({ branch }) => !branch || branch.guard.condition)?.id;
    // A constant is not what a line that reads a signal stands for, whatever its `when`.
    const isOther =
      role === 'statement' &&
      wanted !== undefined &&
      logic.isConstant(value.id) &&
      !logic.isConstant(wanted);
    const isChosen = !isOther && chosenBy.some((id) => last === id || own.tests.has(positive(id)));
    // `a < b` and `a >= b` have one number but for its sign.
    const ofSign = isWritten && ids.some((id) => own.signed.has(id)) ? IS_NAMED / 2 : 0;
    if (role === 'condition')
      return isWritten
        ? HAS_EXPRESSION + ofSign + (isChosen ? HAS_CONDITION : 0)
        : this.ofOpen(own, ids);
    const isValue =
      wanted !== undefined &&
      (value.id === wanted
        ? fragment.isOfConnect || own.operands.has(positive(wanted))
        : isChosen && own.operands.has(positive(wanted)));
    const mayBeValue =
      wanted !== undefined &&
      !logic.isConstant(wanted) &&
      logic.node(value.id).operator === 'any' &&
      own.operands.has(positive(wanted));
    const forValue = !isValue
      ? HAS_CONDITION * Number(mayBeValue) || this.ofOpen(own, ids)
      : logic.isConstant(wanted)
        ? HAS_CONSTANT
        : HAS_EXPRESSION;
    const isFurtherIn = outer.some(({ id }) => id === chosenBy[0]);
    return (
      (isWritten ? HAS_EXPRESSION + ofSign : forValue) +
      (isChosen ? HAS_CONDITION : isFurtherIn ? READS_ALL : 0)
    );
  }

  private ofOpen(own: OwnText, ids: readonly Id[]): number {
    const fitting = ids.filter((id) => own.mayHave(id).length > 0);
    // A range whose ends are not known fits all bits of its signal.
    const isTelling = fitting.some((id) => this.verilog.logic.node(id).operator !== 'bits');
    return isTelling ? MAY_HAVE_EXPRESSION : HAS_OPERATOR * Number(fitting.length > 0);
  }

  /** The texts of the `val`s that a statement names, and of those that they name. */
  private valsIn(own: OwnText): OwnText[] {
    const all = new Set([own]);
    for (const { named } of all) {
      if (all.size > MOST_VALS) break;
      for (const source of named.flatMap(({ sources }) => sources?.().slice(0, 1) ?? []))
        if (source.isVal && source.value) all.add(this.ownOf(source.value));
    }
    return [...all].slice(1);
  }

  /** The compiler may have changed an expression, but its operator and its constants are often left. */
  private shapeOf({ value }: Candidate, ids: readonly Id[]): number {
    const { logic } = this.verilog;
    const own = value && this.ownOf(value);
    const nodes = ids.map((id) => logic.node(id));
    const hasOperator = nodes.some(
      ({ operator }) => !/^(?:concat|bits|net)$/.test(operator) && own?.operators.has(operator),
    );
    const hasConstant = nodes.some(({ operands }) =>
      operands.some((id) => logic.isConstant(id) && own?.operands.has(id)),
    );
    return HAS_OPERATOR * Number(hasOperator) + IS_NAMED * Number(hasConstant);
  }

  private ownOf(root: Reading): OwnText {
    return getOrCreate(this.owns, root, () => new OwnText(this.verilog.logic, root));
  }
}

/** A line of a named signal is of that signal's statement, whatever helper computes it. */
function placed(site: Site, written: Site | undefined, { isOfConnect }: Fragment): Partial<Found> {
  return written?.isInHelper && isOfConnect && !holds(site, written)
    ? { helper: written }
    : { focus: written };
}

export function answerOfFound(found: readonly Found[]): Answer | undefined {
  if (found.length === 0) return undefined;
  const others = found.flatMap(({ site, focus, helper }) =>
    focus && !holds(site, focus) ? site : (helper ?? []),
  );
  return {
    best: found.map(({ site, focus }) => focusedOn(site, focus)),
    role: found[0].role,
    related: relatedAs('folded', others),
  };
}
