import { holds } from '../hdl/design';
import { indentOf } from '../hdl/lines';
import type { GeneratedFile } from '../index/generatedFile';
import { ROLES } from '../links/lines/answer';
import { today } from '../links/program/originals';
import type { LineLinks, Link } from '../links/witnesses/link';
import type { ModuleLinks } from '../links/moduleLinks';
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
const LINKED = -2;
const NEAREST = -1;

export interface LinkedLine extends LineLinks {
  readonly file: GeneratedFile;
  readonly line: number;
  readonly module: ModuleLinks;
  /** It drives a signal, and `written` is its own comment. */
  readonly isSink: boolean;
  /** It is one operator of its statement, whose line the comment knows better. */
  readonly isFragment: boolean;
}

/** A line's links and the entries of its comment as one list. An entry that a link confirms stands for it. */
export async function withLinks(
  workspace: Workspace,
  linked: LinkedLine,
  written: readonly RankedOrigin[],
): Promise<RankedOrigin[]> {
  const { links, lacks, isSink } = linked;
  const left = new Set(written);
  const origins: RankedOrigin[] = [];
  for (const link of links) {
    const inferred = await originFor(workspace, linked, link);
    if (!inferred) continue;
    const entry = entryFor(linked, link, inferred, [...left]);
    if (
      !link.isBest &&
      (entry || origins.some((one) => sourceLineKey(one) === sourceLineKey(inferred)))
    )
      continue;
    if (entry) left.delete(entry);
    const origin = entry ?? inferred;
    const keepsRole = entry && link.role === 'declaration' && entry.role === 'statement';
    const role =
      link.role !== 'header' && isInLibrary(origin)
        ? 'library'
        : keepsRole
          ? entry.role
          : link.role;
    const rank = !link.isBest ? ROLES.indexOf(role) : lacks ? NEAREST : LINKED;
    origins.push({ ...origin, role, rank, lacks: link.isBest ? lacks : undefined });
  }
  // Where the links found no statement, the comment may have: surely, or as the other choice.
  const promoted = (entry: RankedOrigin): RankedOrigin =>
    lacks && isSink && entry.role === 'statement'
      ? { ...entry, rank: entry.rank === 0 ? LINKED : NEAREST }
      : entry;
  return [...origins, ...[...left].map(promoted)].sort((a, b) => a.rank - b.rank);
}

function entryFor(
  { module, isFragment }: LinkedLine,
  { site, role }: Link,
  inferred: Origin,
  entries: readonly RankedOrigin[],
): RankedOrigin | undefined {
  const isWithin = ({ file, locator }: Origin): boolean => {
    const spot = module.originals.spotOf(file, locator);
    return spot !== undefined && holds(site, spot.path, spot.offset);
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
async function originFor(
  workspace: Workspace,
  { file, line, module }: Pick<LinkedLine, 'file' | 'line' | 'module'>,
  { site, firrtl }: Link,
): Promise<Origin | undefined> {
  if (firrtl)
    return {
      ...(await originOf(workspace, firrtl.file, firrtl.line, firrtl.locator)),
      via: 'firrtl',
    };
  const original = module.originals.at(site.path);
  if (!original) return undefined;
  const target = today(original, site.at);
  const { line: writtenLine, character } = original.text.positionAt(site.at);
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
