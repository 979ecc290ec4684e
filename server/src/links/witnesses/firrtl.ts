import { holds, pointAt, siteKey, type Site } from '../../hdl/site';
import type { Item } from '../../hdl/verilog/netlist';
import { getOrCreate, uniqueBy } from '../../support/collections';
import type { FirrtlComparison } from '../designs/firrtlComparison';
import type { Link } from '../lines/answer';
import { LineRules } from '../lines/lineRules';
import { firstGuardedBy } from '../names/lineSubject';
import type { Statements } from '../names/statements';
import type { Originals } from '../program/originals';
import { testimonyOf, type Testimony, type Witness, type WitnessedLink } from './testimony';

/** Rung 1: the matching statement in the `.fir`, carried on to the Scala through its locator. */
export class FirrtlWitness implements Witness {
  private readonly rules: LineRules;
  private readonly cases = new Map<string, { sites: Site[]; isCase: boolean }>();

  constructor(
    private readonly firrtl: FirrtlComparison,
    private readonly originals: Originals,
    /** Of the class's run, if there is one. */
    private readonly statements?: Statements,
  ) {
    this.rules = new LineRules(firrtl);
  }

  get limits(): ReadonlyMap<Item, string> {
    return this.rules.limits;
  }

  async testify(item?: Item): Promise<Testimony | undefined> {
    const named = item && this.ofTemporary(item);
    if (named) return named;
    const answer = item && this.knowsOf(item) ? this.rules.answerWithinLimits(item) : undefined;
    if (!item || !answer || (answer.lacks && this.statements)) return undefined;
    const testimony = testimonyOf(answer, (link) => this.placesOf(link));
    if (testimony?.certainty !== 'sure') return testimony;
    // It knows nothing of the call to a library, nor of the `Mux` or the `val` that it has as a node.
    const isStatement = answer.role === (item.kind === 'decision' ? 'condition' : 'statement');
    const isWhole = isStatement && testimony.best.every(({ site }) => this.originals.isUsers(site));
    return isWhole ? { ...testimony, isDisputable: true } : { ...testimony, certainty: 'likely' };
  }

  /** Where the Verilog has lost its comments, a temporary that kept its name has its node's locator. */
  private ofTemporary(item: Item): Testimony | undefined {
    const { wiring } = this.firrtl;
    const { verilog, netlist, logic } = wiring;
    const name = item.kind === 'write' ? item.target : item.kind === 'net' ? item.name : '';
    const definition = verilog.isTemporary(name) ? netlist.definitionOf(name) : undefined;
    if (!definition || verilog.comments.on(definition).length > 0) return undefined;
    const id = logic.ofTerm(definition.value);
    const nodes = wiring.owners
      .ofName(name)
      .filter(({ part }) => name.startsWith(part.names[0]))
      .flatMap((owner) => wiring.valueOfNode(owner));
    // Any edit renumbers the nodes, so the name alone may be that of an older build's.
    const best = nodes
      .filter(
        ({ value }) =>
          value &&
          logic.node(value.id).operator === logic.node(id).operator &&
          logic.likeness(value.id, id) > 0,
      )
      .flatMap(({ site }) => this.placesOf({ site, role: 'statement' }))
      .filter(({ site }) => this.originals.isUsers(site));
    return best.length > 0 ? { certainty: 'sure', best, related: [] } : undefined;
  }

  /** Only the Scala has fields and `otherwise`, and a framework's locators are its own. */
  private knowsOf(item: Item): boolean {
    const { verilog } = this.firrtl.wiring;
    const { netlist, conventions } = verilog;
    const name = item.kind === 'pin' ? item.port : item.kind === 'write' ? item.target : '';
    if (/cell|task|process/.test(item.kind) || (item.kind === 'write' && name[0] === '_'))
      return false;
    if (conventions.isFrameworks(name)) return false;
    if (!this.statements) return item.kind !== 'net' || netlist.isPort(item.name);
    // An assertion in a helper has the helper's locator, and so has the `if` around it.
    const guarded = item.kind === 'decision' ? firstGuardedBy(verilog, item, true) : [];
    const isOfTasks = guarded.length > 0 && guarded.every(({ kind }) => kind === 'task');
    return !/net|arm|piece/.test(item.kind) && !isOfTasks;
  }

  private placesOf({ site: own, role }: Link): WitnessedLink[] {
    const written = this.firrtl.locatorOf(own);
    if (!written) return [];
    const point = this.originals.siteOf(written.file, written.locator) ?? pointAt('', 0);
    const keyword = role === 'condition' ? this.keywordOf(own, point) : undefined;
    if (keyword && !this.isOnOneLine(keyword, point))
      return [{ site: keyword, role, witness: 'run' }];
    const [statement] = this.statements?.at(point) ?? [];
    const site = keyword ?? (statement?.site.at === point.at ? statement.site : point);
    return [{ site, role, witness: 'firrtl', written }];
  }

  /** The FIRRTL has an `is` at its `switch`, and a `when` at its brace. */
  private keywordOf(own: Site, point: Site): Site | undefined {
    const { sites, isCase } = getOrCreate(this.cases, siteKey(point), () => {
      const guards = (this.statements?.at(point) ?? []).flatMap((one) =>
        one.kind === 'guard' ? one.guard : [],
      );
      return {
        sites: uniqueBy(
          guards.map(({ site }) => site),
          ({ at }) => at,
        ),
        isCase: guards.some(({ switchSite }) => holds(switchSite, point)),
      };
    });
    const [number, count] = isCase ? this.firrtl.caseNumberOf(own) : [0, 1];
    // A case under a Scala `if` may not have been elaborated, and then the numbers do not match.
    return count % sites.length === 0 ? sites[number % sites.length] : undefined;
  }

  private isOnOneLine(a: Site, b: Site): boolean {
    const text = this.originals.at(a.path)?.text;
    return text?.positionAt(a.at).line === text?.positionAt(b.at).line;
  }
}
