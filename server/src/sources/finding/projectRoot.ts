import { existsSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { ancestorsOf, isInside, isSamePath } from '../../support/paths';

export const BUILD_FILES = [
  'build.sbt',
  'build.mill',
  'build.mill.scala',
  'build.sc',
  'pom.xml',
  'build.gradle',
  'build.gradle.kts',
  'project.scala',
];

/** Folders that hold many unrelated things, and are too large to search. */
export function isSharedFolder(folder: string): boolean {
  return isInside(folder, homedir()) || isSamePath(folder, tmpdir()) || dirname(folder) === folder;
}

function nearestWith(folder: string, names: readonly string[]): string | undefined {
  return ancestorsOf(folder).find(
    (ancestor) =>
      !isSharedFolder(ancestor) && names.some((name) => existsSync(join(ancestor, name))),
  );
}

/** The top level of the git work tree that holds `folder`. */
export function gitTopLevel(folder: string): string | undefined {
  return ancestorsOf(folder).find((ancestor) => existsSync(join(ancestor, '.git')));
}

export function buildFolderOf(folder: string): string | undefined {
  return nearestWith(folder, BUILD_FILES);
}

/** Where to look for the sources of a generated file that lies in no workspace folder. */
export function projectRootOf(folder: string): string {
  return (
    nearestWith(folder, ['.git']) ?? buildFolderOf(folder) ?? nearestWith(folder, ['src']) ?? folder
  );
}
