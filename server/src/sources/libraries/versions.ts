import type { GeneratedFile } from '../../index/generatedFile';
import { bestBy } from '../../support/collections';
import type { Fit } from '../fitting/fit';
import type { JarFile, Source } from '../texts/source';
import { withoutScalaVersion, type Build, type Dependency } from './buildFiles';
import {
  CHISEL,
  libraryOfJar,
  likelyChiselMajor,
  versionInBanner,
  type KnownLibrary,
} from './knownLibraries';

const MOST_LOCATORS_OF_EXCERPT = 20;

/** What one generated file, and the build around it, say about the libraries that made it. */
export class Versions {
  private readonly banner: string;
  private readonly weights = new Map<string, { score: number; missed: boolean }>();

  constructor(
    readonly build: Build,
    private readonly file: GeneratedFile,
  ) {
    this.banner = file.table.packed.banner;
  }

  /** Counts one written path's best match in each jar towards that jar. */
  weigh(matches: readonly { readonly source: Source; readonly fit: Fit }[]): void {
    const jars = new Set(matches.map(({ source }) => source.library?.jar.path ?? ''));
    for (const jar of jars) {
      const inJar = matches.filter(({ source }) => source.library?.jar.path === jar);
      const holding = inJar
        .filter(({ fit }) => fit.holds)
        .map(({ fit }) => Math.max(1, fit.positions));
      const { score = 0, missed = false } = this.weights.get(jar) ?? {};
      this.weights.set(jar, {
        score: score + Math.max(0, ...holding),
        missed: missed || holding.length === 0,
      });
    }
  }

  /** The user named this jar, or the build names its version. */
  vouchesFor(jar: JarFile): boolean {
    return jar.group === '' || this.declaredVersions(jar).includes(jar.version);
  }

  /** The build names another version, or another of the file's paths does not fit this one. */
  doubts(jar: JarFile): boolean {
    if (this.vouchesFor(jar)) return false;
    return this.declaredVersions(jar).length > 0 || this.weights.get(jar.path)?.missed === true;
  }

  /** Only Chisel up to 3.5 wrote bare names. A few pasted lines say nothing about their writer. */
  isTooNewForBareNames(jar: JarFile): boolean {
    const writesPaths = libraryOfJar(jar) === CHISEL && !/^3\.[0-5]\b/.test(jar.version);
    const isExcerpt =
      this.file.locatorCount <= MOST_LOCATORS_OF_EXCERPT && !this.banner.includes('CIRCT');
    return (
      writesPaths &&
      !isExcerpt &&
      !this.vouchesFor(jar) &&
      likelyChiselMajor(this.banner) !== parseInt(jar.version)
    );
  }

  /** Those from the one likeliest jar. */
  prefer<T extends { readonly source: Source }>(found: readonly T[]): T[] {
    const rules: ((jar: JarFile) => number)[] = [
      (jar) => this.weights.get(jar.path)?.score ?? 0,
      (jar) => Number(this.declaredVersions(jar).includes(jar.version)),
      (jar) => Number(jar.group === ''),
      (jar) => Number(parseInt(jar.version) === likelyChiselMajor(this.banner)),
    ];
    const jars = rules.reduce(
      (left, rule) => bestBy(left, rule),
      found.flatMap(({ source }) => source.library?.jar ?? []),
    );
    const newest = jars.sort((a, b) => b.version.localeCompare(a.version, 'en', { numeric: true }));
    return found.filter(({ source }) => source.library?.jar === newest[0]);
  }

  /** One that fetches the library's sources when it is run in the build's folder. */
  fetchCommand(library: KnownLibrary): string {
    const { file, subProjects, scalaVersion = library.usualScala } = this.build;
    const isNamed = this.dependenciesOn(library).length > 0;
    if (isNamed && file === 'pom.xml') return 'mvn dependency:sources';
    // At the root of several projects, sbt fetches only for those that the root aggregates.
    if (isNamed && file === 'build.sbt' && !subProjects) return 'sbt updateClassifiers';
    const [version] = this.versionsOf(library);
    if (version === undefined && subProjects?.length)
      return `sbt ${subProjects[0]}/updateClassifiers`;
    const artifact = library.artifactOf(version ?? String(this.likelyMajor));
    return `cs fetch --sources ${artifact}_${scalaVersion}:${version ?? 'VERSION'}`;
  }

  /** The likeliest first: Chipyard's build names a Chisel 3 and a later one. */
  versionsOf(library: KnownLibrary): string[] {
    const stated = versionInBanner(this.banner, library);
    if (stated) return [stated];
    const distance = (version: string): number => Math.abs(parseInt(version) - this.likelyMajor);
    return this.dependenciesOn(library)
      .flatMap(({ version }) => version ?? [])
      .sort((a, b) => distance(a) - distance(b));
  }

  /** The Scala compiler of Chisel 3 writes no banner. */
  private get likelyMajor(): number {
    return likelyChiselMajor(this.banner) ?? 3;
  }

  private dependenciesOn({ groups, artifacts }: KnownLibrary): Dependency[] {
    return this.build.dependencies.filter(
      ({ group, artifact }) => groups.includes(group) && artifacts.test(artifact),
    );
  }

  private declaredVersions(jar: JarFile): string[] {
    const name = withoutScalaVersion(jar.artifact);
    const library = libraryOfJar(jar);
    if (library) return this.versionsOf(library);
    return this.build.dependencies.flatMap(({ group, artifact, version }) =>
      group === jar.group && artifact === name ? (version ?? []) : [],
    );
  }
}
