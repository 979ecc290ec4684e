import type { GeneratedFile } from '../../index/generatedFile';
import type { Source } from '../texts/source';
import type { SourceText } from '../texts/sourceText';
import { Dating } from './dating';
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

/** How many versions of a source before and after the HDL's time are tried: at first, and at last. */
const NEARBY = { before: 2, after: 2 };
const DISTANT = { before: 12, after: 5 };

/** Offers the baselines of a source, the likeliest first. Their fit is for the caller to judge. */
export class Baselines {
  private readonly dating: Dating;

  constructor(
    readonly snapshots: Snapshots,
    private readonly git: Git,
  ) {
    this.dating = new Dating(git);
  }

  /** Those that cost next to nothing, and matter even when today's text fits. */
  async near(source: Source, generated: GeneratedFile): Promise<Baseline[]> {
    const { saved } = source;
    if (!saved) return [];
    const savedSince = source.mtimeMs > generated.mtimeMs;
    const baselines = savedSince ? this.seen(source, generated, true) : [];
    const repository = this.git.repositoryOf(source.id);
    if (repository) {
      const path = repository.pathOf(source.id);
      const head = savedSince ? await repository.textAt('HEAD', path) : undefined;
      // After a clone, times prove nothing. With an uncommitted edit, they do.
      const predatesEdit = head !== undefined && !sameButForLineEnds(head, saved);
      const commit =
        (await this.dating.commitOf(generated, repository)) ??
        (savedSince ? await repository.headAt(generated.mtimeMs) : undefined);
      const text = commit === undefined ? undefined : await repository.textAt(commit, path);
      if (commit && text) baselines.push({ text, origin: inCommit(commit), predatesEdit, commit });
      if (head && predatesEdit)
        baselines.push({ text: head, origin: 'in the last commit', predatesEdit });
    }
    if (source.text === saved) return baselines;
    const onDisk = { text: saved, origin: 'before the unsaved edits', predatesEdit: true };
    return savedSince ? [...baselines, onDisk] : [onDisk, ...baselines];
  }

  /** The likely rest, for when those do not fit. */
  async far(source: Source, generated: GeneratedFile): Promise<Baseline[]> {
    const baselines = this.seen(source, generated, false);
    for await (const baseline of this.committed(source, generated, NEARBY))
      baselines.push(baseline);
    return baselines;
  }

  /** The unlikely ones too, each read when it is wanted. */
  distant(source: Source, generated: GeneratedFile): AsyncIterable<Baseline> {
    return this.committed(source, generated, DISTANT);
  }

  /** For each source, where that is known and tells them apart. */
  async existedAtCommit(
    sources: readonly Source[],
    generated: GeneratedFile,
  ): Promise<(boolean | undefined)[]> {
    const existed: (boolean | undefined)[] = [];
    for (const { id } of sources) {
      const repository = this.git.repositoryOf(id);
      const commit = repository && (await this.dating.commitOf(generated, repository));
      existed.push(commit ? await repository.hasFile(commit, repository.pathOf(id)) : undefined);
    }
    const differ = existed.includes(true) && existed.includes(false);
    return differ && (await this.dating.isAsCommitted(generated)) ? existed : [];
  }

  problemWith(source: Source): string | undefined {
    return this.git.repositoryOf(source.id)?.refusal;
  }

  private async *committed(
    source: Source,
    generated: GeneratedFile,
    reach: typeof NEARBY,
  ): AsyncGenerator<Baseline> {
    const repository = this.git.repositoryOf(source.id);
    if (!repository) return;
    const recent = repository.recentHistoryOf(source.id);
    for (const hash of await this.dating.anchorsOf(generated, repository)) {
      const text =
        (await repository.textAt(hash, repository.pathOf(source.id))) ??
        (await textUnder(repository, hash, await earlierPathsOf(repository, source)));
      if (text) yield { text, origin: inCommit(hash), predatesEdit: false };
    }
    const times = await this.dating.timesOf(generated);
    const earliest = Math.min(...times);
    const older = (await recent).filter(({ timeMs }) => timeMs <= earliest);
    const history = await (older.length < reach.before
      ? repository.wholeHistoryOf(source.id)
      : recent);
    for (const { hash, paths } of new Set(
      times.flatMap((at) => commitsAround(history, at, reach)),
    )) {
      const text = await textUnder(repository, hash, paths);
      if (text) yield { text, origin: inCommit(hash), predatesEdit: false };
    }
  }

  private seen(source: Source, { mtimeMs }: GeneratedFile, predatesEdit: boolean): Baseline[] {
    const snapshots = this.snapshots.of(source);
    const before = snapshots.filter((snapshot) => snapshot.mtimeMs <= mtimeMs).reverse();
    const after = snapshots.filter((snapshot) => snapshot.mtimeMs > mtimeMs);
    const origin = 'when this was generated';
    return [...before, ...after].map(({ text }) => ({ text, origin, predatesEdit }));
  }
}

async function earlierPathsOf(repository: Repository, { id }: Source): Promise<Set<string>> {
  return new Set((await repository.wholeHistoryOf(id)).flatMap(({ paths }) => paths));
}

async function textUnder(
  repository: Repository,
  commit: string,
  paths: Iterable<string>,
): Promise<SourceText | undefined> {
  let text: SourceText | undefined;
  for (const path of paths) text ??= await repository.textAt(commit, path);
  return text;
}

/** People generate first and commit afterwards as often as the other way round. */
function commitsAround(
  newestFirst: readonly Commit[],
  timeMs: number,
  reach: typeof NEARBY,
): Commit[] {
  const before = newestFirst.filter((commit) => commit.timeMs <= timeMs).slice(0, reach.before);
  const after = newestFirst.filter((commit) => commit.timeMs > timeMs).reverse();
  return [...before.slice(0, 1), ...after.slice(0, reach.after), ...before.slice(1)];
}

function inCommit(hash: string): string {
  return `in commit ${hash.slice(0, 8)}`;
}

function sameButForLineEnds(a: SourceText, b: SourceText): boolean {
  return a.text === b.text || a.text.replaceAll('\r', '') === b.text.replaceAll('\r', '');
}
