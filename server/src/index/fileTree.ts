import { readdirSync, type Dirent } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { hasSourceExtension, isScala, languageOf } from '../locators/fileKinds';
import { getOrCreate } from '../support/collections';
import { breathe } from '../support/pacing';
import { ancestorsOf, foldName, isInside, realPathOf, statOf } from '../support/paths';

/** Tools' own stores. Ignore files are not consulted: generated HDL usually is ignored. */
const SKIPPED_FOLDERS = new Set(
  '.git .hg .svn node_modules .metals .bloop .bsp .idea .history .conda-env .venv'.split(' '),
);
/** Reached when a command runs in `/`, or through a link. */
const SYSTEM_FOLDERS = new Set(['/proc', '/sys', '/dev']);
const MOST_FOLDERS = 300_000;
/** A folder read this soon after a change may change again without a new time. */
const CLOCK_TICK_MS = 30;

interface Folder {
  readonly real: string;
  mtimeMs: number;
  files: string[];
  children: string[];
}

interface Visit {
  readonly path: string;
  readonly real: string;
}

/** The source and HDL files under some folders, by name. */
export class FileTree {
  /** Rises when a file comes or goes. */
  version = 0;
  readonly hdlFiles = new Set<string>();
  readonly scalaFiles = new Set<string>();
  private readonly folders = new Map<string, Folder>();
  private readonly realFolders = new Set<string>();
  private readonly byName = new Map<string, Set<string>>();
  private work: Promise<void>;

  constructor(
    private readonly roots: readonly string[],
    private readonly recursive = true,
  ) {
    this.work = this.walk(this.unreadRoots());
  }

  get folderCount(): number {
    return this.folders.size;
  }

  /** Resolves when every walk asked for so far is done. */
  get settled(): Promise<void> {
    return this.work;
  }

  named(name: string): string[] {
    return [...(this.byName.get(foldName(name)) ?? [])].sort();
  }

  filesIn(folder: string): readonly string[] {
    return this.folders.get(folder)?.files ?? [];
  }

  filesUnder(folder: string): string[] {
    const { files = [], children = [] } = this.folders.get(folder) ?? {};
    return files.concat(children.flatMap((child) => this.filesUnder(child)));
  }

  /** Reads again the folders around paths that a watcher reported. */
  notice(paths: readonly string[]): Promise<void> {
    return this.enqueue(() => {
      const parents = [...new Set(paths.map(dirname))];
      const known = parents.map((parent) => ancestorsOf(parent).find((at) => this.folders.has(at)));
      const changed = new Set([...known, ...paths]);
      return this.walk([...this.visitsOf(changed), ...this.unreadRoots()]);
    });
  }

  /** Finds changes by the folders' modification times, and waits for no one else's look. */
  async poll(pause = breathe): Promise<void> {
    const changed: string[] = [];
    for (const [path, folder] of this.folders) {
      if (statOf(path)?.mtimeMs !== folder.mtimeMs) changed.push(path);
      await pause();
    }
    await this.enqueue(() => this.walk([...this.visitsOf(changed), ...this.unreadRoots()]));
  }

  private enqueue(step: () => Promise<void>): Promise<void> {
    return (this.work = this.work.then(step));
  }

  private visitsOf(paths: Iterable<string | undefined>): Visit[] {
    return [...paths].flatMap((path) => {
      const folder = path === undefined ? undefined : this.folders.get(path);
      return path !== undefined && folder ? [{ path, real: folder.real }] : [];
    });
  }

  private unreadRoots(): Visit[] {
    const unread = this.roots.filter((root) => !this.folders.has(root));
    return unread.map((path) => ({ path, real: realPathOf(path) }));
  }

  /** Links wait until the end, so that a folder is known by its own name where it has one. */
  private async walk(starts: Visit[]): Promise<void> {
    const pending = starts.reverse();
    const links: Visit[] = [];
    for (let visit = pending.pop(); visit; visit = pending.pop() ?? links.shift()) {
      this.read(visit, pending, links);
      await breathe();
    }
  }

  private read({ path, real }: Visit, pending: Visit[], links: Visit[]): void {
    const known = this.folders.get(path);
    if (!known && (this.realFolders.has(real) || this.folders.size >= MOST_FOLDERS)) return;
    const stats = statOf(path);
    if (!stats?.isDirectory()) return this.drop(path);

    const files: string[] = [];
    const children: string[] = [];
    for (const entry of entriesOf(path)) {
      const isLink = entry.isSymbolicLink();
      if (!isLink && !entry.isDirectory() && !hasSourceExtension(entry.name)) continue;
      const child = join(path, entry.name);
      const kind = isLink ? statOf(child) : entry;
      if (!kind?.isDirectory()) {
        if (kind && hasSourceExtension(entry.name) && !(isLink && this.isHdlAlias(child)))
          files.push(child);
      } else if (this.recursive && !SKIPPED_FOLDERS.has(entry.name)) {
        children.push(child);
        const target = isLink ? realPathOf(child) : join(real, entry.name);
        // A link to a parent would pull in everything around the workspace.
        if (this.folders.has(child) || isInside(target, real) || SYSTEM_FOLDERS.has(target))
          continue;
        (isLink ? links : pending).push({ path: child, real: target });
      }
    }

    for (const child of missingFrom(children, known?.children)) this.drop(child);
    for (const file of missingFrom(files, known?.files)) this.remove(file);
    for (const file of missingFrom(known?.files ?? [], files)) this.add(file);
    const isSettled = Math.abs(Date.now() - stats.mtimeMs) > CLOCK_TICK_MS;
    this.folders.set(path, { real, mtimeMs: isSettled ? stats.mtimeMs : NaN, files, children });
    this.realFolders.add(real);
  }

  /** Simulation folders link to generated files, which must not be indexed twice. */
  private isHdlAlias(link: string): boolean {
    const target = realPathOf(link);
    const isWalked = this.roots.some((root) => isInside(realPathOf(root), target));
    return languageOf(link) !== undefined && isWalked && basename(target) === basename(link);
  }

  private drop(path: string): void {
    const folder = this.folders.get(path);
    if (!folder) return;
    this.folders.delete(path);
    this.realFolders.delete(folder.real);
    for (const file of folder.files) this.remove(file);
    for (const child of folder.children) this.drop(child);
  }

  private add(file: string): void {
    getOrCreate(this.byName, foldName(basename(file)), () => new Set<string>()).add(file);
    if (languageOf(file)) this.hdlFiles.add(file);
    if (isScala(file)) this.scalaFiles.add(file);
    this.version++;
  }

  private remove(file: string): void {
    this.byName.get(foldName(basename(file)))?.delete(file);
    this.hdlFiles.delete(file);
    this.scalaFiles.delete(file);
    this.version++;
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** Those of `items` that `kept` lacks. */
function missingFrom(kept: readonly string[], items: readonly string[] = []): readonly string[] {
  if (items.length === 0 || kept.length === 0) return items;
  const keptSet = new Set(kept);
  return items.filter((item) => !keptSet.has(item));
}
