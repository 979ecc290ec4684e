import type { FileTree } from './fileTree';
import { getOrCreate } from '../support/collections';
import { breathe } from '../support/pacing';
import { fileNameOf, foldName } from '../support/paths';
import { formatNumber } from '../support/wording';
import { GeneratedFile } from './generatedFile';
import type { GeneratedFiles, Unreadable } from './generatedFiles';
import type { KeptTables } from './keptTables';
import { MOST_LOCATORS } from './limits';
import type { ScanResult } from './scanJob';
import type { ScanPool } from './scanPool';

export interface IndexObserver {
  scanned?(file: GeneratedFile): void;
  progressed?(done: number, total: number): void;
  /** An update has ended, which read or dropped these files. */
  updated?(paths: readonly string[]): void;
}

interface View {
  readonly version: number;
  readonly files: GeneratedFile[];
  byWrittenName?: Map<string, GeneratedFile[]>;
}

/** Which generated files the workspace has, kept in step with the disk. */
export class WorkspaceIndex {
  observer: IndexObserver = {};
  /** Why some files are left out, if they are. */
  partial?: string;
  private members = new Set<string>();
  private work: Promise<void> = Promise.resolve();
  private isStarted = false;
  private cancellations = 0;
  private treeVersion = -1;
  private view?: View;
  private tree?: FileTree;
  /** Files asked for by name, whatever their extension. */
  private named: readonly string[] = [];
  private selects: (path: string) => boolean = () => false;

  constructor(
    private readonly generated: GeneratedFiles,
    private readonly pool: ScanPool,
    private readonly kept: KeptTables,
  ) {}

  get size(): number {
    return this.members.size;
  }

  get locatorCount(): number {
    return this.files().reduce((sum, file) => sum + file.locatorCount, 0);
  }

  configure(
    tree: FileTree,
    selects: (path: string) => boolean,
    named: readonly string[] = [],
  ): void {
    this.tree = tree;
    this.selects = selects;
    this.named = named;
    this.treeVersion = -1;
    if (this.isStarted) void this.update([]);
  }

  /** Resolves when the index holds all that has been asked of it. */
  ready(): Promise<void> {
    return this.isStarted ? this.work : this.update([]);
  }

  /** Reads new files, drops deleted ones, and reads again those of `suspects` that changed. */
  update(suspects: Iterable<string> = this.members): Promise<void> {
    this.isStarted = true;
    const paths = [...suspects];
    return (this.work = this.work.then(() => this.runUpdate(paths)));
  }

  /** Looks for changes that no watcher reported. */
  async poll(pause = breathe): Promise<void> {
    if (!this.isStarted || this.partial) return;
    await this.work;
    const changed: string[] = [];
    for (const path of this.members) {
      if (!this.generated.isCurrentOnDisk(path)) changed.push(path);
      await pause();
    }
    if (changed.length > 0 || this.tree?.version !== this.treeVersion) await this.update(changed);
  }

  cancel(): void {
    this.cancellations++;
    this.pool.cancel();
  }

  /** In path order, with the open files among them. */
  files(): GeneratedFile[] {
    return this.currentView().files;
  }

  /** The open files with lines typed since their scan. */
  editedFiles(): GeneratedFile[] {
    return this.generated.openPaths
      .map((path) => this.generated.known(path))
      .filter((file) => file instanceof GeneratedFile)
      .filter(({ edits }) => edits?.editedLineCount);
  }

  unreadable(): Unreadable[] {
    const known = [...this.members].sort().map((path) => this.generated.known(path));
    return known.filter((file) => file !== undefined && 'failure' in file);
  }

  /** The files with a written path that ends in `fileName`. */
  filesNaming(fileName: string): GeneratedFile[] {
    const view = this.currentView();
    if (!view.byWrittenName) {
      view.byWrittenName = new Map();
      const names = new Map<string, string>();
      const nameOf = (path: string): string =>
        getOrCreate(names, path, () => foldName(fileNameOf(path)));
      for (const file of view.files) {
        for (const name of new Set(file.paths.map(nameOf))) {
          getOrCreate(view.byWrittenName, name, (): GeneratedFile[] => []).push(file);
        }
      }
    }
    return view.byWrittenName.get(foldName(fileName)) ?? [];
  }

  private currentView(): View {
    const { version } = this.generated;
    if (this.view?.version !== version) {
      // An editor may still hold a file that a rebuild deleted, or that the settings leave out.
      const strays = this.generated.openPaths.filter(
        (path) => !this.tree?.hdlFiles.has(path) && !this.generated.wasDeleted(path),
      );
      const paths = [...new Set([...this.members, ...strays])].sort();
      const known = paths.map((path) => this.generated.known(path));
      this.view = { version, files: known.filter((file) => file instanceof GeneratedFile) };
    }
    return this.view;
  }

  private async runUpdate(suspects: readonly string[]): Promise<void> {
    const { tree, generated } = this;
    if (!tree) return;
    await tree.settled;
    const before = this.members;
    if (tree.version !== this.treeVersion) {
      this.treeVersion = tree.version;
      this.members = new Set([...[...tree.hdlFiles].filter(this.selects), ...this.named]);
      this.view = undefined;
    }
    const { members } = this;
    const dropped = before === members ? [] : [...before].filter((path) => !members.has(path));
    for (const path of dropped) generated.forget(path);
    const unread = [...members].filter((path) => !before.has(path) || this.partial);
    const outdated = [...new Set([...unread, ...suspects])].filter(
      (path) => members.has(path) && !generated.isCurrentOnDisk(path),
    );
    if (outdated.length > 0) await this.scan(outdated);
    if (outdated.length + dropped.length > 0) this.observer.updated?.([...outdated, ...dropped]);
  }

  private add(path: string, result: ScanResult): void {
    const file = this.generated.store(path, result);
    if (file instanceof GeneratedFile) this.observer.scanned?.(file);
  }

  private async scan(paths: readonly string[]): Promise<void> {
    const { generated, cancellations } = this;
    for (const path of paths) generated.forget(path);
    let locators = this.locatorCount;
    let done = 0;
    this.observer.progressed?.(0, paths.length);
    const isCancelled = (): boolean => cancellations !== this.cancellations;
    await this.kept.each(
      paths,
      async (path) => (isCancelled() ? undefined : this.pool.scanLater(generated.jobFor(path))),
      (path, result) => {
        if (result && 'table' in result) locators += result.table.locatorCount;
        if (locators > MOST_LOCATORS) this.cancel();
        else if (result) this.add(path, result);
        this.observer.progressed?.(++done, paths.length);
      },
    );
    if (!isCancelled()) this.partial = undefined;
    else if (locators <= MOST_LOCATORS)
      this.partial = 'reading was cancelled; run Rebuild Index to finish it';
    else
      this.partial = `the workspace has more than ${formatNumber(MOST_LOCATORS)} locators; narrow it with hdlLocator.exclude`;
  }
}
