import { readFileSync } from 'node:fs';
import { dirname, extname, join, posix, resolve, sep } from 'node:path';
import { isScala } from '../../locators/fileKinds';
import { getOrCreate } from '../../support/collections';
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
/** No commit is over this quickly. */
const RECHECK_MS = 2;

export class Repository {
  private readonly blobs: BlobReader;
  private readonly gitFolder: string;
  private readonly logs = new Map<string, Promise<Commit[]>>();
  private readonly lastCommits = new WeakMap<Commit[], Map<string, Commit>>();
  private readonly texts = new Map<string, Promise<SourceText | undefined>>();
  private stamp = '';
  private checkedAt = -Infinity;

  constructor(private readonly root: string) {
    this.blobs = new BlobReader(root);
    this.gitFolder = gitFolderOf(root);
  }

  pathOf(file: string): string {
    return file.slice(this.root.length).replaceAll(sep, '/').replace(/^\//, '');
  }

  /** One log serves all the files of a kind in a folder: an SoC has hundreds. */
  async lastCommitOf(file: string): Promise<Commit | undefined> {
    const path = this.pathOf(file);
    const escape = (text: string): string => text.replace(/[*?[\]\\]/g, '\\$&');
    const siblings = posix.join(escape(posix.dirname(path)), `*${escape(extname(path))}`);
    const log = await this.log(['--no-renames', '--', `:(glob)${siblings}`]);
    return getOrCreate(this.lastCommits, log, () => {
      const oldestFirst = [...log].reverse();
      return new Map(oldestFirst.flatMap((commit) => commit.paths.map((at) => [at, commit])));
    }).get(path);
  }

  /** Newest first, through renames. */
  historyOf(file: string): Promise<Commit[]> {
    return this.log(['--follow', '--', `:(literal)${this.pathOf(file)}`]);
  }

  textAt(revision: string, path: string): Promise<SourceText | undefined> {
    this.dropOutdated();
    return getOrCreate(this.texts, `${revision}:${path}`, async () => {
      const blob = await this.blobs.read(revision, path);
      return blob && new SourceText(decodeText(blob), isScala(path));
    });
  }

  dispose(): void {
    this.blobs.stop();
  }

  private log(args: string[]): Promise<Commit[]> {
    this.dropOutdated();
    return getOrCreate(this.logs, args.join('\0'), async () => {
      const format = [`-n${MOST_COMMITS}`, '-z', '--name-only', '--format=%x01%H %ct'];
      const records = (await runGit(this.root, ['log', ...format, ...args])).split('\x01');
      return records.slice(1).map((record) => {
        const [head, ...paths] = record.split(/\0\n?/);
        const [hash, seconds] = head.split(' ');
        return { hash, timeMs: Number(seconds) * 1000, paths: paths.filter(Boolean) };
      });
    });
  }

  /** Every commit and checkout writes a lock file in the git folder, which changes its time. */
  private dropOutdated(): void {
    if (performance.now() - this.checkedAt < RECHECK_MS) return;
    this.checkedAt = performance.now();
    const stamp = stampOf(statOf(this.gitFolder));
    if (stamp === this.stamp) return;
    this.stamp = stamp;
    this.logs.clear();
    this.texts.clear();
  }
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

  repositoryOf(realFile: string): Repository | undefined {
    const folder = dirname(realFile);
    const repository = getOrCreate(this.byFolder, folder, () => {
      const root = gitTopLevel(folder);
      return root === undefined ? null : getOrCreate(this.byRoot, root, () => new Repository(root));
    });
    return repository ?? undefined;
  }

  dispose(): void {
    for (const repository of this.byRoot.values()) repository.dispose();
  }
}
