import type { Connect, Guard } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import type { FirrtlDesign } from '../../hdl/firrtl/design';
import { leavesOf } from '../../hdl/terms';
import type { Locator } from '../../locators/parseLine';
import { getOrCreate, groupBy } from '../../support/collections';
import type { Answer } from '../lines/answer';
import type { Comparison } from '../lines/ruleContext';
import type { WrittenLocator } from '../modules/comments';
import type { FirrtlModule } from '../modules/firrtlTwin';
import type { VerilogModule } from '../modules/verilogModule';
import { sitesOf, type Owner } from '../names/owners';
import type { Statement } from '../names/statements';
import { Wiring } from '../names/wiring';
import { readFirrtlDesign } from './firrtlDesign';

/** A module of the `.fir` of the same build, set against its Verilog. */
export class FirrtlComparison implements Comparison {
  readonly wiring: Wiring;
  private readonly keys = new Map<Site, string[]>();
  private cases?: Map<Site, [number: number, count: number]>;
  private readonly connectsBySite: Map<Site, Connect>;

  constructor(
    readonly twin: FirrtlModule,
    private readonly design: FirrtlDesign,
    verilog: VerilogModule,
  ) {
    this.connectsBySite = new Map(design.connects.map((connect) => [connect.site, connect]));
    this.wiring = new Wiring(design, verilog, (ranges) => {
      let written: Set<string> | undefined;
      return (site) => {
        written ??= new Set(ranges.flatMap((lines) => verilog.comments.on(lines).map(lineKey)));
        return site !== undefined && this.keysOf(site).some((key) => written?.has(key));
      };
    });
  }

  /** A temporary's own comment is as exact as the FIRRTL, so that is left to the Scala. */
  commented(): Statement[] {
    return [];
  }

  operatorOf(): undefined {
    return undefined;
  }

  namesUnknownCode(): boolean {
    return false;
  }

  port(owners: readonly Owner[], name: string): Answer | undefined {
    const best = sitesOf(owners);
    const isWhole = owners.every(({ rest }) => /^[_\d]*$/.test(rest));
    return best.length > 0
      ? { best, role: 'declaration', lacks: isWhole ? undefined : `field for ${name}` }
      : undefined;
  }

  /** A statement's own locator. A line may hold several statements. */
  locatorOf(site: Site): WrittenLocator | undefined {
    const { file } = this.twin;
    const info = this.design.infos.get(site);
    const locator =
      info &&
      file.parse(info.line).locators.find(({ start }) => start >= info.start && start < info.end);
    return locator && { file, line: info.line, locator };
  }

  /** Which of the `when`s with its locator this one is, and how many there are: the cases of a `switch` share one. */
  caseNumberOf(site: Site): [number: number, count: number] {
    const { guards, infos, textOf } = this.design;
    const keyOf = (guard: Guard): string => {
      const info = infos.get(guard.site);
      return info ? textOf(info) : '';
    };
    this.cases ??= new Map(
      [...groupBy(guards, keyOf).values()].flatMap((same) =>
        same.map((guard, number): [Site, [number, number]] => [guard.site, [number, same.length]]),
      ),
    );
    return this.cases.get(site) ?? [0, 1];
  }

  /** The source lines of a statement, and of the expression that it connects. */
  private keysOf(site: Site): string[] {
    return getOrCreate(this.keys, site, () => {
      const value = this.connectsBySite.get(site)?.value;
      const nodes = value
        ? leavesOf(value).filter(({ part }) => part.kind === 'node' && part.names[0][0] === '_')
        : [];
      const sites = [site, ...nodes.flatMap(({ part }) => part.site ?? [])];
      return sites
        .flatMap((one) => this.locatorOf(one) ?? [])
        .map(({ locator }) => lineKey(locator));
    });
  }
}

function lineKey({ path, line }: Locator): string {
  return `${line} ${path}`;
}

export async function compareFirrtl(
  twin: FirrtlModule,
  verilog: VerilogModule,
): Promise<FirrtlComparison> {
  const firrtl = new FirrtlComparison(twin, await readFirrtlDesign(twin, verilog.netlist), verilog);
  await firrtl.wiring.names.learn();
  return firrtl;
}
