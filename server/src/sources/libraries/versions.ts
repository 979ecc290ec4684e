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

  fetchCommand(library: KnownLibrary): string {
    if (this.build.file === 'build.sbt') return 'sbt updateClassifiers';
    if (this.build.file === 'pom.xml') return 'mvn dependency:sources';
    const [named] = this.dependenciesOn(library);
    const scalaVersion = library.coordinates.slice(library.coordinates.indexOf('_'));
    const artifact = named
      ? `${named.group}:${named.artifact}${scalaVersion}`
      : library.coordinates;
    return `cs fetch --sources ${artifact}:${this.versionsOf(library)[0] ?? 'VERSION'}`;
  }

  versionsOf(library: KnownLibrary): string[] {
    const stated = versionInBanner(this.banner, library);
    return stated ? [stated] : this.dependenciesOn(library).flatMap(({ version }) => version ?? []);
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
