import { holds, type Site } from '../hdl/design';
import { FirrtlDesign } from '../hdl/firrtlDesign';
import type { LineRange } from '../hdl/lines';
import type { Item, Netlist } from '../hdl/netlist';
import { readNetlist } from '../hdl/readNetlist';
import { Tokens } from '../hdl/verilogTokens';
import type { GeneratedFile } from '../index/generatedFile';
import type { Module } from '../index/locatorTable';
import { isScala } from '../locators/fileKinds';
import type { Locator } from '../locators/parseLine';
import { mayBeChisels } from '../sources/libraries/knownLibraries';
import { uniqueBy } from '../support/collections';
import { breathe } from '../support/pacing';
import type { Answer, Role } from './answer';
import type { Bases, Spot } from './bases';
import type { FirrtlModule } from './firrtlTwin';
import { LineLinker } from './lineLinker';
import { Logic } from './logic';
import { elaborationOf } from './moduleClass';
import type { ScalaProgram } from './scalaProgram';
import { Comments, FirrtlWitness, ScalaWitness } from './witnesses';

/** A place in the Scala that a generated line comes from. */
export interface Link {
  readonly role: Role;
  readonly isBest: boolean;
  /** The statement, in its file's basis. */
  readonly site: Site;
  /** The locator in the `.fir` that gave it; without one, the names in the Scala did. */
  readonly firrtl?: {
    readonly file: GeneratedFile;
    readonly line: number;
    readonly locator: Locator;
  };
}

export interface LineLinks extends Pick<Answer, 'lacks' | 'isContradicted'> {
  readonly links: readonly Link[];
}

const NO_LINKS: LineLinks = { links: [] };
const SAMPLED_LINES = 60;
const LINES_IN_A_BREATH = 64;
const MOST_BEST = 64;

/** One module's lines, linked to the Scala by the witnesses that it has. */
export class ModuleLinks {
  private readonly known = new Map<Item, LineLinks>();
  private readonly byNames?: LineLinker;
  private readonly byFirrtl?: LineLinker;

  private constructor(
    readonly netlist: Netlist,
    readonly bases: Bases,
    private readonly program: ScalaProgram,
    readonly scala?: ScalaWitness,
    readonly firrtl?: FirrtlWitness,
    readonly twin?: FirrtlModule,
  ) {
    this.byNames = scala && new LineLinker(scala);
    this.byFirrtl = firrtl && new LineLinker(firrtl);
  }

  static async of(
    file: GeneratedFile,
    module: Module,
    bases: Bases,
    program: ScalaProgram,
    twin?: FirrtlModule,
  ): Promise<ModuleLinks> {
    const comments = new Comments(file, bases);
    const tokens = new Tokens();
    await eachLine(file, module, (text, line) => tokens.add(text, line));
    const netlist = await readNetlist(tokens, breathe);
    const logic = new Logic(netlist);
    const header =
      module.name === '' ? [] : comments.spotsOn({ first: module.first, last: module.first });
    const spots = (): Spot[] => sampleSpots(netlist, comments, bases);
    const names = (path: string): boolean => bases.at(path)?.isNamed === true;
    const isLocated = (): boolean =>
      [module, ...sampleLines(netlist)].some(({ first }) =>
        comments
          .on({ first, last: first })
          .some(({ path }) => isScala(path) && !mayBeChisels(path)),
      );
    const elaboration = await elaborationOf(
      { name: module.name, generatedPath: file.path, netlist, header, spots, names, isLocated },
      program,
    );
    const scala = elaboration && new ScalaWitness(elaboration, netlist, logic, comments);
    await scala?.wiring.names.learn();
    if (!twin) return new ModuleLinks(netlist, bases, program, scala);

    const design = new FirrtlDesign(twin.file.path);
    await eachLine(twin.file, { ...twin.module, first: twin.module.first + 1 }, (text, line) =>
      design.add(text, line),
    );
    const firrtl = new FirrtlWitness(
      design,
      netlist,
      logic,
      comments,
      new Comments(twin.file, bases),
    );
    await firrtl.wiring.names.learn();
    return new ModuleLinks(netlist, bases, program, scala, firrtl, twin);
  }

