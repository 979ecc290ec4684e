import { holds, type Design, type Site } from '../../hdl/design';
import type { LineRange } from '../../hdl/lines';
import type { Netlist } from '../../hdl/verilog/netlist';
import { leavesOf } from '../../hdl/terms';
import type { GeneratedFile } from '../../index/generatedFile';
import { formatLocator, type Locator } from '../../locators/parseLine';
import type { ClassRun } from '../../scala/running/classRun';
import type { Field } from '../../scala/running/fields';
import { getOrCreate, groupBy } from '../../support/collections';
import { relatedAs, type Answer } from './answer';
import { beforeAxiRenaming } from '../names/axiNames';
import type { Originals, Spot } from '../program/originals';
import type { Comparison } from './lineRules';
import type { Logic } from '../logic/logic';
import type { Owner } from '../names/owners';
import { sitesOf } from './pins';
import { Statements, type Statement } from '../names/statements';
import { Wiring } from '../names/wiring';

/** No tool writes this many on a line that matters; reading more would only stall the editor. */
const MOST_ENTRIES = 200;

/** The locators on a module's lines: the first comparison. */
export class Comments {
  private readonly locators = new Map<number, readonly Locator[]>();
  private readonly spots = new Map<number, Spot[]>();

  constructor(
    readonly file: GeneratedFile,
    private readonly originals: Originals,
  ) {}

  /** An instance has its comment on its first line, and a wrapped expression on its last. */
  on({ first, last }: LineRange): readonly Locator[] {
    const own = this.onLine(last);
    return own.length > 0 || first === last ? own : this.onLine(first);
  }

  spotsOn(lines: LineRange): Spot[] {
    const key = lines.first === lines.last ? lines.first : -lines.last;
    return getOrCreate(this.spots, key, () =>
      this.on(lines).flatMap((locator) => this.originals.spotOf(this.file, locator) ?? []),
    );
  }

  private onLine(line: number): readonly Locator[] {
    return getOrCreate(this.locators, line, () =>
      this.file.parse(line).locators.slice(0, MOST_ENTRIES),
    );
  }
}

/** The names in the Scala. */
export class ScalaComparison implements Comparison {
  readonly wiring: Wiring;
  readonly statements: Statements;

  constructor(
    readonly run: ClassRun,
    netlist: Netlist,
    logic: Logic,
    private readonly comments: Comments,
  ) {
    this.statements = new Statements(run.design);
    this.wiring = new Wiring(run.design, netlist, logic, (ranges) => {
      let spots: Spot[] | undefined;
      return (site) =>
        (spots ??= ranges.flatMap((lines) => comments.spotsOn(lines))).some(({ path, offset }) =>
          holds(site, path, offset),
        );
    });
  }

  commented(lines: LineRange): Statement[] {
    const all = this.comments
      .spotsOn(lines)
      .flatMap(({ path, offset }) =>
        this.statements.at(path, offset).filter((statement) => !isDeclarationAt(statement, offset)),
      );
    return [...new Set(all)];
  }

  port(owners: readonly Owner[], name: string): Answer | undefined {
    const fieldsOf = ({ part, rest }: Owner): Field[] =>
      this.run
        .fieldsNamed(part, rest)
        .map((field) => ({ ...field, site: field.site ?? part.site }));
    const isWhole = ({ rest }: Field): boolean => rest === '';
    const asSpelt = owners.flatMap(fieldsOf);
    const fields = asSpelt.some(isWhole)
      ? asSpelt
      : [...asSpelt, ...beforeAxiRenaming(owners).flatMap(fieldsOf).filter(isWhole)];
    const shortest = Math.min(...fields.map(({ rest }) => rest.length));
    const best = fields.flatMap(({ rest, site }) =>
      rest.length === shortest && site ? [site] : [],
    );
    if (best.length === 0) return undefined;
    const outer = fields.flatMap((field) =>
      field.rest.length === shortest ? field.outer.toReversed() : [],
    );
    const lacks = shortest > 0 ? `field for ${name}` : undefined;
    return { best, role: 'declaration', related: relatedAs('declaration', outer), lacks };
  }
}

/** The position is that of a `Reg`, a `Wire`, an `IO` or a `Module` itself. */
export function isDeclarationAt(statement: Statement, offset: number): boolean {
  return (
    statement.kind === 'part' &&
    statement.part.kind !== 'node' &&
    statement.part.madeAt?.at === offset
  );
}

/** The `.fir` of the same build. */
export class FirrtlComparison implements Comparison {
  readonly wiring: Wiring;
  private readonly keys = new Map<Site, string[]>();
  private cases?: Map<string, number[]>;
  private readonly connectsBySite: Map<Site, Design['connects'][number]>;

  constructor(
    design: Design,
    netlist: Netlist,
    logic: Logic,
    comments: Comments,
    private readonly own: Comments,
  ) {
    this.connectsBySite = new Map(design.connects.map((connect) => [connect.site, connect]));
    this.wiring = new Wiring(design, netlist, logic, (ranges) => {
      let written: Set<string> | undefined;
      return (site) => {
        written ??= new Set(ranges.flatMap((lines) => comments.on(lines).map(lineKey)));
        return site !== undefined && this.keysOf(site).some((key) => written?.has(key));
      };
    });
  }

  /** A temporary's own comment is as exact as the FIRRTL, so that is left to the Scala. */
  commented(): Statement[] {
    return [];
  }

  port(owners: readonly Owner[], name: string): Answer | undefined {
    const best = sitesOf(owners);
    const isWhole = owners.every(({ rest }) => /^[_\d]*$/.test(rest));
    return best.length > 0
      ? { best, role: 'declaration', lacks: isWhole ? undefined : `field for ${name}` }
      : undefined;
  }

  /** Which of the `when`s with its locator this one is, and how many there are: the cases of a `switch` share one. */
  caseNumberOf(line: number): [number: number, count: number] {
    const keyOf = (at: number): string =>
      this.own.on({ first: at, last: at }).map(formatLocator).join();
    this.cases ??= groupBy(
      this.wiring.design.guards.map(({ site }) => site.at),
      keyOf,
    );
    const lines = this.cases.get(keyOf(line)) ?? [];
    return [lines.indexOf(line), lines.length];
  }

  /** The source lines of a statement, and of the expression that it connects. */
  private keysOf(site: Site): string[] {
    return getOrCreate(this.keys, site, () => {
      const value = this.connectsBySite.get(site)?.value;
      const nodes = value
        ? leavesOf(value).filter(({ part }) => part.kind === 'node' && part.names[0][0] === '_')
        : [];
      const lines = [site, ...nodes.flatMap(({ part }) => part.site ?? [])];
      return lines.flatMap(({ at }) => this.own.on({ first: at, last: at }).map(lineKey));
    });
  }
}

function lineKey({ path, line }: Locator): string {
  return `${line} ${path}`;
}
