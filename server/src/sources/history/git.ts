import { readFileSync } from 'node:fs';
import { dirname, extname, join, posix, resolve, sep } from 'node:path';
import { getOrCreate, groupBy, uniqueBy } from '../../support/collections';
import { decodeText } from '../../support/encoding';
import { stampOf, statOf } from '../../support/paths';
import { gitTopLevel } from '../finding/projectRoot';
import { SourceText } from '../texts/sourceText';
import { BlobReader, runGit } from './gitProcess';

export interface Commit {
  readonly hash: string;
  readonly timeMs: number;
  /** From the top level, as they were called in that commit. */
  readonly paths: readonly string[];
}

const MOST_COMMITS = 1000;
/** With `-c`, a merge lists the files that it has from neither parent. */
const LOG = ['log', `-n${MOST_COMMITS}`, '-c', '-z', '--name-only', '--format=%x01%H %ct'];
/** No commit is over this quickly. */
const RECHECK_MS = 2;

export class Repository {
  /** Why git will not read it, as a sentence. */
  refusal?: string;
  private readonly blobs: BlobReader;
  private readonly gitFolder: string;
  /** What git said since the last commit or checkout, by question. */
  private readonly answers = new Map<string, Promise<unknown>>();
  private stamp = '';
  private checkedAt = -Infinity;

  constructor(
    readonly root: string,
    private readonly warn: (message: string) => void,
  ) {
    this.blobs = new BlobReader(root);
    this.gitFolder = gitFolderOf(root);
  }

