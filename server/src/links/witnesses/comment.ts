import { siteKey, type Site } from '../../hdl/site';
import type { Item, Netlist } from '../../hdl/verilog/netlist';
import { wordsOf, type PlainStatement } from '../../scala/syntax/plainStatements';
import { bestBy, getOrCreate, groupBy } from '../../support/collections';
import type { VerilogModule } from '../modules/verilogModule';
import { endWithin, firstGuardedBy, signalOn } from '../names/lineSubject';
import { connectsUnder, statementsAround, type PlacedStatement } from '../program/plainIndex';
import type { ScalaProgram } from '../program/scalaProgram';
import { distinct, type Testimony, type Witness, type WitnessedLink } from './testimony';

/** How a statement's spelling fits a signal's name. */
enum Spelt {
  Not,
  /** As the end of the name, which a helper, an alias or an inlined instance may have begun. */
  AsEnd,
  Whole,
}

/**
 * Rung 1: the entries of a line's comment that land on a statement of the line's own signal. It
 * reads the syntax there, and needs no run.
 */
export class CommentWitness implements Witness {
  /** By signal, how many of its lines have each entry. */
  private readonly counts = new Map<string, Map<string, number>>();
  private decisions?: Map<string, Item[]>;

  constructor(
    private readonly verilog: VerilogModule,
    private readonly program: ScalaProgram,
  ) {}

  async testify(item?: Item): Promise<Testimony | undefined> {
    const { netlist, comments, conventions } = this.verilog;
    const signals = item ? this.signalsOf(item) : [];
    if (!item || signals.length === 0) return undefined;
    const { originals } = comments;
    const entries = comments.writtenOn(item).flatMap((written) => {
      const site = originals.siteOf(written.file, written.locator);
      return site && originals.isUsers(site) ? { site, written } : [];
    });
    if (conventions.hasExactLocators && item.kind === 'write' && entries.length > 0) {
      const best = entries.map(
        (entry) => ({ ...entry, role: 'statement', witness: 'comment' }) as const,
      );
      return { certainty: 'sure', best, related: [] };
    }

    const found: { link: WitnessedLink; spelt: Spelt }[] = [];
    for (const { site, written } of entries) {
      for (const around of await statementsAround(this.program, site)) {
        const spelt = Math.max(
          ...signals.map((signal) => speltIn(around, item, wordsOf(signal), netlist)),
        );
        if (spelt === Spelt.Not || this.isShared(item, signals[0], site)) continue;
        const role = ROLE_OF[around.statement.kind];
        found.push({ link: { site: around.site, role, witness: 'comment', written }, spelt });
      }
    }
    const best = bestBy(found, ({ spelt }) => spelt);
    if (best.length === 0) return undefined;
    const certainty = best[0].spelt === Spelt.Whole ? 'sure' : 'likely';
    return {
      certainty,
      best: distinct(best.map(({ link }) => link)),
      related: [],
      isPartial: true,
    };
  }

  /** A port's comment names its `IO`, and an output pin's the wire that it drives. */
  private signalsOf(item: Item): string[] {
    const { netlist } = this.verilog;
    if (item.kind === 'decision')
      return firstGuardedBy(this.verilog, item, true).flatMap(
        (one) => signalOn(one, netlist) ?? [],
      );
    const isPlain =
      item.kind === 'net'
        ? !netlist.isPort(item.name) && !netlist.pinOf(item.name)
        : item.kind === 'pin'
          ? !netlist.isOutput(item)
          : item.kind !== 'write' || item.timing !== 'start';
    const signal = isPlain ? signalOn(item, netlist) : undefined;
    return signal === undefined ? [] : [signal];
  }

  /** The compiler computes equal expressions once, so an entry on several lines of one signal tells nothing of each. */
  private isShared(item: Item, signal: string, site: Site): boolean {
    const { netlist, comments } = this.verilog;
    if (item.kind !== 'write' && item.kind !== 'decision') return false;
    const counts = getOrCreate(this.counts, `${item.kind} ${signal}`, () => {
      this.decisions ??= groupBy(netlist.items, (one) =>
        one.kind === 'decision' ? (this.signalsOf(one)[0] ?? '') : '',
      );
      const lines =
        item.kind === 'write' ? netlist.writesTo(item.target) : (this.decisions.get(signal) ?? []);
      const keys = lines.flatMap((one) => [...new Set(comments.sitesOn(one).map(siteKey))]);
      return new Map([...groupBy(keys, String)].map(([key, { length }]) => [key, length]));
    });
    return (counts.get(siteKey(site)) ?? 0) > 1;
  }
}

const ROLE_OF = { val: 'declaration', connect: 'statement', when: 'condition' } as const;

function speltIn(
  around: PlacedStatement,
  item: Item,
  words: readonly string[],
  netlist: Netlist,
): Spelt {
  const { statement } = around;
  const of = ({ spellings }: PlainStatement): Spelt =>
    Math.max(
      Spelt.Not,
      ...spellings.map((own) =>
        endWithin(words, own) < words.length
          ? Spelt.Not
          : own.length < words.length
            ? Spelt.AsEnd
            : Spelt.Whole,
      ),
    );
  if (item.kind === 'decision') {
    // A `Mux` within the connect becomes an `if` too.
    if (statement.kind !== 'when')
      return statement.kind === 'connect' ? Math.min(of(statement), Spelt.AsEnd) : Spelt.Not;
    return connectsUnder(around).some((one) => of(one) === Spelt.Whole) ? Spelt.Whole : Spelt.AsEnd;
  }
  const isDeclaration = item.kind === 'net' || item.kind === 'cell';
  if (statement.kind === 'connect') return isDeclaration ? Spelt.Not : of(statement);
  if (statement.kind !== 'val' || !isDeclaration) return Spelt.Not;
  // Whether a wire's `val` is all that there is to it, or a connect follows, takes a run to tell.
  const isDriven =
    item.kind === 'net' && item.role === 'wire' && netlist.writesTo(item.name).length > 0;
  return isDriven ? Math.min(of(statement), Spelt.AsEnd) : of(statement);
}
