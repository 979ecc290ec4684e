import { holds } from '../hdl/site';
import { indentOf } from '../hdl/lines';
import type { GeneratedFile } from '../index/generatedFile';
import { ROLES, type Link } from '../links/lines/answer';
import { today, type Originals } from '../links/program/originals';
import { distinct, type Testimony, type WitnessedLink } from '../links/witnesses/testimony';
import { Style } from '../locators/entries';
import { isInside, segmentsOf, shortPath } from '../support/paths';
import type { Workspace } from '../workspace';
import {
  isInLibrary,
  originOf,
  placeKey,
  sourceLineKey,
  type Origin,
  type RankedOrigin,
} from './origin';

/** Above every rank that a role gives. */
const BEST = -1;
/** Of the statements that fit one line equally. */
const MOST_BEST = 64;
const MOST_RELATED = 256;

export interface LinkedLine {
  readonly file: GeneratedFile;
  readonly line: number;
  readonly originals: Originals;
  /** It is one operator of its statement, whose line the comment knows better. */
  readonly isFragment: boolean;
}

/** A line's links, and then the other entries of its comment. An entry that a link confirms stands for it. */
export async function withLinks(
  workspace: Workspace,
  linked: LinkedLine,
  testimony: Testimony | undefined,
  written: readonly RankedOrigin[],
): Promise<RankedOrigin[]> {
  const best = testimony?.best.slice(0, MOST_BEST) ?? [];
  const left = new Set(written);
  const origins: RankedOrigin[] = [];
  const lines = new Set<string>();
  for (const link of distinct([...best, ...(testimony?.related.slice(0, MOST_RELATED) ?? [])])) {
    const inferred = await originFor(workspace, linked.file, linked.line, {
      original: linked.originals.at(link.site.path),
      ...link,
    });
    if (!inferred) continue;
    const isBest = best.includes(link);
    const entry = entryFor(linked, link, inferred, [...left]);
    if (!isBest && (entry || lines.has(sourceLineKey(inferred)))) continue;
    if (entry) left.delete(entry);
    const origin = entry ?? inferred;
    const keepsRole = entry && link.role === 'declaration' && entry.role === 'statement';
    const role =
      link.role !== 'header' && isInLibrary(origin)
        ? 'library'
        : keepsRole
          ? entry.role
          : link.role;
    const [rank, lacks] = isBest
      ? [BEST, link.witness === 'comment' ? undefined : testimony?.lacks]
      : [ROLES.indexOf(role)];
    lines.add(sourceLineKey(origin));
    origins.push({ ...origin, role, rank, lacks, witness: link.witness });
  }
  return [...origins, ...left].sort((a, b) => a.rank - b.rank);
}

function entryFor(
  { originals, isFragment }: LinkedLine,
  { site, role }: Link,
  inferred: Origin,
  entries: readonly RankedOrigin[],
): RankedOrigin | undefined {
  const isWithin = ({ file, locator }: Origin): boolean => {
    const named = originals.siteOf(file, locator);
    return named !== undefined && holds(site, named);
  };
  const isOnLine = (entry: Origin): boolean => sourceLineKey(entry) === sourceLineKey(inferred);
  return (
    entries.find((entry) => placeKey(entry) === placeKey(inferred)) ??
    entries.find(
      (entry) =>
        (isOnLine(entry) ||
          role === 'declaration' ||
          (isFragment && role === 'statement' && entry.role === 'statement')) &&
        isWithin(entry),
    )
  );
}

/** As if a locator had said so. */
export async function originFor(
  workspace: Workspace,
  file: GeneratedFile,
  line: number,
  { site, written, witness, original }: Omit<WitnessedLink, 'role'>,
): Promise<Origin | undefined> {
  // The comment names an operator, which may be lines away from the start of its statement.
  if (written && (witness === 'firrtl' || site.end === site.at + 1 || !original)) {
    const origin = await originOf(workspace, written.file, written.line, written.locator);
    return witness === 'firrtl' ? { ...origin, via: 'firrtl' } : origin;
  }
  if (!original) return undefined;
  const { focus = site.at } = site;
  const target = today(original, focus);
  const { line: writtenLine, character } = original.text.positionAt(focus);
  const root = workspace.roots.find((folder) => isInside(folder, site.path));
  const path =
    original.source.library?.name ??
    (root ? segmentsOf(shortPath(root, site.path)).join('/') : site.path);
  const start = indentOf(file.line(line));
  return {
    file,
    line,
    locator: {
      path,
      line: writtenLine + 1,
      column: character + 1,
      style: Style.Plain,
      start,
      end: start,
    },
    resolution: { status: 'found', freshness: target.freshness, targets: [target], guesses: [] },
    via: 'name',
  };
}