  pathOf(file: string): string {
    return file.slice(this.root.length).replaceAll(sep, '/').replace(/^\//, '');
  }

  async lastCommitOf(file: string): Promise<Commit | undefined> {
    const path = this.pathOf(file);
    const siblings = posix.join(escapeGlob(posix.dirname(path)), `*${escapeGlob(extname(path))}`);
    return (await this.commitsByPath(siblings)).get(path)?.[0];
  }

  /** Newest first: its part of the last commits to any file of its kind. */
  async recentHistoryOf(file: string): Promise<Commit[]> {
    const kind = `**/*${escapeGlob(extname(file))}`;
    return (await this.commitsByPath(kind, '--full-history')).get(this.pathOf(file)) ?? [];
  }

  /** Newest first, through renames. */
  wholeHistoryOf(file: string): Promise<Commit[]> {
    const pathspec = ['--', `:(literal)${this.pathOf(file)}`];
    return this.remembered(`history ${file}`, async () => {
      // Following passes over merges, and stops at any blob that a partial clone lacks.
      const logs = await Promise.all(
        ['--follow', '--no-renames'].map((renames) => this.run([...LOG, renames, ...pathspec])),
      );
      const commits = logs.flatMap(commitsIn).filter(({ paths }) => paths.length > 0);
      return uniqueBy(commits, ({ hash }) => hash).sort((a, b) => b.timeMs - a.timeMs);
    });
  }

  /** The commit that was checked out at a time, from the reflog. */
  async headAt(timeMs: number): Promise<string | undefined> {
    const moves = await this.remembered('reflog', async () => {
      const format = [`-n${MOST_COMMITS}`, '--date=unix', '--format=%H %gd'];
      const log = await this.run(['log', '--walk-reflogs', ...format, 'HEAD', '--']);
      return [...log.matchAll(/^([0-9a-f]+) .*\{(\d+)\}$/gm)];
    });
    // Its times are whole seconds, and a move in the build's own second may have come after it.
    return moves.find(([, , seconds]) => Number(seconds) < Math.floor(timeMs / 1000))?.[1];
  }

  async gitlinkAt(revision: string, path: string): Promise<string | undefined> {
    return /^\d+ commit ([0-9a-f]+)/.exec(await this.entryAt(revision, path))?.[1];
  }

  async hasFile(revision: string, path: string): Promise<boolean> {
    // The blob is mostly read already, and its absence proves nothing in a partial clone.
    return (
      (await this.textAt(revision, path)) !== undefined ||
      (await this.entryAt(revision, path)) !== ''
    );
  }

  textAt(revision: string, path: string): Promise<SourceText | undefined> {
    return this.remembered(`text ${revision}:${path}`, async () => {
      const blob = await this.bytesAt(revision, path);
      return blob && new SourceText(decodeText(blob), path);
    });
  }

  bytesAt(revision: string, path: string): Promise<Buffer | undefined> {
    return this.blobs.read(revision, path);
  }

  dispose(): void {
    this.blobs.stop();
  }

  /** One log serves all the files that a glob matches: an SoC has hundreds, and each log is a process. */
  private commitsByPath(glob: string, ...options: string[]): Promise<Map<string, Commit[]>> {
    return this.remembered(`log ${options.join()} ${glob}`, async () => {
      const log = await this.run([...LOG, ...options, '--no-renames', '--', `:(glob)${glob}`]);
      const changes = commitsIn(log).flatMap(({ hash, timeMs, paths }) =>
        paths.map((path) => ({ hash, timeMs, paths: [path] })),
      );
      return groupBy(changes, ({ paths }) => paths[0]);
    });
  }

  private entryAt(revision: string, path: string): Promise<string> {
    return this.remembered(`entry ${revision}:${path}`, () =>
      this.run(['ls-tree', revision, '--', `:(literal)${path}`]),
    );
  }

  private async run(args: string[]): Promise<string> {
    const { output, complaint } = await runGit(this.root, args);
    // The name of the setting is the same in every language.
    const refusal = complaint.includes('safe.directory')
      ? `Git refuses to read ${this.root}, which another user owns, so edits are not followed. If you trust it, add it to git's safe.directory.`
      : undefined;
    if (refusal && !this.refusal) this.warn(refusal);
    this.refusal = refusal;
    return output;
  }

  private remembered<T>(question: string, ask: () => Promise<T>): Promise<T> {
    this.dropOutdated();
    return getOrCreate(this.answers, question, ask) as Promise<T>;
  }

  /** Every commit and checkout writes a lock file in the git folder, which changes its time. */
  private dropOutdated(): void {
    if (performance.now() - this.checkedAt < RECHECK_MS) return;
    this.checkedAt = performance.now();
    const stamp = stampOf(statOf(this.gitFolder));
    if (stamp === this.stamp) return;
    this.stamp = stamp;
    this.answers.clear();
  }
}

function escapeGlob(text: string): string {
  return text.replace(/[*?[\]\\]/g, '\\$&');
}

function commitsIn(log: string): Commit[] {
  const records = log.split('\x01').slice(1);
  return records.map((record) => {
    const [head, ...paths] = record.split(/\0\n?/);
    const [hash, seconds] = head.split(' ');
    return { hash, timeMs: Number(seconds) * 1000, paths: paths.filter(Boolean) };
  });
}

/** In a submodule or a second work tree, `.git` is a file that names the folder. */
function gitFolderOf(root: string): string {
  const path = join(root, '.git');
  try {
    return statOf(path)?.isFile()
      ? resolve(root, readFileSync(path, 'utf8').slice(7).trim())
      : path;
  } catch {
    return path;
  }
}

export class Git {
  private readonly byFolder = new Map<string, Repository | null>();
  private readonly byRoot = new Map<string, Repository>();

  constructor(
    private readonly isAllowed: () => boolean,
    private readonly warn: (message: string) => void,
  ) {}

  repositoryOf(realFile: string): Repository | undefined {
    if (!this.isAllowed()) return undefined;
    const folder = dirname(realFile);
    const repository = getOrCreate(this.byFolder, folder, () => {
      const root = gitTopLevel(folder);
      return root === undefined
        ? null
        : getOrCreate(this.byRoot, root, () => new Repository(root, this.warn));
    });
    return repository ?? undefined;
  }

  dispose(): void {
    for (const repository of this.byRoot.values()) repository.dispose();
  }
}
