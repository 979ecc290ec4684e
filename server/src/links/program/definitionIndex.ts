import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { FileTree } from '../../index/fileTree';
import { buildFolderOf } from '../../sources/finding/projectRoot';
import { LARGEST_SOURCE_BYTES } from '../../sources/texts/sourceStore';
import { hashOf } from '../../support/cacheFolder';
import { getOrCreate } from '../../support/collections';
import { decodeText } from '../../support/encoding';
import type { KeptValues } from '../../support/keptValues';
import { breathe, type Pause } from '../../support/pacing';
import { stampOf, statOf } from '../../support/paths';
import { Scans, type Scan } from './definitionScan';

export interface IndexedFile extends Pick<Scan, 'packageName' | 'defined' | 'moduleNames'> {
  readonly path: string;
}

interface Entry extends IndexedFile, Omit<Scan, 'methods'> {
  readonly stamp: string;
  readonly hash: string;
}

/** Which Scala files define or use a name, from a plain scan. It is built when first needed. */
export class DefinitionIndex {
  /** Rises when a definition comes, goes or moves. */
  version = 0;
  /** Rises with any change to a file. */
  changes = 0;
  private readonly entries = new Map<string, Entry>();
  /** Only ever added to: one that is gone costs a look at a type. */
  readonly methods = new Set<string>();
  private byName?: Map<string, Entry[]>;
  private renamers?: Entry[];
  private readonly users = new Map<string, Entry[]>();
  private readonly digests = new WeakMap<FileTree, { stamp: string; digest: string }>();
  private readonly covered = new WeakMap<FileTree, { version: number; done: Promise<void> }>();

  constructor(private readonly values: KeptValues) {}

  get size(): number {
    return this.entries.size;
  }

  async cover(trees: readonly FileTree[]): Promise<void> {
    for (const tree of trees) {
      let covering = this.covered.get(tree);
      if (covering?.version !== tree.version) {
        const unread = [...tree.scalaFiles].filter((path) => !this.entries.has(path));
        const earlier = covering?.done;
        covering = { version: tree.version, done: this.read(unread).then(() => earlier) };
        this.covered.set(tree, covering);
      }
      await covering.done;
    }
  }

  defining(name: string, trees: readonly FileTree[]): IndexedFile[] {
    if (!this.byName) {
      this.byName = new Map();
      for (const entry of this.entries.values())
        for (const defined of entry.defined)
          getOrCreate(this.byName, defined, (): Entry[] => []).push(entry);
    }
    return (this.byName.get(name) ?? []).filter(({ path }) =>
      trees.some((tree) => tree.scalaFiles.has(path)),
    );
  }

  /** Whether another file may have a top-level definition of the same name as one of this file's. */
  hasNamesake(path: string, trees: readonly FileTree[]): boolean {
    return (this.entries.get(path)?.outermost ?? []).some((name) =>
      this.defining(name, trees).some(
        (other) => other.path !== path && (other as Entry).outermost.includes(name),
      ),
    );
  }

  /** Equal only while all Scala files of these trees are, with their places. */
  digestOf(trees: readonly FileTree[]): string {
    const stamp = [this.changes, ...trees.map(({ version }) => version)].join();
    const known = this.digests.get(trees[trees.length - 1]);
    if (known?.stamp === stamp) return known.digest;
    const builds = new Map<string, string>();
    const files = trees
      .flatMap((tree) => [...tree.scalaFiles])
      .sort()
      .map((path) => {
        const { hash = '', packageName } = this.entries.get(path) ?? {};
        // Files of no package see each other only within one build.
        const build = packageName
          ? ''
          : getOrCreate(builds, dirname(path), () => buildFolderOf(dirname(path)) ?? '');
        return `${hash} ${path} ${build}`;
      });
    const digest = hashOf(files.join('\n'));
    this.digests.set(trees[trees.length - 1], { stamp, digest });
    return digest;
  }

  /** Of the text that was read last. */
  hashOf(path: string): string | undefined {
    return this.entries.get(path)?.hash;
  }

  using(name: string): readonly IndexedFile[] {
    const word = ` ${name} `;
    return getOrCreate(this.users, name, () =>
      [...this.entries.values()].filter(({ used }) => used.includes(word)),
    );
  }

  renaming(): IndexedFile[] {
    return (this.renamers ??= [...this.entries.values()].filter(
      ({ moduleNames }) => moduleNames.length > 0,
    ));
  }

  instantiating(name: string): readonly IndexedFile[] {
    return this.using(`new:${name}`);
  }

  /** The files that have a `val` of this name for an instance. */
  holding(name: string): readonly IndexedFile[] {
    return this.using(`instance:${name}`);
  }

  withField(name: string): readonly IndexedFile[] {
    return this.using(`field:${name}`);
  }

  /** Reads again those of these files that have changed. */
  async check(pause: Pause, paths: Iterable<string> = this.entries.keys()): Promise<void> {
    const changed: string[] = [];
    for (const path of [...paths]) {
      const entry = this.entries.get(path);
      if (entry && entry.stamp !== stampOf(statOf(path))) changed.push(path);
      await pause();
    }
    await this.read(changed);
  }

  private async read(paths: readonly string[]): Promise<void> {
    const scans = new Scans(this.values, paths);
    for (const path of paths) {
      const stats = statOf(path);
      const text =
        stats?.isFile() && stats.size > 0 && stats.size <= LARGEST_SOURCE_BYTES ? textOf(path) : '';
      const old = this.entries.get(path);
      const hash = hashOf(text);
      const { methods, ...scan } = scans.of(text, hash);
      const { packageName, defined, moduleNames } = scan;
      for (const name of methods) this.methods.add(name);
      if (stats) this.entries.set(path, { path, stamp: stampOf(stats), hash, ...scan });
      else this.entries.delete(path);
      this.byName = this.renamers = undefined;
      this.users.clear();
      this.changes++;
      const isSame =
        old?.packageName === packageName &&
        old.defined.join() === defined.join() &&
        old.moduleNames.join() === moduleNames.join();
      if (!isSame) this.version++;
      await breathe();
    }
    scans.flush();
  }
}

function textOf(path: string): string {
  try {
    return decodeText(readFileSync(path));
  } catch {
    return '';
  }
}
