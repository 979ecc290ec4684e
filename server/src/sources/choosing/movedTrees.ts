import { join } from 'node:path';
import { folderAbove, segmentsOf } from '../../support/paths';
import type { Match } from '../fitting/match';

/** `generators/gemmini/src` is now `Custom-Gemmini-Src`. */
export interface MovedTree {
  readonly written: readonly string[];
  readonly folder: string;
}

export function movedTreeOf(written: string, { source, suffix }: Match): MovedTree {
  const folder = folderAbove(source.path, suffix);
  return { written: segmentsOf(written).slice(0, -suffix), folder };
}

export function liesInMovedTree(written: string, path: string, tree: MovedTree): boolean {
  if (!path.startsWith(tree.folder)) return false;
  const segments = segmentsOf(written);
  const isUnder = tree.written.every((segment, at) => segment === segments[at]);
  return isUnder && join(tree.folder, ...segments.slice(tree.written.length)) === path;
}
