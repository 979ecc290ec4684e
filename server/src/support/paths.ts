import { realpathSync, statSync, type Stats } from 'node:fs';
import { dirname, isAbsolute, relative, sep } from 'node:path';

/** The parts of a path from any system. */
export function segmentsOf(path: string): string[] {
  return path.split(/[\\/]+/).filter((segment) => segment !== '' && segment !== '.');
}

export function fileNameOf(path: string): string {
  let start = path.length;
  while (start > 0 && path[start - 1] !== '/' && path[start - 1] !== '\\') start--;
  return path.slice(start);
}

/** Equal for names that differ only in letter case or Unicode form, as they do across systems. */
export function foldName(name: string): string {
  return (/^[ -~]*$/.test(name) ? name : name.normalize('NFC')).toLowerCase();
}

export function commonSuffixLength(a: readonly string[], b: readonly string[]): number {
  let length = 0;
  while (length < a.length && length < b.length) {
    if (foldName(a[a.length - 1 - length]) !== foldName(b[b.length - 1 - length])) break;
    length++;
  }
  return length;
}

/** Windows ignores letter case: VS Code writes a drive as `c:`, and the system as `C:`. */
const comparable: (path: string) => string =
  process.platform === 'win32' ? (path) => path.toLowerCase() : (path) => path;

export function isSamePath(a: string, b: string): boolean {
  return comparable(a) === comparable(b);
}

/** How many leading folders two files share: the more, the nearer. */
export function nearness(a: string, b: string): number {
  [a, b] = [comparable(a), comparable(b)];
  let shared = 0;
  for (let at = 0; at < a.length && a[at] === b[at]; at++) {
    if (a[at] === sep) shared++;
  }
  return shared;
}

export function isInside(folder: string, path: string): boolean {
  if (!comparable(path).startsWith(comparable(folder))) return false;
  return path.length === folder.length || folder.endsWith(sep) || path[folder.length] === sep;
}

/** `folder`, then each of its parents. */
export function ancestorsOf(folder: string): string[] {
  const ancestors = [folder];
  for (let parent = dirname(folder); parent !== ancestors.at(-1); parent = dirname(parent)) {
    ancestors.push(parent);
  }
  return ancestors;
}

export function folderAbove(path: string, levels: number): string {
  for (let level = 0; level < levels; level++) path = dirname(path);
  return path;
}

/** Relative where `path` lies in `folder`, else as it is. */
export function shortPath(folder: string, path: string): string {
  const short = relative(folder, path);
  return short === '' || short.split(sep)[0] === '..' || isAbsolute(short) ? path : short;
}

export function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Changes whenever the file does; empty when there is no file. */
export function stampOf(stats: Stats | undefined): string {
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : '';
}
