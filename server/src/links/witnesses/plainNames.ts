import type { Site } from '../../hdl/site';
import { isImplicitPort, isResetName, withoutExpressionSuffix } from '../../hdl/generators';
import { leavesOf } from '../../hdl/terms';
import type { NetTerm } from '../../hdl/verilog/expressions';
import type { Decision, Item, Write } from '../../hdl/verilog/netlist';
import { wordsOf, wordsReadBy, type PlainStatement } from '../../scala/syntax/plainStatements';
import { bestBy, getOrCreate } from '../../support/collections';
import type { ClassOutline, NameMatch } from '../classes/classOutline';
import type { Role } from '../lines/answer';
import type { VerilogModule } from '../modules/verilogModule';
import { endWithin, firstGuardedBy, sharedCount, signalOn, wordsIn } from '../names/lineSubject';
import { placed } from '../program/plainIndex';
import type { Testimony, Witness } from './testimony';

const MOST_CHOICES = 8;
/** Of the connects to one signal, this many are compared with a line. */
const MOST_COMPARED = 256;
const BY_NAME_ALONE =
  'A guess from the name alone: the code that made this line could not be followed.';

/** Rung 3: the longest end of a signal's name that is a `val`, or the side of a connect. It needs the syntax alone. */
export class PlainNamesWitness implements Witness {
  private readonly connects = new Map<string, Promise<NameMatch[]>>();

  constructor(
    private readonly verilog: VerilogModule,
    private readonly outline: ClassOutline,
    private readonly mayBeBuiltAt: (site: Site) => boolean,
    /** Why the class may not be the module's. */
    private readonly unproven?: string,
  ) {}

  async testify(item?: Item): Promise<Testimony | undefined> {
    const { netlist, comments, conventions } = this.verilog;
    if (item?.kind === 'decision') return this.ofDecision(item);
    const signal = item && signalOn(item, netlist);
    if (!item || signal === undefined || isImplicitPort(item.kind === 'pin' ? item.port : signal))
      return undefined;
    // The comment of a declaration or of a temporary knows more than its name.
    const isExact =
      this.verilog.isTemporary(signal) ||
      item.kind === 'cell' ||
      (item.kind === 'net' && !netlist.isPort(signal));
    if (isExact && comments.on(item).length > 0) return undefined;
    const shadowed = conventions.shadowOf(signal);
    const isShadow = shadowed !== undefined && netlist.nets.has(shadowed);
    const words = wordsOf(isShadow ? shadowed : withoutExpressionSuffix(signal));
    const isDriven =
      item.kind === 'pin' ||
      (item.kind === 'write' && item.timing !== 'start' && !isUnderReset(item) && !isShadow);
    const value = item.kind === 'pin' || item.kind === 'write' ? item.value : undefined;
    const connects = isDriven ? await this.connectsTo(signal) : [];
    if (connects.length > 0) {
      const { fitting, isSupported } = this.reading(connects, value);
      return this.testimony(fitting, 'statement', isSupported && connects.length === 1, words);
    }
    if (item.kind === 'pin' || (item.kind === 'write' && comments.hasUsersOn(item)))
      return undefined;
    const vals = (await this.outline.valsFor(words, netlist.isPort(signal))).filter(({ site }) =>
      this.mayBeBuiltAt(site),
    );
    if (!isDriven) return this.testimony(vals, 'declaration', true, words);
    // A `val` that reads what the line reads is its statement.
    const { fitting, isSupported } = this.reading(vals, value);
    return isSupported ? this.testimony(fitting, 'statement', false, words) : undefined;
  }

  /** The `when` around a connect to what the `if` guards, whose condition has the most of its words. */
  private async ofDecision(decision: Decision): Promise<Testimony | undefined> {
    const { netlist } = this.verilog;
    const whens = new Map<PlainStatement, NameMatch>();
    for (const write of firstGuardedBy(this.verilog, decision, true)) {
      if (write.kind !== 'write' || isUnderReset(write)) continue;
      for (const { unit, statement } of await this.connectsTo(signalOn(write, netlist) ?? ''))
        for (let { when } = statement; when; when = when.when)
          whens.set(when, { ...placed(unit, when), length: 0 });
    }
    const { fitting, isSupported } = this.reading([...whens.values()], decision.condition);
    return isSupported ? this.testimony(fitting, 'condition', false, []) : undefined;
  }

  /** Those whose values have the most words of the line's. */
  private reading(
    matches: readonly NameMatch[],
    value?: NetTerm,
  ): { fitting: NameMatch[]; isSupported: boolean } {
    const words = wordsIn(value, this.verilog);
    const sharedBy = ({ statement }: NameMatch): number =>
      sharedCount(words, wordsReadBy(statement));
    const fitting = bestBy(matches, sharedBy);
    return { fitting, isSupported: fitting.length > 0 && sharedBy(fitting[0]) > 0 };
  }

  /** Those that spell the end of the name; or else its start, as a connect of whole Bundles does. */
  private connectsTo(signal: string): Promise<NameMatch[]> {
    return getOrCreate(this.connects, signal, async () => {
      const words = wordsOf(signal);
      for (let end = words.length; end > 0; end--) {
        const head = words.slice(0, end);
        const lengthIn = (own: readonly string[]): number => {
          // `valid := …` drives the Verilog's `valid`, if it has one, and not `io_valid`.
          const isOthers = own.length < end && this.verilog.netlist.nets.has(own.join('_'));
          const isTelling = own.length === end || own.length > 1 || end === words.length;
          return endWithin(head, own) === end && isTelling && !isOthers ? own.length : 0;
        };
        const found = (await this.outline.ownEndingIn(words[end - 1]))
          .filter(({ statement, site }) => statement.kind === 'connect' && this.mayBeBuiltAt(site))
          .map((one) => ({ ...one, length: Math.max(...one.statement.spellings.map(lengthIn)) }));
        const longest = bestBy(found, ({ length }) => length).filter(({ length }) => length > 0);
        if (longest.length > 0) return longest.slice(0, MOST_COMPARED);
      }
      return [];
    });
  }

  /** The one statement of a proven class that spells all of the name is jumped to, if nothing speaks against it. */
  private testimony(
    matches: readonly NameMatch[],
    role: Role,
    mayBeLikely: boolean,
    words: readonly string[],
  ): Testimony | undefined {
    if (matches.length === 0) return undefined;
    const best = matches
      .slice(0, MOST_CHOICES)
      .map(({ site }) => ({ site, role, witness: 'names' }) as const);
    const isLikely =
      mayBeLikely && !this.unproven && matches.length === 1 && matches[0].length === words.length;
    return isLikely
      ? { certainty: 'likely', best, related: [] }
      : { certainty: 'guess', best, related: [], doubt: this.unproven ?? BY_NAME_ALONE };
  }
}

function isUnderReset({ arm }: Write): boolean {
  return (
    arm?.isTaken === true &&
    !arm.decision.arm &&
    leavesOf(arm.decision.condition).some(({ name }) => isResetName(name))
  );
}
