import { readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { GeneratedFile } from '../../index/generatedFile';
import { getOrCreate } from '../../support/collections';
import { isInside, realPathOf } from '../../support/paths';
import type { Commit, Git, Repository } from './git';

const LARGEST_COMPARED_BYTES = 64 * 1024 * 1024;

interface Committed {
  readonly repository: Repository;
  readonly commit: Commit;
  /** From the repository's top level. */
  readonly path: string;
}

/** Places a generated file in the history of its sources, which may be a submodule's. */
export class Dating {
  private readonly realFolders = new Map<string, string>();
  private readonly compared = new WeakMap<GeneratedFile, Map<string, Promise<boolean>>>();

  constructor(private readonly git: Git) {}

  /** What `sources` was at, in the commit that last changed the generated file. */
  async commitOf(generated: GeneratedFile, sources: Repository): Promise<string | undefined> {
    const made = await this.committed(generated);
    return made && this.within(made.repository, made.commit.hash, sources);
  }

  /** That commit, and what was checked out when the file was written: a pull brings older dates. */
  async anchorsOf(generated: GeneratedFile, sources: Repository): Promise<string[]> {
    const outer = this.git.repositoryOf(this.realPathOf(generated));
    const outerHead = await outer?.headAt(generated.mtimeMs);
    const commits = new Set([
      await this.commitOf(generated, sources),
      await sources.headAt(generated.mtimeMs),
      outer && outerHead && (await this.within(outer, outerHead, sources)),
    ]);
    return [...commits].filter((commit): commit is string => Boolean(commit));
  }

  async timesOf(generated: GeneratedFile): Promise<number[]> {
    const made = await this.committed(generated);
    return made ? [made.commit.timeMs, generated.mtimeMs] : [generated.mtimeMs];
  }

  /** False once it was generated again. `git diff` would run the repository's filters. */
  async isAsCommitted(generated: GeneratedFile): Promise<boolean> {
    const made = await this.committed(generated);
    if (!made || generated.table.packed.byteLength > LARGEST_COMPARED_BYTES) return false;
    const { repository, commit, path } = made;
    const known = getOrCreate(this.compared, generated, () => new Map<string, Promise<boolean>>());
    return getOrCreate(known, commit.hash, async () => {
      const committed = await repository.bytesAt(commit.hash, path);
      const today = await readFile(generated.path).catch(() => undefined);
      const plain = (bytes: Buffer): string => bytes.toString('latin1').replaceAll('\r', '');
      return committed !== undefined && today !== undefined && plain(committed) === plain(today);
    });
  }

  /** Follows the gitlinks from a commit of `outer` down to `inner`. */
  private async within(
    outer: Repository,
    commit: string,
    inner: Repository,
  ): Promise<string | undefined> {
    if (inner === outer) return commit;
    const parent = isInside(outer.root, inner.root) ? this.git.repositoryOf(inner.root) : undefined;
    const above = parent && (await this.within(outer, commit, parent));
    return above && parent.gitlinkAt(above, parent.pathOf(inner.root));
  }

  private async committed(generated: GeneratedFile): Promise<Committed | undefined> {
    const file = this.realPathOf(generated);
    const repository = this.git.repositoryOf(file);
    const commit = await repository?.lastCommitOf(file);
    return repository && commit && { repository, commit, path: repository.pathOf(file) };
  }

  private realPathOf({ path }: GeneratedFile): string {
    const folder = dirname(path);
    const realFolder = getOrCreate(this.realFolders, folder, () => realPathOf(folder));
    return realFolder === folder ? path : join(realFolder, basename(path));
  }
}
