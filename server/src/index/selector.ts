import { isAbsolute, relative, sep } from 'node:path';
import picomatch from 'picomatch';
import type { Settings } from '../settings';
import { isInside } from '../support/paths';

type Test = (path: string) => boolean;

const IS_WINDOWS = process.platform === 'win32';
/** Settings are shared between systems. Elsewhere a backslash may also escape a bracket. */
const BACKSLASH_SEPARATOR = IS_WINDOWS ? /\\/g : /\\(?![()[\]{}!+@?])/g;

/** Whether an HDL file belongs in the index of `folders`. */
export function selector(
  folders: readonly string[],
  roots: readonly string[],
  { generatedFiles, exclude }: Settings,
): Test {
  const bases = [...roots, ...folders];
  const isIncluded = generatedFiles.length === 0 ? () => true : matcher(bases, generatedFiles);
  const isExcluded = exclude.length === 0 ? () => false : matcher(bases, exclude);
  return (path) =>
    folders.some((folder) => isInside(folder, path)) && isIncluded(path) && !isExcluded(path);
}

/** A glob applies from each root; without a slash, at any depth. A folder takes all that is in it. */
function matcher(roots: readonly string[], globs: readonly string[]): Test {
  const compile = (chosen: readonly string[]): Test => {
    const patterns = chosen
      .map((glob) => glob.replace(BACKSLASH_SEPARATOR, '/').replace(/^\.\/|\/$/g, ''))
      // In a path, as in `Program Files (x86)`, brackets are mostly no group.
      .flatMap((glob) => [glob, glob.replace(/(?<!\\)[()]/g, '\\$&')])
      .map((glob) => (glob.includes('/') ? glob : `**/${glob}`))
      .flatMap((glob) => [glob, `${glob}/**`]);
    const matches = picomatch([...new Set(patterns)], {
      dot: true,
      nocase: IS_WINDOWS,
      windows: false,
    });
    return (path) => matches(path.split(sep).join('/'));
  };
  const matchesAbsolute = compile(globs.filter((glob) => isAbsolute(glob)));
  const matchesRelative = compile(globs.filter((glob) => !isAbsolute(glob)));
  return (path) =>
    matchesAbsolute(path) ||
    roots.some((root) => isInside(root, path) && matchesRelative(relative(root, path)));
}