  /** `item` is one of the netlist's; without one, the module itself is meant. */
  async linksOf(item?: Item): Promise<LineLinks> {
    if (!item || item.kind === 'process') return this.classLinks();
    let links = this.known.get(item);
    if (!links) this.known.set(item, (links = await this.program.settled(() => this.link(item))));
    return links;
  }

  private classLinks(): LineLinks {
    const site = this.scala?.elaboration.site;
    return site
      ? {
          links: [
            { role: 'header', isBest: true, site: { ...site, start: site.at, end: site.at + 1 } },
          ],
        }
      : NO_LINKS;
  }

  private link(item: Item): LineLinks {
    try {
      const named = (): LineLinks | undefined => this.fromScala(this.byNames?.answer(item));
      const exact = this.asksFirrtl(item)
        ? this.fromFirrtl(this.byFirrtl?.answer(item))
        : undefined;
      // Only the Scala has `otherwise`.
      if (item.kind === 'arm' && this.scala) return named() ?? exact ?? NO_LINKS;
      const isMultiplexer = item.kind === 'decision' && exact?.links[0].role === 'statement';
      if (exact && this.isEnough(exact) && !isMultiplexer)
        return this.completed(
          exact,
          item.kind === 'decision' || this.isInHelper(exact) ? named() : undefined,
        );
      const found = named();
      const isImplicit = item.kind === 'net' && /^(?:clock|reset)$/.test(item.name);
      if (!found) return (isImplicit ? this.classLinks() : exact) ?? NO_LINKS;
      if (!exact || exact.lacks) return found;
      // The user's call comes first, and then the library's line.
      const isUsers = !found.lacks && !found.isContradicted;
      const lower = (links: readonly Link[]): Link[] =>
        links.map((link) => ({ ...link, isBest: false }));
      return isUsers || exact.links.every((link) => !link.isBest || this.isInLibrary(link))
        ? { ...found, links: [...found.links, ...lower(exact.links)] }
        : exact;
    } catch (error) {
      // An expression that is nested thousands deep is answered from its comment alone.
      if (error instanceof RangeError) return NO_LINKS;
      throw error;
    }
  }

  /** Diplomacy's ports are wired by the library, whose locators tell nothing. */
  private asksFirrtl(item: Item): boolean {
    const name = item.kind === 'pin' ? item.port : item.kind === 'write' ? item.target : '';
    if (item.kind === 'net') return this.netlist.isPort(item.name) && !this.scala;
    if (item.kind === 'write' && name[0] === '_') return false;
    return (
      item.kind !== 'cell' && item.kind !== 'task' && !(this.scala && /(?:^|_)auto_/.test(name))
    );
  }

  private isEnough({ links, lacks, isContradicted }: LineLinks): boolean {
    return (
      !lacks &&
      !isContradicted &&
      links.every(
        (link) => !link.isBest || (link.role !== 'declaration' && !this.isInLibrary(link)),
      )
    );
  }

  isInLibrary({ site }: Link): boolean {
    return this.bases.at(site.path)?.source.library !== undefined || site.path === '';
  }

  private isInHelper({ links: [{ site }] }: LineLinks): boolean {
    const statements = this.scala?.statements.at(site.path, site.at) ?? [];
    return statements.some(
      (statement) => statement.kind === 'connect' && statement.connect.callers.length > 0,
    );
  }

