import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { blankScalaComments } from '../../scala/comments';
import { decodeText } from '../../support/encoding';
import { statOf } from '../../support/paths';
import { BUILD_FILES } from '../finding/projectRoot';

export interface Dependency {
  readonly group: string;
  /** Without its Scala version. */
  readonly artifact: string;
  readonly version?: string;
}

export interface Build {
  /** The name of the nearest build file. */
  readonly file?: string;
  readonly dependencies: readonly Dependency[];
  readonly usesScala3: boolean;
}

const LARGEST_BUILD_FILE = 1024 * 1024;
const SBT = /"([\w.-]+)"\s*%{1,3}\s*"([\w.-]+)"(?:\s*%\s*("[^"\n]*"|[\w.]+))?/g;
const COORDINATES =
  /(?:["']|using dep\w* +)([a-z][\w-]*\.[\w.-]+):{1,3}([\w.-]+):{1,2}([\w.${}-]+)/g;
const SCALA_3 = /scala[.\w]*\W{1,12}(?:String\W{1,6})?3\.\d/i;

export function withoutScalaVersion(artifact: string): string {
  return artifact.replace(/_(2\.\d+(\.\d+)?|3)$/, '');
}

/** Reads what the build files in `folders`, nearest first, say outright. It runs none of them. */
export function readBuild(folders: readonly string[]): Build {
  const dependencies: Dependency[] = [];
  let file: string | undefined;
  let usesScala3 = false;
  for (const folder of folders) {
    const names = BUILD_FILES.filter((name) => statOf(join(folder, name)));
    if (names.length === 0) continue;
    file ??= names[0];
    const script = [...names.filter((name) => name !== 'pom.xml'), 'project/Dependencies.scala']
      .map((name) => blankScalaComments(readSmall(join(folder, name)).replaceAll('//> ', '')))
      .join('\n');
    const pom = readSmall(join(folder, 'pom.xml')).replace(/<!--[^]*?(?:-->|$)/g, '');
    dependencies.push(...scriptDependencies(script), ...pomDependencies(pom));
    usesScala3 ||= SCALA_3.test(script + pom);
  }
  return { file, dependencies, usesScala3 };
}

function readSmall(path: string): string {
  const stats = statOf(path);
  try {
    return stats?.isFile() && stats.size <= LARGEST_BUILD_FILE
      ? decodeText(readFileSync(path))
      : '';
  } catch {
    return '';
  }
}

function scriptDependencies(script: string): Dependency[] {
  const values = new Map<string, string>();
  for (const [, name, value] of script.matchAll(
    /\b(?:val|def) +(\w+)[\w :]{0,20}= *"([^"\n]*)"/g,
  )) {
    values.set(name, value);
  }
  const valueOf = (reference: string): string | undefined =>
    values.get(reference.replace(/[${}]/g, '').split('.').at(-1) ?? '');
  return [
    ...[...script.matchAll(SBT)].map(([, group, artifact, version = '']) =>
      dependency(group, artifact, version[0] === '"' ? version.slice(1, -1) : valueOf(version)),
    ),
    ...[...script.matchAll(COORDINATES)].map(([, group, artifact, version]) =>
      dependency(group, artifact, version[0] === '$' ? valueOf(version) : version),
    ),
  ];
}

function pomDependencies(pom: string): Dependency[] {
  const element = (xml: string, name: string): string | undefined =>
    xml.split(`<${name}>`)[1]?.split('<')[0].trim();
  return pom
    .split('<dependency>')
    .slice(1)
    .map((rest) => {
      const [group, artifact, version] = ['groupId', 'artifactId', 'version'].map((name) =>
        element(rest.split('</dependency>')[0], name)?.replace(
          /\$\{([\w.-]+)\}/g,
          (reference, property: string) => element(pom, property) ?? reference,
        ),
      );
      return dependency(group ?? '', artifact ?? '', version);
    })
    .filter(({ group, artifact }) => /^\w[\w.-]*$/.test(group) && /^\w[\w.-]*$/.test(artifact));
}

/** A version goes into a command that the user may run, so only a plain one is kept. */
function dependency(group: string, artifact: string, version?: string): Dependency {
  const isPlain = version !== undefined && /^\d[\w.+-]*\w$/.test(version);
  return { group, artifact: withoutScalaVersion(artifact), version: isPlain ? version : undefined };
}
