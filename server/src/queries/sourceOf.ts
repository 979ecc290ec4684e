import { isTemporary } from '../hdl/generators';
import type { Item } from '../hdl/verilog/netlist';
import type { GeneratedFile } from '../index/generatedFile';
import { languageOf } from '../locators/fileKinds';
import { uniqueBy } from '../support/collections';
import { fileNameOf } from '../support/paths';
import type { Workspace } from '../workspace';
import { withLinks } from './linkedOrigins';
import { absenceIn, asVersions, libraryOrigins } from './namedOrigins';
import { makerWitness } from '../links/witnesses/maker';
import type { Testimony } from '../links/witnesses/testimony';
import type { Scope } from './signals/hierarchy';
import { ofInstance } from './signals/instanceLinks';
import { isInLibrary, placeKey, sourceLineKey, type Origin, type RankedOrigin } from './origin';
import { carrierOf, writtenOrigins, type Basis } from './writtenOrigins';

export interface LineSource {
  readonly basis: Basis;
  /** The signal or module that `basis` refers to. */
  readonly name?: string;
  /** Best first; empty when nothing is known of the line. */
  readonly origins: readonly RankedOrigin[];
  /** Why the best should not be jumped to unasked, as a sentence. */
  readonly doubt?: string;
  /** Why there are no origins, where more can be said than that there is no locator. */
  readonly absence?: string;
  /** The limit or the error that kept some of the Scala from being followed, where `doubt` does not name it. */
  readonly obstacle?: string;
}

const MOST_HOPS = 8;
const MOST_CHAINED_ENTRIES = 20;
const UNCHECKED = 'From the comment alone, which may name another statement.';
const ONLY_READ = 'No statement was found for the line; this declares a signal that it reads.';

interface Narrowing {
  /** The generated files that a locator has led through. */
  readonly visited?: readonly string[];
  /** The field that is meant, as `_zone`, where the line is of a struct. */
  readonly field?: string;
  /** The instance that is meant, where the module has several. */
  readonly scope?: Scope;
}

function withField(item: Item | undefined, within?: string): Item | undefined {
  const isWhole = (item?.kind === 'net' || item?.kind === 'write') && !item.within;
  return within && isWhole ? { ...item, within } : item;
}

/** The source of a generated line, as Jump to Source gives it. */
export async function sourceOf(
  workspace: Workspace,
  file: GeneratedFile,
  line: number,
  { visited = [], field, scope }: Narrowing = {},
): Promise<LineSource> {
  const { module, links, obstacle: unlinked } = (await workspace.linker.moduleAt(file, line)) ?? {};
  const item = links?.netlist.pieceAt(line) ?? withField(links?.netlist.itemAt(line), field);
  const carrier = carrierOf(file, line, links?.netlist);
  const own = carrier ? await writtenOrigins(workspace, file, carrier.line, links) : [];
  const written = await withCarried(workspace, own, visited);
  const { basis = 'line', name } = carrier ?? {};
  // An `end` or a macro is no statement, and has its comment's answer or its module's.
  const hasAnswer = written.some(({ role }) => role !== 'generated');
  if (!links || (!item && hasAnswer && line !== module?.first))
    return withObstacle({ basis, name, origins: written }, unlinked);

  const isFragment =
    item?.kind === 'decision' || (item?.kind === 'write' && isTemporary(item.target));
  const linked = { file, line, originals: links.originals, isFragment };
  const instance = scope && (await ofInstance(workspace, scope));
  const made =
    instance?.makers && (await makerWitness(links.parts.verilog, instance.makers).testify(item));
  const candidates = instance?.links ?? [links, ...links.merged, ...links.rivals];
  const testimonies: (Testimony | undefined)[] = [];
  const versions: RankedOrigin[][] = [];
  for (const one of candidates) {
    const { keeps } = one.parts.verilog.comments;
    // The comment of a memory's module names every memory that shares it.
    const isKept = (origin: RankedOrigin): boolean =>
      origin.via !== undefined || (made ? isInLibrary(origin) : keeps(origin.locator));
    testimonies.push(made ?? (await one.linksOf(item)));
    versions.push(await withLinks(workspace, linked, testimonies.at(-1), written.filter(isKept)));
  }
  const testimony = testimonies.find((one) => one?.doubt) ?? testimonies[0];
  const placesOf = (version: readonly RankedOrigin[]): string =>
    bestOf({ origins: version }).map(sourceLineKey).join();
  const origins =
    new Set(versions.map(placesOf)).size === 1
      ? [...versions[0], ...(await libraryOrigins(workspace, file, line, links))]
      : links.rivals.length > 0
        ? asVersions(links.scala?.run.name || (module?.name ?? ''), versions)
        : asEquals(versions);
  const obstacle = links.obstacleAt(item);
  if (origins.length === 0) return { basis, origins, absence: obstacle ?? absenceIn(file, line) };
  const doubt = testimony?.doubt ?? (origins[0].role === 'operand' ? ONLY_READ : undefined);
  const source = { basis, name, origins, doubt };
  return testimony && testimony.certainty !== 'nearest' && !doubt
    ? { ...source, obstacle }
    : withObstacle(source, obstacle);
}

