import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { unescape } from 'node:querystring';
import { namesIn } from '../../support/cacheFolder';
import { statOf } from '../../support/paths';
import type { JarFile } from '../texts/source';

export interface JarCaches {
  readonly maven: readonly string[];
  readonly coursier: readonly string[];
  readonly ivy: readonly string[];
  readonly gradle: readonly string[];
}

/** Every system's usual places, and the overrides of each tool. */
export function jarCachesOf(env = process.env, home = homedir()): JarCaches {
  const options = [
    'MAVEN_OPTS',
    'MAVEN_ARGS',
    'SBT_OPTS',
    'GRADLE_OPTS',
    'JAVA_OPTS',
    'JAVA_TOOL_OPTIONS',
  ]
    .map((name) => env[name] ?? '')
    .join(' ');
  const properties = new Map(
    [...options.matchAll(/-D([\w.]+)=(?:"([^"]*)"|(\S+))/g)].map(([, name, quoted, bare]) => [
      name,
      quoted ?? bare,
    ]),
  );
  const present = (...folders: (string | undefined)[]): string[] => [
    ...new Set(folders.filter((folder): folder is string => Boolean(folder))),
  ];
  const localAppData = env.LOCALAPPDATA ?? join(home, 'AppData', 'Local');
  return {
    maven: present(
      properties.get('maven.repo.local'),
      repositoryInSettings(home),
      join(home, '.m2', 'repository'),
    ),
    coursier: present(
      env.COURSIER_CACHE,
      properties.get('coursier.cache'),
      env.XDG_CACHE_HOME && join(env.XDG_CACHE_HOME, 'coursier', 'v1'),
      join(home, '.cache', 'coursier', 'v1'),
      join(home, 'Library', 'Caches', 'Coursier', 'v1'),
      join(localAppData, 'Coursier', 'Cache', 'v1'),
      join(home, '.coursier', 'cache', 'v1'),
    ),
    ivy: present(
      env.IVY_HOME,
      properties.get('sbt.ivy.home'),
      properties.get('ivy.home'),
      join(home, '.ivy2'),
    ),
    gradle: present(
      env.GRADLE_USER_HOME,
      properties.get('gradle.user.home'),
      join(home, '.gradle'),
    ),
  };
}

function repositoryInSettings(home: string): string | undefined {
  const path = join(home, '.m2', 'settings.xml');
  try {
    const xml = statOf(path)?.isFile() ? readFileSync(path, 'utf8') : '';
    const folder = /<localRepository>([^<]+)/.exec(xml.replace(/<!--[^]*?-->/g, ''))?.[1];
    return folder?.trim().replace('${user.home}', () => home);
  } catch {
    return undefined;
  }
}

const DEEPEST_REPOSITORY = 5;
/** Below these begin a repository's groups, which are too many to walk. */
const GROUP_STARTS = new Set(['com', 'org', 'edu', 'io', 'net', 'dev']);

/** Coursier mirrors each repository's address: `https/<host>/<path>/<group>/...`. */
function repositoriesUnder(folder: string, depth: number): string[] {
  const names = namesIn(folder);
  if (depth === 0 || names.some((name) => GROUP_STARTS.has(name))) return [folder];
  return [folder, ...names.flatMap((name) => repositoriesUnder(join(folder, name), depth - 1))];
}

/** The cached sources jars of some groups, for the artifacts that `wanted` accepts. */
export function findSourceJars(
  caches: JarCaches,
  groups: readonly string[],
  wanted: (group: string, artifact: string) => boolean,
): JarFile[] {
  const repositories = [
    ...caches.maven,
    ...caches.coursier.flatMap((cache) => repositoriesUnder(cache, DEEPEST_REPOSITORY + 1)),
  ];
  const jars: JarFile[] = [];
  for (const group of groups) {
    const collect = (
      groupFolder: string,
      list: (folder: string, artifact: string) => string[][],
    ): void => {
      for (const artifact of namesIn(groupFolder).filter((name) => wanted(group, name))) {
        for (const [path, version] of list(join(groupFolder, artifact), artifact)) {
          jars.push({ path, group, artifact, version });
        }
      }
    };
    const perVersion = (foldersIn: (folder: string) => string[]) => (folder: string) =>
      namesIn(folder).flatMap((version) =>
        foldersIn(join(folder, version))
          .flatMap((inner) => sourceJarsIn(inner).map((name) => join(inner, name)))
          // Coursier keeps an address as it was sent, so the `+` of a snapshot is `%2B`.
          .map((path) => [path, unescape(version)]),
      );
    for (const gradle of caches.gradle) {
      const byHash = perVersion((folder) => namesIn(folder).map((hash) => join(folder, hash)));
      collect(join(gradle, 'caches', 'modules-2', 'files-2.1', group), byHash);
    }
    for (const repository of repositories)
      collect(
        join(repository, ...group.split('.')),
        perVersion((folder) => [folder]),
      );
    for (const ivy of caches.ivy) {
      collect(
        join(ivy, 'local', group),
        perVersion((folder) => [join(folder, 'srcs')]),
      );
      collect(join(ivy, 'cache', group), (folder, artifact) =>
        sourceJarsIn(join(folder, 'srcs')).map((name) => [
          join(folder, 'srcs', name),
          name.slice(artifact.length + 1, -SOURCES_JAR.length),
        ]),
      );
    }
  }
  return jars;
}

const SOURCES_JAR = '-sources.jar';

function sourceJarsIn(folder: string): string[] {
  return namesIn(folder).filter((name) => name.endsWith(SOURCES_JAR) && !name.startsWith('.'));
}

/** The jars that a `libraryJars` item names: itself, or those in it. */
export function configuredJars(path: string): JarFile[] {
  const paths = statOf(path)?.isDirectory()
    ? namesIn(path).flatMap((name) => (name.endsWith('.jar') ? [join(path, name)] : []))
    : [path];
  return paths.map((jar) => {
    const [, artifact = '', version = ''] =
      /([^\\/]+?)(?:-(\d[^\\/]*?))?(?:-sources)?\.\w+$/.exec(jar) ?? [];
    return { path: jar, group: '', artifact, version };
  });
}
