import { isNamedAfterStatement } from '../../hdl/generators';
import { focusedOn, holds, siteKey, type Site } from '../../hdl/site';
import type { NetTerm } from '../../hdl/verilog/expressions';
import type { Item, Write } from '../../hdl/verilog/netlist';
import { bestBy } from '../../support/collections';
import { positive, type Id } from '../logic/logic';
import type { Statement } from '../names/statements';
import type { Wiring } from '../names/wiring';
import { merged, type Answer } from './answer';
import { answerOfFound, type Found } from './expressionSearch';
import { withoutReset } from './fragments';
import { lendersOf } from './lenders';
import { linkMergedWhens } from './mergedWhens';
import type { RuleContext } from './ruleContext';

/** Likeness is rough, so statements that are this close are a choice. */
const SAME_LIKENESS = 0.25;
/** firtool's `_GEN_4` is `tlb__4` once `tlb` is inlined, and is no more of that instance's `val` than before. */
const OF_INLINED = /[^\d_]__\d+$/;

/** The compiler makes these operators of `when`s, and of the index in a connect, too. */
const MADE_OF = new Map<string, Statement['kind'][]>([
  ['and', ['guard']],
  ['or', ['guard']],
  ['==', ['guard', 'connect']],
]);

interface Clues {
  /** The statements that its comment points into. */
  readonly commented: readonly Statement[];
  /** Its comment points at an expression that is in no statement, such as a helper's result. */
  readonly isInHelper: boolean;
  /** The statements whose name it bears. */
  readonly namesakes: readonly Site[];
  /** The lines that its value reaches. */
  readonly uses: readonly Item[];
}

/** The statement behind a wire that the compiler made up: the one in which its expression is written. */
export function linkTemporary(rules: RuleContext, write: Write): Answer | undefined {
  const { wiring, comparison, driving, fragments } = rules;
  const commented = comparison.commented(write);
  const namesakes = lendersOf(
    wiring,
    driving
      .ownersOf(write)
      .filter(({ part }) => part.kind !== 'instance' || !OF_INLINED.test(write.target)),
  );
  const isNamesake = ({ site }: { site: Site }): boolean => namesakes.includes(site);
  if (commented.some(isNamesake)) return answerOf(commented.filter(isNamesake));

  const isInHelper = rules.isAsked && comparison.namesUnknownCode(write);
  const uses = fragments.uses.of(write.target).map(({ item }) => item);
  // The `when` around assertions has their comment, and not its own.
  const isAroundChecks = withoutReset(write.value) !== write.value;
  const isBorneOut = ({ site, role, isExact }: Found): boolean => {
    if (isAroundChecks && role === 'condition' && isExact) return true;
    if (commented.length === 0) return !isInHelper;
    return commented.some(
      (one) =>
        siteKey(one.site) === siteKey(site) ||
        (one.kind === 'guard' && one.guard.switchSite === site),
    );
  };
  const searched = fragments.ofTemporary(write);
  const whens =
    rules.asWritten || namesakes.length > 0 || isInHelper
      ? undefined
      : linkMergedWhens(rules, write, searched);
  if (whens) return whens;
  const found = searched.filter(isBorneOut);
  const subjectOf = found.some(({ role }) => role === 'statement')
    ? undefined
    : switchOn(rules, uses);
  if (subjectOf) return { best: [subjectOf], role: 'condition' };

  const exact = found.filter(({ isExact }) => isExact);
  if (exact.some(isNamesake)) return answerOfFound(exact.filter(isNamesake));
  const isNamedAfter =
    namesakes.length > 0 && commented.length === 0 && isNamedAfterStatement(write.target);
  const ofNamesakes = (): Answer =>
    answerOfFound(found.filter(isNamesake)) ?? { best: namesakes, role: 'statement' };
  if (isNamedAfter && (exact.length > 0 || found.some(isNamesake))) return ofNamesakes();
  const clues = { commented, isInHelper, namesakes, uses };
  return (
    answerOfFound(exact) ??
    byOperator(comparison.operatorOf(write), write, commented) ??
    byComment(wiring, write, clues) ??
    (namesakes.length === 1 && !isInHelper ? ofNamesakes() : undefined) ??
    asCondition(rules, write, uses) ??
    (isNamedAfter ? undefined : bySignals(found, commented)) ??
    byUses(rules, clues)
  );
}