/** The best of each class or branch that a module stands for, and then the rest. */
function asEquals(all: readonly (readonly RankedOrigin[])[]): RankedOrigin[] {
  const rank = Math.min(...all.map(([first]) => first?.rank ?? Infinity));
  const best = all.flatMap((origins) => bestOf({ origins }).map((origin) => ({ ...origin, rank })));
  return uniqueBy([...best, ...all.flat().sort((a, b) => a.rank - b.rank)], placeKey);
}

/** Where a limit kept the Scala from being followed, no more than a statement of the line's own comment is trusted. */
function withObstacle(source: LineSource, obstacle?: string): LineSource {
  const [best] = source.origins;
  if (obstacle === undefined || source.doubt?.includes(obstacle)) return source;
  if (!best) return { ...source, absence: obstacle };
  const isOwn = best.role === 'statement' && !best.via && /line|statement/.test(source.basis);
  return isOwn && !source.doubt
    ? { ...source, obstacle }
    : { ...source, doubt: `${source.doubt ?? 'A guess.'} ${obstacle}` };
}

/** What the comments alone say, which has no Scala parsed. */
export async function commentedSourceOf(
  workspace: Workspace,
  file: GeneratedFile,
  line: number,
): Promise<LineSource> {
  const carrier = carrierOf(file, line);
  const origins = carrier ? await writtenOrigins(workspace, file, carrier.line) : [];
  return { basis: carrier?.basis ?? 'line', name: carrier?.name, origins, doubt: UNCHECKED };
}

/** Adds the sources of the entries that point into other generated files. */
async function withCarried(
  workspace: Workspace,
  own: RankedOrigin[],
  visited: readonly string[],
): Promise<RankedOrigin[]> {
  const carried: RankedOrigin[] = [];
  for (const origin of own
    .filter(({ role }) => role === 'generated')
    .slice(0, MOST_CHAINED_ENTRIES)) {
    carried.push(...(await carryOn(workspace, origin, visited)));
  }
  if (carried.length === 0) return own;
  const known = new Set(own.map(placeKey));
  const added = uniqueBy(carried, placeKey).filter((origin) => !known.has(placeKey(origin)));
  return [...own, ...added].sort((a, b) => a.rank - b.rank);
}

/** The sources behind a locator that points into another generated file. With `isWrittenOnly`, no Scala is read. */
export async function carryOn(
  workspace: Workspace,
  { file, resolution }: Origin,
  visited: readonly string[] = [],
  isWrittenOnly = false,
): Promise<RankedOrigin[]> {
  const [target] = resolution.targets;
  const trail = [...visited, file.path];
  if (resolution.status !== 'found' || target.freshness === 'stale') return [];
  const { path } = target.source;
  if (!languageOf(path) || trail.includes(path) || trail.length > MOST_HOPS) return [];
  const next = await workspace.generated.find(path);
  if (!next) return [];
  const carrier = isWrittenOnly ? carrierOf(next, target.line) : undefined;
  const origins = isWrittenOnly
    ? await writtenOrigins(workspace, next, carrier?.line ?? target.line)
    : (await sourceOf(workspace, next, target.line, { visited: trail })).origins;
  return origins
    .filter(({ role }) => role !== 'generated')
    .map((origin) => ({ ...origin, via: origin.via ?? 'generated' }));
}

/** The origins that share the best rank, one for each source line. */
export function bestOf({ origins }: Pick<LineSource, 'origins'>): RankedOrigin[] {
  return uniqueBy(
    origins.filter(({ rank }) => rank === origins[0].rank),
    sourceLineKey,
  );
}

/** The one origin to go to without asking, if there is one. */
export function clearlyBest(
  source: Pick<LineSource, 'origins' | 'doubt'>,
): RankedOrigin | undefined {
  const [best, second] = bestOf(source);
  return best?.resolution.status === 'found' && !second && !source.doubt ? best : undefined;
}

export function routeSentence(source: LineSource, origin: RankedOrigin): string | undefined {
  const route = explainRoute(source, origin);
  return (
    route && (origin.lacks ? `${route[0].toUpperCase()}${route.slice(1)}.` : `Taken ${route}.`)
  );
}

/** How an origin was reached, where the line itself does not name it. */
export function explainRoute(
  { basis, name, doubt }: LineSource,
  { via, file, role, lacks, witness }: RankedOrigin,
): string | undefined {
  if (lacks) return `no ${lacks} was found, so this is the closest line`;
  if (witness === 'maker') return `from your call that made this ${doubt ? '' : 'library '}module`;
  if (via === 'name') return 'from the names in the Scala';
  if (via === 'firrtl')
    return `from the matching ${role === 'condition' ? 'when' : 'connect'} in ${fileNameOf(file.path)}`;
  if (via === 'generated') return `through ${fileNameOf(file.path)}`;
  if (basis === 'statement') return 'from the enclosing statement';
  if (basis === 'declaration') return `from the declaration of ${name}`;
  return basis === 'module' ? `from module ${name}` : undefined;
}
