import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { blankScalaComments } from '../../scala/syntax/comments';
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
  /** As artifacts are named after it: `2.13` or `3`. */
  readonly scalaVersion?: string;
  /** Of an sbt build that has several, those whose definitions mention a generator. */
  readonly subProjects?: readonly string[];
}

const LARGEST_BUILD_FILE = 1024 * 1024;
const SBT = /"([\w.-]+)"\s*%{1,3}\s*"([\w.-]+)"(?:\s*%\s*("[^"\n]*"|[\w.]+))?/g;
const COORDINATES =
  /(?:["']|using dep\w* +)([a-z][\w-]*\.[\w.-]+):{1,3}([\w.-]+):{1,2}([\w.${}-]+)/g;
const SCALA_IN_SCRIPT =
  /(?:\bscalaVersion\b(?:\s*:\s*[\w[\]]+)?\s*:?=\s*(?:T(?:ask)?\s*[{(]\s*)?|\busing scala +)("[^"\n]*"|[\w.]+)/;
const SCALA_IN_POM = /<scala[.-]?(?:binary[.-]?)?version>\s*(\d[\d.]*)/i;
const SCALA_LIBRARY = /^scala3?-library$/;
const SBT_PROJECT = /^\s*lazy val (\w+)[\w :]*=\s*\(?\s*\w*[pP]roject\b(.*(?:\n[ \t.)].*)*)/gm;

export function withoutScalaVersion(artifact: string): string {
  return artifact.replace(/_(2\.\d+(\.\d+)?|3)$/, '');
}

/** Reads what the build files in `folders`, nearest first, say outright. It runs none of them. */
export function readBuild(folders: readonly string[]): Build {
  const dependencies: Dependency[] = [];
  let file: string | undefined;
  let scala: string | undefined;
  let subProjects: string[] | undefined;
  for (const folder of folders) {
    const names = BUILD_FILES.filter((name) => statOf(join(folder, name)));
    if (names.length === 0) continue;
    const script = [...names.filter((name) => name !== 'pom.xml'), 'project/Dependencies.scala']
      .map((name) => blankScalaComments(readSmall(join(folder, name)).replaceAll('//> ', '')))
      .join('\n');
    const pom = readSmall(join(folder, 'pom.xml')).replace(/<!--[^]*?(?:-->|$)/g, '');
    const valueOf = valuesIn(script);
    dependencies.push(...scriptDependencies(script, valueOf), ...pomDependencies(pom));
    scala ??=
      valueOf(SCALA_IN_SCRIPT.exec(script)?.[1] ?? '') ??
      SCALA_IN_POM.exec(pom)?.[1] ??
      dependencies.find(({ artifact }) => SCALA_LIBRARY.test(artifact))?.version;
    if (file === undefined) subProjects = subProjectsIn(script);
    file ??= names[0];
  }
  const scalaVersion = /^(?:2\.\d+|3(?!\d))/.exec(scala ?? '')?.[0];
  return { file, dependencies, scalaVersion, subProjects };
}

function subProjectsIn(script: string): string[] | undefined {
  const projects = [...script.matchAll(SBT_PROJECT)];
  const isRoot = (definition: string): boolean => /file\(\s*"\.\/?"\s*\)/.test(definition);
  if (projects.every(([, , definition]) => isRoot(definition))) return undefined;
  return projects.flatMap(([, name, definition]) =>
    /chisel|spinal/i.test(definition) ? name : [],
  );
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

type ValueOf = (expression: string) => string | undefined;

/** What a string, a number, or the name of a string in the script stands for. */
function valuesIn(script: string): ValueOf {
  const definitions = script.matchAll(/\b(?:val|def) +(\w+)[\w :]{0,20}= *"([^"\n]*)"/g);
  const values = new Map([...definitions].map(([, name, value]) => [name, value]));
  return (expression) =>
    /^["\d]/.test(expression)
      ? expression.replaceAll('"', '')
      : values.get(expression.replace(/[${}]/g, '').split('.').at(-1) ?? '');
}

function scriptDependencies(script: string, valueOf: ValueOf): Dependency[] {
  return [
    ...[...script.matchAll(SBT)].map(([, group, artifact, version = '']) =>
      dependency(group, artifact, valueOf(version)),
    ),
    ...[...script.matchAll(COORDINATES)].map(([, group, artifact, version]) =>
      dependency(group, artifact, valueOf(version)),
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
