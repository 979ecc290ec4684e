import { isNamedAfterStatement } from '../../hdl/generators';
import type { Site } from '../../hdl/site';
import { leavesOf } from '../../hdl/terms';
import type { Piece } from '../../hdl/verilog/netlist';
import { isTable } from '../../hdl/verilog/tables';
import { partsOf } from '../../hdl/verilog/termLayout';
import type { Owner } from '../names/owners';
import type { Answer } from './answer';
import { answerOfFound } from './expressionSearch';
import { lendersOf } from './lenders';
import type { RuleContext } from './ruleContext';

const MOST_NEIGHBOURS = 16;

/** One line of a long statement. Nothing where it says no more than the whole does. */
export function linkPiece(rules: RuleContext, piece: Piece): Answer | undefined {
  const { wiring, driving, fragments } = rules;
  // A long name leaves all of the value for the next line.
  if (partsOf(piece.whole.value).termsOn(piece.first)[0] === piece.whole.value) return undefined;
  const found = fragments.ofPiece(piece);
  // A name outweighs a condition that is shared.
  const isNamedAfter = isNamedAfterStatement(piece.whole.target);
  const { isExact, isFirm, isExpanded } = found[0] ?? {};
  if (isExpanded || isFirm || (isExact && !isNamedAfter)) return answerOfFound(found);
  // A helper has built the table from what it was given.
  const calls = isTable(wiring.netlist, piece.whole) ? fragments.callsBehind(piece.whole) : [];
  if (calls.length > 0) return { ...choiceOf(calls), doubt: 'inHelper' };
  const whole = rules.answer(piece.whole)?.best ?? [];
  const lenders = lendersAround(rules, piece);
  if (lenders.length > 0) return choiceOf(lenders, whole);

  // Any statement may read the same signals, so those of the whole stay on offer.
  const sites = found.map(({ site }) => site);
  const own = sites.filter((site) => whole.includes(site));
  if (own.length > 0) return choiceOf(own, sites);
  if (sites.length === 0 || (whole.length > 0 && wiring.verilog.isTemporary(piece.whole.target)))
    return undefined;
  const isConnect =
    whole.length === 1 && !driving.ownersOf(piece.whole).some(({ part }) => part.kind === 'node');
  return isConnect && found[0].isVal ? choiceOf(whole, sites) : choiceOf(sites, whole);
}

function choiceOf(...lists: (readonly Site[])[]): Answer {
  return { best: lists.flat(), role: 'statement' };
}

/** In a list of bits, the statement after which the line's wire or its neighbours are named: `_sum_T_3` is part of `sum`. */
function lendersAround({ wiring, comparison }: RuleContext, { whole, first }: Piece): Site[] {
  const { netlist, owners } = wiring;
  const layout = partsOf(whole.value);
  const terms = layout.termsOn(first);
  const [[list] = []] = terms.length > 0 ? layout.around(terms[0]) : [];
  const beside =
    list?.operator === 'concat' ? [...terms, ...list.operands.slice(0, MOST_NEIGHBOURS)] : [];
  for (const { name } of beside.flatMap((term) => leavesOf(term))) {
    const isNoField = (owner: Owner): boolean =>
      /[a-z]/.test(owner.rest) &&
      owner.part.kind === 'wire' &&
      comparison.port([owner], name)?.lacks !== undefined;
    const found = netlist.definitionOf(name) && !netlist.pinOf(name) ? owners.ofName(name) : [];
    if (
      found.length > 0 &&
      found.every((owner) => /_T(?:_|$)/.test(owner.rest) || isNoField(owner))
    )
      return lendersOf(wiring, found).slice(0, MOST_NEIGHBOURS);
  }
  return [];
}
