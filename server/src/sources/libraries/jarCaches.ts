import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { namesIn } from '../../support/cacheFolder';
import { statOf } from '../../support/paths';
import type { JarFile } from '../texts/source';

export interface JarCaches {
  readonly maven: readonly string[];
  readonly coursier: readonly string[];
  readonly ivy: readonly string[];
}

/** Every system's usual places, and the overrides of each tool. */
export function jarCachesOf(env = process.env, home = homedir()): JarCaches {
  const options = ['MAVEN_OPTS', 'MAVEN_ARGS', 'SBT_OPTS', 'JAVA_OPTS', 'JAVA_TOOL_OPTIONS']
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
    const perVersion = (inner: string) => (folder: string) =>
      namesIn(folder).flatMap((version) =>
        sourceJarsIn(join(folder, version, inner)).map((name) => [
          join(folder, version, inner, name),
          version,
        ]),
      );
    for (const repository of repositories)
      collect(join(repository, ...group.split('.')), perVersion(''));
    for (const ivy of caches.ivy) {
      collect(join(ivy, 'local', group), perVersion('srcs'));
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