  /**
   * The FIRRTL has an `is` at its `switch`, a `when` at its brace, which may be on another line, and
   * nothing of the call to a helper.
   */
  private completed(exact: LineLinks, named?: LineLinks): LineLinks {
    const best = named?.links.filter(({ isBest }) => isBest) ?? [];
    const links = exact.links.flatMap((link) => {
      const { path, at } = link.site;
      const statements =
        link.role === 'condition' ? (this.scala?.statements.at(path, at) ?? []) : [];
      const around = statements.flatMap((statement) =>
        statement.kind === 'guard' ? statement.guard : [],
      );
      const isCase = around.some(({ switchSite }) => holds(switchSite, path, at));
      const sites = uniqueBy(
        around.map(({ site }) => site),
        (site) => site.at,
      );
      const [number, count] = (isCase &&
        link.firrtl &&
        this.firrtl?.caseNumberOf(link.firrtl.line)) || [0, 0];
      const isCounted = number >= 0 && count > 0 && count % sites.length === 0;
      const own = isCounted
        ? [sites[number % sites.length]]
        : sites.filter(
            (site) => !isCase || (link.isBest && best.some((one) => one.site.at === site.at)),
          );
      const text = this.bases.at(path)?.text;
      if (own.length === 0 || text?.positionAt(own[0].at).line === text?.positionAt(at).line)
        return [link];
      return [
        ...own.map((site) => ({ ...link, site, firrtl: undefined })),
        { ...link, isBest: false },
      ];
    });
    const agrees = best.some(({ site }) => site.at === exact.links[0].site.at);
    const callers = agrees ? (named?.links.filter(({ role }) => role === 'folded') ?? []) : [];
    return { ...exact, links: uniqueBy([...links, ...callers], keyOf) };
  }

  private fromScala(answer?: Answer): LineLinks | undefined {
    return answer && linksFrom(answer, (site) => [{ site }]);
  }

  /** A locator that leads nowhere sure stays, with no site, to be shown as missing or stale. */
  private fromFirrtl(answer?: Answer): LineLinks | undefined {
    const file = this.twin?.file;
    if (!answer || !file) return undefined;
    const found = linksFrom(answer, ({ at: line }) =>
      file
        .parse(line)
        .locators.slice(0, 1)
        .map((locator) => {
          const { path = '', offset = 0 } = this.bases.spotOf(file, locator) ?? {};
          const connect = this.scala?.statements
            .at(path, offset)
            .find(({ site }) => site.at === offset);
          return {
            site: connect?.site ?? { path, start: offset, end: offset + 1, at: offset },
            firrtl: { file, line, locator },
          };
        }),
    );
    return found.links.some(({ isBest }) => isBest) ? found : undefined;
  }
}

function linksFrom(
  answer: Answer,
  places: (site: Site) => Pick<Link, 'site' | 'firrtl'>[],
): LineLinks {
  const { best, role, related = [], lacks, isContradicted } = answer;
  const all = [
    ...[...new Set(best)].slice(0, MOST_BEST).map((site) => ({ site, role, isBest: true })),
    ...related.map((one) => ({ ...one, isBest: false })),
  ];
  const links = all.flatMap((link) => places(link.site).map((place) => ({ ...link, ...place })));
  return { links: uniqueBy(links, keyOf), lacks, isContradicted };
}

async function eachLine(
  file: GeneratedFile,
  { first, last }: Module,
  take: (text: string, line: number) => void,
): Promise<void> {
  for (let line = first; line <= last; line++) {
    take(file.line(line), line);
    if (line % LINES_IN_A_BREATH === 0) await breathe();
  }
}

function sampleLines({ items }: Netlist): LineRange[] {
  const telling = items.filter(({ kind }) => kind !== 'pin' && kind !== 'arm');
  const step = Math.ceil(telling.length / SAMPLED_LINES);
  return telling
    .filter((_, at) => at % step === 0)
    .map(({ first, last, kind }) => ({ first, last: kind === 'cell' ? first : last }));
}

/** From all over the module, and from the user's own files where it has any. */
function sampleSpots(netlist: Netlist, comments: Comments, bases: Bases): Spot[] {
  const all = sampleLines(netlist).flatMap((lines) => comments.spotsOn(lines).slice(0, 3));
  const spots = uniqueBy(all, ({ path, offset }) => `${offset} ${path}`);
  const own = spots.filter(({ path }) => !bases.at(path)?.source.library);
  return own.length > 0 ? own : spots;
}

function keyOf({ site, firrtl }: Link): string {
  return site.path ? `${site.at} ${site.path}` : `${firrtl?.locator.line} ${firrtl?.locator.path}`;
}
