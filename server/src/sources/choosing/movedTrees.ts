import { join } from 'node:path';
import { folderAbove, segmentsOf } from '../../support/paths';
import type { Candidate } from '../finding/standing';

/** `generators/gemmini/src` is now `Custom-Gemmini-Src`. */
export interface MovedTree {
  readonly written: readonly string[];
  readonly folder: string;
}

export function movedTreeOf(written: string, { match, suffix }: Candidate): MovedTree {
  const folder = folderAbove(match.source.path, suffix);
  return { written: segmentsOf(written).slice(0, -suffix), folder };
}

export function liesInMovedTree(written: string, path: string, tree: MovedTree): boolean {
  if (!path.startsWith(tree.folder)) return false;
  const segments = segmentsOf(written);
  const isUnder = tree.written.every((segment, at) => segment === segments[at]);
  return isUnder && join(tree.folder, ...segments.slice(tree.written.length)) === path;
}