/** Without a comment to bear it out, reading the same signals proves a statement only if no other reads them. */
function bySignals(found: readonly Found[], commented: readonly Statement[]): Answer | undefined {
  const answer = answerOfFound(found);
  const isSure = commented.length > 0 || found.every(({ hasRivals }) => !hasRivals);
  return answer && !isSure ? { ...answer, doubt: 'sameSignals' } : answer;
}

/** The `switch` whose `case` is all that reads it. */
function switchOn({ asWritten }: RuleContext, uses: readonly Item[]): Site | undefined {
  const [labels, other] = new Set(
    uses.map((use) => use.kind === 'decision' && asWritten?.labelsBeside(use)),
  );
  return labels && other === undefined ? asWritten?.switchOf(labels) : undefined;
}

function byOperator(
  site: Site | undefined,
  { value }: Write,
  commented: readonly Statement[],
): Answer | undefined {
  if (!site) return undefined;
  const makers = (value.kind === 'operation' && MADE_OF.get(value.operator)) || [];
  if (commented.some((one) => makers.includes(one.kind) && !holds(one.site, site)))
    return undefined;
  const [around] = commented.filter((one) => holds(one.site, site));
  return around
    ? { ...answerOf([around]), best: [focusedOn(around.site, site)] }
    : { best: [site], role: 'statement' };
}

function byComment(
  wiring: Wiring,
  write: Write,
  { commented, namesakes }: Clues,
): Answer | undefined {
  const { logic } = wiring;
  const id = logic.ofTerm(write.value);
  const values = commented.flatMap((statement) =>
    statement.term ? { statement, value: wiring.read(statement.term).id } : [],
  );
  const computing = bestBy(
    values.filter(({ value }) => logic.contains(value, id)),
    // Of a statement and those that go on to use its value, it is the first.
    ({ value }) => logic.likeness(value, id),
    SAME_LIKENESS,
  );
  return computing.length > 0
    ? answerOf(
        computing.map(({ statement }) => statement),
        namesakes,
      )
    : undefined;
}

/** The `when` of an `if` that tests it and nothing else. */
function asCondition(
  rules: RuleContext,
  { value }: Write,
  uses: readonly Item[],
): Answer | undefined {
  const idOf = (term: NetTerm): Id => positive(rules.wiring.logic.ofTerm(term));
  const test = uses.find((use) => use.kind === 'decision' && idOf(use.condition) === idOf(value));
  const answer = test && rules.answerOfNeighbour(test);
  return answer?.role === 'condition' ? answer : undefined;
}

function byUses(
  rules: RuleContext,
  { commented, isInHelper, namesakes, uses }: Clues,
): Answer | undefined {
  const answers = uses
    .flatMap((use) => rules.answerOfNeighbour(use) ?? [])
    .filter(({ lacks }) => !lacks);
  const reached = new Set(
    answers.flatMap(({ best, related = [] }) => [...best, ...related.map(({ site }) => site)]),
  );
  const flowing = commented.filter(({ site }) => reached.has(site));
  // The other statements in its comment compute its operands, or share a constant with it.
  const candidates = flowing.length > 0 || answers.length > 0 ? flowing : commented;
  if (candidates.length > 0)
    return answerOf(bestBy(candidates, ({ kind }) => Number(kind !== 'guard')).reverse());
  const both = namesakes.filter((site) => reached.has(site));
  // The comment knows where the expression is written, which is wanted before where it is read.
  if (isInHelper) return undefined;
  if (namesakes.length > 0) return { best: both.length > 0 ? both : namesakes, role: 'statement' };
  const used = merged(answers);
  return used && { best: used.best, role: used.role, doubt: used.doubt ?? 'downstream' };
}

function answerOf(statements: readonly Statement[], more: readonly Site[] = []): Answer {
  const best = [...statements.map(({ site }) => site), ...(more.length === 1 ? more : [])];
  return { best, role: statements[0].kind === 'guard' ? 'condition' : 'statement' };
}
