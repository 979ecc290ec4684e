import { holds, type Design, type Site } from '../../hdl/design';
import type { LineRange } from '../../hdl/lines';
import { leavesOf } from '../../hdl/terms';
import { formatLocator, type Locator } from '../../locators/parseLine';
import type { ClassRun } from '../../scala/running/classRun';
import type { Field } from '../../scala/running/fields';
import { getOrCreate, groupBy } from '../../support/collections';
import type { Comments } from '../modules/comments';
import type { VerilogModule } from '../modules/verilogModule';
import { beforeAxiRenaming } from '../names/axiNames';
import type { Owner } from '../names/owners';
import { Statements, type Statement } from '../names/statements';
import { Wiring } from '../names/wiring';
import type { Spot } from '../program/originals';
import { relatedAs, type Answer } from './answer';
import type { Comparison } from './lineRules';
import { sitesOf } from './pins';

/** The names in the Scala. */
export class ScalaComparison implements Comparison {
  readonly wiring: Wiring;
  readonly statements: Statements;

  constructor(
    readonly run: ClassRun,
    verilog: VerilogModule,
  ) {
    const { comments } = verilog;
    this.statements = new Statements(run.design);
    this.wiring = new Wiring(run.design, verilog, (ranges) => {
      let spots: Spot[] | undefined;
      return (site) =>
        (spots ??= ranges.flatMap((lines) => comments.spotsOn(lines))).some(({ path, offset }) =>
          holds(site, path, offset),
        );
    });
  }

  commented(lines: LineRange): Statement[] {
    const all = this.wiring.verilog.comments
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
    verilog: VerilogModule,
    private readonly own: Comments,
  ) {
    const { comments } = verilog;
    this.connectsBySite = new Map(design.connects.map((connect) => [connect.site, connect]));
    this.wiring = new Wiring(design, verilog, (ranges) => {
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
