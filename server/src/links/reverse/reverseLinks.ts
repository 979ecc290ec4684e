import { holds, type Site } from '../../hdl/site';
import { isCompilers, type Item } from '../../hdl/verilog/netlist';
import type { Module } from '../../index/locatorTable';
import { instanceNames, type Section } from '../../scala/syntax/sections';
import { getOrCreate } from '../../support/collections';
import { breathe } from '../../support/pacing';
import { fileNameOf } from '../../support/paths';
import { hashOfText } from '../kept/fingerprint';
import type { Link } from '../lines/answer';
import type { Linked, Linker } from '../linker';
import type { ModuleLinks } from '../moduleLinks';
import type { FileContext } from '../modules/fileContext';
import { pinOn } from '../names/lineSubject';
import type { Original } from '../program/originals';
import { distinct } from '../witnesses/testimony';
import { BINDS_NODES } from './holders';
import { hasStatementsIn } from './presence';
import { deadStatements } from './survivors';

/** Where a locator stands in one of the `.fir` files near the Verilog. */
export type FirrtlPlace = [file: number, line: number, start: number];

/** The generated lines that are linked to one statement. They count from the module's first. */
export interface LinkedStatement {
  readonly site: Site;
  readonly lines: number[];
  /** Those of `lines` that are guesses. */
  readonly doubted: number[];
  /** Those of `lines` whose best source is another statement. */
  readonly related: number[];
  /** For those that were linked through the `.fir`. */
  readonly twins: Record<number, FirrtlPlace>;
}

/** A module's links into one section of a source, turned round. It is plain data, small enough to keep for a whole SoC. */
export interface ReverseLinks {
  readonly statements: readonly LinkedStatement[];
  /** What kept some of the module from being linked, as a sentence. */
  readonly obstacle?: string;
  /** The lines of its `.fir` on which nothing in the Verilog depends. */
  readonly firrtl?: {
    readonly path: string;
    readonly module: Module;
    readonly deadLines: readonly number[];
  };
}

/** The rows of a longer table are not listed one by one. */
const MOST_PIECES = 512;

const kept = new WeakMap<FileContext, Map<string, Promise<ReverseLinks>>>();

/** `section` is a top-level definition of `original`. */
export function reverseLinksOf(
  linker: Linker,
  context: FileContext,
  module: Module,
  original: Original,
  { start, end }: Pick<Section, 'start' | 'end'>,
): Promise<ReverseLinks> {
  const section = { path: original.source.path, start, end, at: start };
  const question = { kind: 'reverse', section, textHash: hashOfText(original.text) } as const;
  const known = getOrCreate(kept, context, () => new Map<string, Promise<ReverseLinks>>());
  return getOrCreate(known, `${module.first} ${JSON.stringify(question)}`, () =>
    linker.kept.answer(question, context, module, async () => {
      const answer = await linkedAnew(
        await linker.linksOf(context, module, 0, true),
        module,
        section,
      );
      return { answer, isLasting: answer.obstacle === undefined };
    }),
  );
}

async function linkedAnew(
  { links, obstacle }: Linked,
  module: Module,
  section: Site,
): Promise<ReverseLinks> {
  if (!links) return { statements: [], obstacle };
  if (links.rivals.length === 0) {
    const all: ReverseLinks[] = [];
    for (const one of [links, ...links.merged]) all.push(await turnRound(one, module, section));
    const { firrtl } = all.find((one) => one.firrtl) ?? {};
    return {
      statements: all.flatMap(({ statements }) => statements),
      firrtl,
      obstacle: links.obstacleAt(),
    };
  }
  const version =
    [links, ...links.rivals].find((one) => one.scala?.run.site.path === section.path) ?? links;
  const { statements } = await turnRound(version, module, section);
  return { statements: statements.map((one) => ({ ...one, doubted: one.lines })) };
}

