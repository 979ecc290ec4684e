import { basename, dirname, join } from 'node:path';
import type { GeneratedFile } from '../../index/generatedFile';
import { getOrCreate } from '../../support/collections';
import { realPathOf } from '../../support/paths';
import type { Source } from '../texts/source';
import type { SourceText } from '../texts/sourceText';
import type { Commit, Git, Repository } from './git';
import type { Snapshots } from './snapshots';

/** A text that a generated file may have been made from. */
export interface Baseline {
  readonly text: SourceText;
  /** Completes "as it was …". */
  readonly origin: string;
  /** Today's text is known to be younger than the HDL, so this one wins where both fit alike. */
  readonly predatesEdit: boolean;
  readonly commit?: string;
}

const VERSIONS_BEFORE = 2;
const VERSIONS_AFTER = 2;

/** Offers the baselines of a source, the likeliest first. Their fit is for the caller to judge. */
export class Baselines {
  private readonly realFolders = new Map<string, string>();

  constructor(
    readonly snapshots: Snapshots,
    private readonly git: () => Git | undefined,
  ) {}

  /** Those that cost next to nothing, and matter even when today's text fits. */
  async near(source: Source, generated: GeneratedFile): Promise<Baseline[]> {
    const { saved } = source;
    if (!saved) return [];
    const savedSince = source.mtimeMs > generated.mtimeMs;
    const baselines = savedSince ? this.seen(source, generated, true) : [];
    const repository = this.git()?.repositoryOf(source.id);
    if (repository) {
      const path = repository.pathOf(source.id);
      const head = savedSince ? await repository.textAt('HEAD', path) : undefined;
      // After a clone, times prove nothing. With an uncommitted edit, they do.
      const predatesEdit = head !== undefined && !sameButForLineEnds(head, saved);
      const made = await this.commitOf(generated);
      const commit = made?.repository === repository ? made.commit.hash : undefined;
      const text = commit === undefined ? undefined : await repository.textAt(commit, path);
      if (commit && text) baselines.push({ text, origin: inCommit(commit), predatesEdit, commit });
      if (head && predatesEdit)
        baselines.push({ text: head, origin: 'in the last commit', predatesEdit });
    }
    if (source.text === saved) return baselines;
    const onDisk = { text: saved, origin: 'before the unsaved edits', predatesEdit: true };
    return savedSince ? [...baselines, onDisk] : [onDisk, ...baselines];
  }

  /** The rest, for when nothing else fits. */
  async far(source: Source, generated: GeneratedFile): Promise<Baseline[]> {
    const baselines = this.seen(source, generated, false);
    const repository = this.git()?.repositoryOf(source.id);
    if (!repository) return baselines;
    const history = await repository.historyOf(source.id);
    const made = await this.commitOf(generated);
    const times = made ? [made.commit.timeMs, generated.mtimeMs] : [generated.mtimeMs];
    for (const { hash, paths } of new Set(times.flatMap((time) => commitsAround(history, time)))) {
      const text = paths.length > 0 ? await repository.textAt(hash, paths[0]) : undefined;
      if (text) baselines.push({ text, origin: inCommit(hash), predatesEdit: false });
    }
    return baselines;
  }

  private seen(source: Source, { mtimeMs }: GeneratedFile, predatesEdit: boolean): Baseline[] {
    const snapshots = this.snapshots.of(source);
    const before = snapshots.filter((snapshot) => snapshot.mtimeMs <= mtimeMs).reverse();
    const after = snapshots.filter((snapshot) => snapshot.mtimeMs > mtimeMs);
    const origin = 'when this was generated';
    return [...before, ...after].map(({ text }) => ({ text, origin, predatesEdit }));
  }

  private async commitOf(
    generated: GeneratedFile,
  ): Promise<{ repository: Repository; commit: Commit } | undefined> {
    const folder = dirname(generated.path);
    const realFolder = getOrCreate(this.realFolders, folder, () => realPathOf(folder));
    const path =
      realFolder === folder ? generated.path : join(realFolder, basename(generated.path));
    const repository = this.git()?.repositoryOf(path);
    const commit = await repository?.lastCommitOf(path);
    return repository && commit && { repository, commit };
  }
}

/** People generate first and commit afterwards as often as the other way round. */
function commitsAround(newestFirst: readonly Commit[], timeMs: number): Commit[] {
  const before = newestFirst.filter((commit) => commit.timeMs <= timeMs).slice(0, VERSIONS_BEFORE);
  const after = newestFirst.filter((commit) => commit.timeMs > timeMs).reverse();
  return [...before.slice(0, 1), ...after.slice(0, VERSIONS_AFTER), ...before.slice(1)];
}

function inCommit(hash: string): string {
  return `in commit ${hash.slice(0, 8)}`;
}

function sameButForLineEnds(a: SourceText, b: SourceText): boolean {
  return a.text === b.text || a.text.replaceAll('\r', '') === b.text.replaceAll('\r', '');
}
