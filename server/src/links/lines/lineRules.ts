import type { Item } from '../../hdl/verilog/netlist';
import { Budget, nested } from '../../support/budget';
import { getOrCreate } from '../../support/collections';
import type { Wiring } from '../names/wiring';
import type { Answer } from './answer';
import { linkCase, linkElse, linkIf } from './branches';
import { BranchesAsWritten } from './branchesAsWritten';
import { linkNet } from './declarations';
import { Driving } from './driving';
import { Effects } from './effects';
import { Fragments } from './fragments';
import { GuardIndex } from './guardIndex';
import { linkPiece } from './pieces';
import { Pins } from './pins';
import type { Comparison, RuleContext } from './ruleContext';
import { linkPin, linkWrite } from './writes';

/** Enough for a line that holds a `switch` of tens of thousands of cases. */
const LINE_LIMITS = { steps: 5_000_000, depth: 100 };
const MOST_HOPS = 24;

/** Links each kind of Verilog line to its statement in one design. */
export class LineRules implements RuleContext {
  /** The lines that have reached a limit, each with the sentence that says so. */
  readonly limits = new Map<Item, string>();
  readonly wiring: Wiring;
  readonly driving: Driving;
  readonly guards: GuardIndex;
  readonly pins: Pins;
  readonly fragments: Fragments;
  readonly asWritten?: BranchesAsWritten;
  private readonly effects: Effects;
  /** By how many lines away from the one that was asked about, so that no answer depends on an earlier question. */
  private readonly known = new Map<number, Map<Item, Answer | undefined>>();
  /** What rests on a port's field may lack a class that is still loading, so it is kept for one question only. */
  private readonly provisional: (() => void)[] = [];
  private hops = 0;

  constructor(readonly comparison: Comparison) {
    const wiring = (this.wiring = comparison.wiring);
    const driving = (this.driving = new Driving(wiring));
    this.guards = new GuardIndex(wiring);
    if (wiring.verilog.conventions.keepsStatements)
      this.asWritten = new BranchesAsWritten(wiring, driving, this.guards);
    this.effects = new Effects(wiring, driving);
    this.fragments = new Fragments(wiring, driving, this.effects);
    this.pins = new Pins(wiring, driving, this.fragments.uses);
  }

  get isAsked(): boolean {
    return this.hops === 0;
  }

  /** Nothing, for a line that takes more than its budget. */
  answerWithinLimits(item: Item): Answer | undefined {
    const budget = new Budget(LINE_LIMITS);
    this.hops = 0;
    const answer = budget.run(() => this.answer(item));
    for (const forget of this.provisional.splice(0)) forget();
    const reason = budget.reached && budget.describe(budget.reached);
    if (reason)
      this.limits.set(
        item,
        `Line ${item.first + 1} was not compared with its source: it ${reason}.`,
      );
    return answer;
  }

  answer(item: Item): Answer | undefined {
    const known = getOrCreate(this.known, this.hops, () => new Map<Item, Answer | undefined>());
    if (known.has(item)) return known.get(item);
    const answer = nested(() => this.byKind(item));
    known.set(item, answer);
    if (answer?.role === 'declaration' || item.kind === 'net')
      this.provisional.push(() => known.delete(item));
    return answer;
  }

  answerOfNeighbour(item: Item): Answer | undefined {
    if (this.hops >= MOST_HOPS) return undefined;
    this.hops++;
    const answer = this.answer(item);
    this.hops--;
    return answer;
  }

  private byKind(item: Item): Answer | undefined {
    switch (item.kind) {
      case 'net':
        return linkNet(this, item);
      case 'cell':
        return this.pins.instance(item);
      case 'pin':
        return linkPin(this, item);
      case 'write':
        return linkWrite(this, item);
      case 'decision':
        return linkIf(this, item);
      case 'arm':
        return linkElse(this, item);
      case 'task':
        return this.effects.answer(item);
      case 'piece':
        return linkPiece(this, item);
      case 'process':
        return linkCase(this, item.cases);
    }
  }
}