async function turnRound(
  module: ModuleLinks,
  { first }: Module,
  section: Site,
): Promise<ReverseLinks> {
  const { netlist } = module;
  const { context, firrtl, spelled, verilog } = module.parts;
  // A name may spell out a line of any file.
  const hasStatements =
    hasStatementsIn(module, section) || spelled?.has(fileNameOf(section.path)) === true;
  const text = module.originals.at(section.path)?.text.text.slice(section.start, section.end) ?? '';
  const mayNameField = fieldTest(text);
  const [hasBindings, instances] = [BINDS_NODES.test(text), new Set(instanceNames(text))];
  const isFoundByName = (item: Item): boolean => {
    const cell = item.kind === 'cell' ? item : pinOn(item, netlist)?.cell;
    if (item.kind === 'pin' && hasBindings && verilog.conventions.isFrameworks(item.port))
      return true;
    return cell !== undefined && instances.has(cell.name.replace(/(?:_\d+)+$/, ''));
  };
  const isOwn = holds(section, module.scala?.run.site ?? section);
  const isCommented = (item: Item): boolean => verilog.comments.hasUsersOn(item);
  // Chisel puts every `is` at its `switch`.
  const namesSwitch = (item: Item): boolean =>
    verilog.comments.sitesOn(item).some((site) => {
      const [statement] = module.scala?.statements.at(site) ?? [];
      return statement?.kind === 'guard' && holds(statement.guard.switchSite, site);
    });
  // The comment of what a library's function computes names the declarations of its operands, and not the call.
  const isLibrarys = (item: Item): boolean =>
    module.scala?.commented(item).length === 0 && !module.scala.namesUnknownCode(item);
  const isWanted = (item: Item): boolean => {
    if (isFoundByName(item)) return true;
    if (item.kind === 'net' && item.role !== 'wire')
      return hasStatements || mayNameField(item.name);
    // The index already has a temporary under the statement that its comment names.
    const name = item.kind === 'write' ? item.target : item.kind === 'net' ? item.name : '';
    if (hasStatements && name.startsWith('_') && isCommented(item) && !netlist.pinOf(name))
      return namesSwitch(item) || isLibrarys(item);
    return hasStatements && !isCompilers(item) && netlist.itemAt(item.first) === item;
  };
  const statements = new Map<number, LinkedStatement>();
  const add = async (item?: Item, known: readonly Link[] = []): Promise<readonly Link[]> => {
    const { best = [], related = [], lacks, doubt } = (await module.ownLinksOf(item)) ?? {};
    const line = (item?.first ?? first) - first;
    const links = distinct([...(lacks ? [] : best), ...(item?.kind === 'piece' ? [] : related)]);
    for (const { site, role, witness, written } of links) {
      if (role === 'reader' || !holds(section, site)) continue;
      if (known.some((one) => one.site.at === site.at && one.site.path === site.path)) continue;
      const statement = getOrCreate(statements, site.at, (): LinkedStatement => ({
        site,
        lines: [],
        doubted: [],
        related: [],
        twins: {},
      }));
      statement.lines.push(line);
      if (lacks || !best.some((one) => one.site.at === site.at && one.site.path === site.path))
        statement.related.push(line);
      if (doubt) statement.doubted.push(line);
      if (witness === 'firrtl' && written)
        statement.twins[line] = [
          context.firrtl.indexOf(written.file),
          written.line,
          written.locator.start,
        ];
    }
    return links;
  };
  for (const item of [undefined, ...netlist.items]) {
    await breathe();
    const links = !item || isWanted(item) ? await add(item) : [];
    // A long statement is listed by its first line, and by a later one only for what that alone leads to.
    if (item?.kind !== 'write' || !hasStatements || item.last - item.first > MOST_PIECES) continue;
    // The comment has the statements of its lines too, and only a table's rows are worth telling apart.
    const isTable =
      item.value.kind === 'operation' &&
      item.value.operator === 'concat' &&
      netlist.nets.get(item.target)?.width === undefined;
    if (isCommented(item) && !(isOwn && isTable)) continue;
    for (let line = item.first + 1; line <= item.last; line++) {
      const piece = netlist.pieceAt(line);
      if (piece) await add(piece, links);
      await breathe();
    }
  }
  if (!firrtl || !hasStatements) return { statements: [...statements.values()] };
  const deadLines = new Set(
    deadStatements(firrtl.wiring).flatMap((site) => firrtl.locatorOf(site)?.line ?? []),
  );
  return {
    statements: [...statements.values()],
    firrtl: { path: firrtl.twin.file.path, module: firrtl.twin.module, deadLines: [...deadLines] },
  };
}

/** Whether a signal's name may hold a field that a text declares. */
function fieldTest(text: string): (port: string) => boolean {
  const declared = [...text.matchAll(/\bva[lr]\s[^=:\n]*/g)].flatMap(
    ([names]) => names.match(/[\w$]+/g)?.slice(1) ?? [],
  );
  const endings = declared.map((name) => name.replaceAll('$', '\\$'));
  const pattern = new RegExp(
    `_(?:[abrw]|a[rw])?(?:${endings.join('|')})(?:_|$|valid|ready)|^(?:${endings.join('|')})`,
  );
  return (port) => declared.length > 0 && pattern.test(port);
}
