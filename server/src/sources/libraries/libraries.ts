import { readFileSync } from 'node:fs';
import { trimFolder, writeCacheFile } from '../../support/cacheFolder';
import { getOrCreate, uniqueBy } from '../../support/collections';
import { InputError, reasonOf } from '../../support/errors';
import { fileNameOf, stampOf, statOf } from '../../support/paths';
import type { JarFile, Source } from '../texts/source';
import { SourceText } from '../texts/sourceText';
import { withoutScalaVersion, type Build } from './buildFiles';
import { Jar } from './jar';
import { configuredJars, findSourceJars, type JarCaches } from './jarCaches';
import { KNOWN_LIBRARIES } from './knownLibraries';

const MOST_EXTRACTED_BYTES = 32 * 1024 * 1024;
const RELISTED_AFTER_MS = 1000;
const KNOWN_GROUPS = KNOWN_LIBRARIES.flatMap((library) => library.groups);
/** These never make hardware, and their files have names as common as `Queue.scala`. */
const NOT_HARDWARE = /^(scala|munit|junit|firrtl|firtool|llvm|treadle)|plugin|macros/;

interface Listing {
  readonly build: Build;
  readonly jars: readonly Jar[];
}

/** The sources jars on this machine. Nothing is ever downloaded. */
export class Libraries {
  /** Rises when a jar comes, goes or changes. */
  version = 0;
  /** What was skipped, and why. */
  readonly messages = new Set<string>();
  private readonly jars = new Map<string, Jar>();
  private readonly listings = new Map<string, Listing>();
  private readonly listingKeys = new WeakMap<Build, string>();
  private readonly extracted = new WeakSet<Source>();
  private configured: readonly string[] = [];
  private listedAt = 0;

  constructor(
    private readonly caches: JarCaches,
    private readonly extractionFolder: string,
    private readonly warn: (message: string) => void,
  ) {}

  configure(libraryJars: readonly string[]): void {
    this.configured = libraryJars;
    this.listings.clear();
    this.version++;
  }

  jarsFor(build: Build): readonly Jar[] {
    const key = getOrCreate(this.listingKeys, build, () => JSON.stringify(build.dependencies));
    return getOrCreate(this.listings, key, () => this.list(build)).jars;
  }

  /** For an editor that shows a library's file again after a restart. */
  async textOf(jarPath: string, name: string): Promise<string> {
    const file = { path: jarPath, group: '', artifact: '', version: '' };
    const jar = this.jars.get(jarPath) ?? new Jar(file, '', this.extractionFolder, this.warn);
    const sources = await jar.sourcesNamed(fileNameOf(name));
    const text = sources.find((source) => source.library?.name === name)?.text;
    if (text instanceof SourceText) return text.text;
    throw new InputError(`cannot read ${name} from ${jarPath}`);
  }

  /** Makes `source.path` a real, read-only file. */
  extract(source: Source): void {
    const { path, text } = source;
    if (!source.library || !(text instanceof SourceText)) return;
    if (this.extracted.has(source) && statOf(path)) return;
    try {
      if (!statOf(path) || readFileSync(path, 'utf8') !== text.text) {
        writeCacheFile(path, text.text, 0o444);
        trimFolder(this.extractionFolder, MOST_EXTRACTED_BYTES);
      }
      this.extracted.add(source);
    } catch (error) {
      this.report(`cannot write ${path}: ${reasonOf(error)}`);
    }
  }

  /** Notices jars fetched since, such as by the command that a hover suggested. */
  poll(): void {
    if (Date.now() - this.listedAt < RELISTED_AFTER_MS) return;
    for (const [key, { build, jars }] of this.listings) {
      const fresh = this.list(build);
      const isSame =
        fresh.jars.length === jars.length && fresh.jars.every((jar, at) => jar === jars[at]);
      if (isSame) continue;
      this.listings.set(key, fresh);
      this.version++;
    }
  }

  private list(build: Build): Listing {
    this.listedAt = Date.now();
    const { dependencies } = build;
    const groups = [...new Set([...KNOWN_GROUPS, ...dependencies.map(({ group }) => group)])];
    const wanted = (group: string, artifact: string): boolean =>
      !NOT_HARDWARE.test(artifact) &&
      (KNOWN_GROUPS.includes(group) ||
        dependencies.some(
          (named) => named.group === group && named.artifact === withoutScalaVersion(artifact),
        ));
    const files = [
      ...this.configured.flatMap(configuredJars),
      ...findSourceJars(this.caches, groups, wanted),
    ];
    const jars = uniqueBy(files, ({ path }) => path).map((file) => this.jarOf(file));
    return { build, jars };
  }

  private jarOf(file: JarFile): Jar {
    const stamp = stampOf(statOf(file.path));
    let jar = this.jars.get(file.path);
    if (jar?.stamp !== stamp || jar.file.group !== file.group) {
      jar = new Jar(file, stamp, this.extractionFolder, (message) => this.report(message));
      this.jars.set(file.path, jar);
    }
    return jar;
  }

  private report(message: string): void {
    if (this.messages.size < this.messages.add(message).size) this.warn(message);
  }
}
