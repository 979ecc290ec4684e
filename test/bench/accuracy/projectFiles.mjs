import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, relative } from 'node:path';

export const filesUnder = (path, pattern) =>
  statSync(path).isDirectory()
    ? readdirSync(path, { recursive: true })
        .filter((name) => pattern.test(name) && !name.includes('.git/'))
        .map((name) => join(path, name))
        .filter((found) => existsSync(found))
        .sort()
    : [path].filter((name) => pattern.test(name));
export const linesOf = (path) => readFileSync(path, 'utf8').split(/\r?\n/);

export const withoutLocators = (line) => line.replace(/\s*\/\/[^"]*\.scala[: ]l?\d[^"]*$/, '');
export const classHead = (name) => new RegExp(`^(?:case )?class ${name}\\b`, 'm');

/** A copy of the sources and the HDL, without what the truth was taken from. */
export function copyProject(roots, files, scratch, strips, questions = []) {
  const copyOf = (path) => {
    const at = roots.findIndex((root) => !relative(root, path).startsWith('..'));
    return join(scratch, `${at}`, relative(roots[at], path));
  };
  for (const path of [
    ...roots.flatMap((root) => filesUnder(root, /\.scala$|build\.(?:sbt|sc)$|pom\.xml$/)),
    ...files,
  ]) {
    mkdirSync(dirname(copyOf(path)), { recursive: true });
    cpSync(path, copyOf(path));
  }
  for (const path of files) {
    const hidden = new Set(
      questions.filter((one) => one.path === path && one.hidesComment).map(({ last }) => last),
    );
    if (hidden.size > 0 || (strips && !path.endsWith('.fir')))
      writeFileSync(
        copyOf(path),
        linesOf(path)
          .map((text, at) => (strips || hidden.has(at) ? withoutLocators(text) : text))
          .join('\n'),
      );
  }
  return copyOf;
}
