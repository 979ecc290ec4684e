import { siteKey, type Site } from '../../hdl/design';
import type { Item, Write } from '../../hdl/verilog/netlist';
import { bestBy, getOrCreate } from '../../support/collections';
import { positive, type Id } from '../logic/logic';
import type { Statement } from '../names/statements';
import type { Wiring } from '../names/wiring';
import type { Answer } from './answer';
import type { Found } from './expressionSearch';
import type { Fragments } from './fragments';

/** Likeness is rough, so statements that are this close are a choice. */
const SAME_LIKENESS = 0.25;

export interface TemporaryClues {
  /** The statements that its comment points into. */
  readonly commented: readonly Statement[];
  /** Its comment points at an expression that is in no statement, such as a helper's result. */
  readonly isInHelper: boolean;
  /** The statements whose name it bears. */
  readonly namesakes: readonly Site[];
  readonly answerFor: (item: Item) => Answer | undefined;
}

/** The statement behind a wire that the compiler made up. */
export class Temporaries {
  private readonly values = new Map<Statement, Id>();

  constructor(
    private readonly wiring: Wiring,
    private readonly fragments: Fragments,
  ) {}

  answer(
    write: Write,
    { commented, isInHelper, namesakes, answerFor }: TemporaryClues,
  ): Answer | undefined {
    const { logic } = this.wiring;
    const id = logic.ofTerm(write.value);
    const isNamesake = ({ site }: Statement): boolean => namesakes.includes(site);
    if (commented.some(isNamesake)) return answerOf(commented.filter(isNamesake));
    const found = this.fragments.ofTemporary(write);
    const isBorneOut = ({ site }: Found): boolean =>
      commented.length === 0
        ? !isInHelper
        : commented.some(
            (one) =>
              siteKey(one.site) === siteKey(site) ||
              (one.kind === 'guard' && one.guard.switchSite === site),
          );
    const exact = found.filter((one) => one.isExact && isBorneOut(one));
    const own = exact.filter(({ site }) => namesakes.includes(site));
    if (own.length > 0) return answerOfFound(own);
    // Chisel calls an expression `_sum_T` after the statement that it is in.
    const isNamedAfter =
      namesakes.length > 0 && commented.length === 0 && /_T(?:_\d+)*$/.test(write.target);
    if (isNamedAfter && !isInHelper) {
      const reached = found.filter(({ site }) => namesakes.includes(site));
      if (reached.length > 0 || exact.length > 0)
        return answerOfFound(reached) ?? { best: namesakes, role: 'statement' };
    }
    if (exact.length > 0) return answerOfFound(exact);
    const computing = bestBy(
      commented.filter((statement) => logic.contains(this.valueOf(statement), id)),
      // Of a statement and those that go on to use its value, it is the first.
      (statement) => logic.likeness(this.valueOf(statement), id),
      SAME_LIKENESS,
    );
    if (computing.length > 0) return answerOf(computing, namesakes);
    if (namesakes.length === 1) return { best: namesakes, role: 'statement' };

    const uses = this.fragments.uses.of(write.target).map(({ item }) => item);
    const isAllOf = (use: Item): boolean =>
      use.kind === 'decision' && positive(logic.ofTerm(use.condition)) === positive(id);
    const tested = uses.filter(isAllOf).slice(0, 1).map(answerFor)[0];
    if (tested?.role === 'condition') return tested;
    const alike = answerOfFound(found.filter(isBorneOut));
    if (alike) return alike;
    const answers = uses.flatMap((use) => answerFor(use) ?? []).filter(({ lacks }) => !lacks);
    const reached = new Set(
      answers.flatMap(({ best, related = [] }) => [...best, ...related.map(({ site }) => site)]),
    );
    const flowing = commented.filter(({ site }) => reached.has(site));
    // The other statements in its comment compute its operands, or share a constant with it.
    const candidates = flowing.length > 0 || answers.length > 0 ? flowing : commented;
    if (candidates.length > 0)
      return answerOf(bestBy(candidates, ({ kind }) => Number(kind !== 'guard')).reverse());
    // The comment knows where the expression is written, which is wanted before where it is read.
    const used = isInHelper ? [] : [...new Set(answers.flatMap(({ best }) => best))];
    const both = namesakes.filter((site) => reached.has(site));
    const best = [both, namesakes, used].find(({ length }) => length > 0);
    return best === used
      ? { best, role: answers[0].role, doubt: answers[0].doubt }
      : best && { best, role: 'statement' };
  }

  private valueOf(statement: Statement): Id {
    const { wiring } = this;
    return getOrCreate(this.values, statement, () =>
      statement.term ? wiring.read(statement.term).id : wiring.logic.unknown(),
    );
  }
}

function answerOf(statements: readonly Statement[], more: readonly Site[] = []): Answer {
  const best = [...statements.map(({ site }) => site), ...(more.length === 1 ? more : [])];
  return { best, role: statements[0].kind === 'guard' ? 'condition' : 'statement' };
}

export function answerOfFound(found: readonly Found[]): Answer | undefined {
  return found.length > 0
    ? { best: found.map(({ site }) => site), role: found[0].role }
    : undefined;
}
