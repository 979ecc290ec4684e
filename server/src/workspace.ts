import { basename, join } from 'node:path';
import { FileTree } from './index/fileTree';
import { GeneratedFiles } from './index/generatedFiles';
import { KeptTables } from './index/keptTables';
import { ScanPool, type PoolOptions } from './index/scanPool';
import { selector } from './index/selector';
import { WorkspaceIndex } from './index/workspaceIndex';
import type { Errand, Worked } from './links/kept/errand';
import { Linker } from './links/linker';
import type { ScalaParser } from './links/program/scalaParser';
import { readSettings, type Settings } from './settings';
import { BUILD_FILES, isSharedFolder, projectRootOf } from './sources/finding/projectRoot';
import { SearchArea } from './sources/finding/searchArea';
import { Baselines } from './sources/history/baselines';
import { Git } from './sources/history/git';
import { Snapshots } from './sources/history/snapshots';
import { jarCachesOf, type JarCaches } from './sources/libraries/jarCaches';
import { Libraries } from './sources/libraries/libraries';
import { Resolver, type ResolverHost } from './sources/resolver';
import { SourceStore } from './sources/texts/sourceStore';
import { defaultCacheFolder } from './support/cacheFolder';
import { getOrCreate } from './support/collections';
import { KeptValues } from './support/keptValues';
import { breathe, Poll } from './support/pacing';
import { isInside, statOf } from './support/paths';

export interface WorkspaceOptions {
  readonly roots: readonly string[];
  readonly settings?: Settings;
  /** Git runs only in a trusted workspace. */
  readonly isTrusted?: boolean;
  readonly pool?: PoolOptions;
  readonly parser: ScalaParser;
  /** Takes the linking of whole modules off this thread. */
  readonly helper?: LinkHelper;
  readonly cacheFolder?: string;
  /** Tables and links that another build has kept are not used. */
  readonly build?: string;
  readonly jarCaches?: JarCaches;
  readonly warn?: (message: string) => void;
}

/** A file that the user picked for a written path of the generated files in `folder`. */
export interface Choice {
  readonly folder: string;
  readonly written: string;
  readonly target: string;
}

/** What another thread needs to see the files as a workspace does. */
export interface Setup {
  readonly roots: readonly string[];
  readonly settings: Settings;
  readonly choices: readonly Choice[];
  readonly isTrusted: boolean;
  readonly cacheFolder: string;
  /** Differs after any change that the workspace knows of. */
  readonly state: string;
}

export interface LinkHelper {
  helpsWith(generatedBytes: number): boolean;
  work(setup: Setup, errand: Errand): Promise<Worked<unknown> | undefined>;
  dispose(): void;
}

/** Everything that queries ask: one for a running server, or for one command. */
export class Workspace implements ResolverHost {
  readonly pool: ScanPool;
  readonly tables: KeptTables;
  readonly generated: GeneratedFiles;
  readonly sources: SourceStore;
  readonly libraries: Libraries;
  readonly baselines: Baselines;
  readonly index: WorkspaceIndex;
  readonly linker: Linker;
  readonly warn: (message: string) => void;
  readonly resolver = new Resolver(this);
  roots: readonly string[] = [];
  settings = readSettings({}, []);
  choices: readonly Choice[] = [];
  private tree = new FileTree([]);
  /** For generated files that lie in no root, by the root of their own project. */
  private readonly strayTrees = new Map<string, FileTree>();
  private areas = { epoch: -1, byFolder: new Map<string, Promise<SearchArea>>() };
  private changes = 0;
  private isTrusted: boolean;
  private readonly cacheFolder: string;
  private readonly helper?: LinkHelper;
  private readonly git: Git;
  private readonly keptValues: KeptValues;
  private readonly sourcePoll: Poll;
  private readonly treePoll: Poll;
  private readonly indexPoll: Poll;
  private readonly definitionPoll: Poll;

  constructor(options: WorkspaceOptions) {
    const { cacheFolder = defaultCacheFolder(), build = '', warn = () => {} } = options;
    const pool = (this.pool = new ScanPool(options.pool ?? { threads: 1 }));
    this.warn = warn;
    this.cacheFolder = cacheFolder;
    this.helper = options.helper;
    this.isTrusted = options.isTrusted ?? true;
    this.tables = new KeptTables(join(cacheFolder, 'tables'), build);
    this.generated = new GeneratedFiles(pool, this.tables);
    this.index = new WorkspaceIndex(this.generated, pool, this.tables);
    this.sources = new SourceStore(this.generated);
    this.libraries = new Libraries(
      options.jarCaches ?? jarCachesOf(),
      join(cacheFolder, 'libraries'),
      warn,
    );
    this.git = new Git(() => this.isTrusted, warn);
    this.baselines = new Baselines(new Snapshots(join(cacheFolder, 'snapshots')), this.git);
    this.keptValues = new KeptValues(join(cacheFolder, 'links'), build);
    this.linker = new Linker(this, options.parser, this.keptValues);
    const { definitions } = this.linker;
    this.definitionPoll = new Poll(
      () => definitions.size,
      (pause) => definitions.check(pause),
    );
    this.sourcePoll = new Poll(
      () => this.sources.size,
      (pause) => this.sources.poll(pause),
    );
    this.indexPoll = new Poll(
      () => this.index.size,
      (pause) => this.index.poll(pause),
    );
    this.treePoll = new Poll(
      () => this.trees.reduce((sum, tree) => sum + tree.folderCount, 0),
      async (pause) => void (await Promise.all(this.trees.map((tree) => tree.poll(pause)))),
    );
    this.configure(options.roots, options.settings ?? this.settings);
  }

  get epoch(): number {
    const trees = this.trees.reduce((sum, tree) => sum + tree.version, 0);
    return this.changes + trees + this.sources.version + this.libraries.version;
  }

  configure(roots: readonly string[], settings: Settings): void {
    this.roots = roots;
    this.settings = settings;
    const searched = [...roots, ...settings.sourceRoots];
    // The new tree counts from 0, and the epoch must never return to an old value.
    this.changes += this.tree.version + 1;
    this.tree = new FileTree(searched);
    this.sources.allow([...searched, ...Object.values(settings.pathMappings)]);
    this.libraries.configure(settings.libraryJars);
    this.index.configure(this.tree, selector(roots, roots, settings));
  }

  /** Indexes these files and folders in place of the roots. */
  indexOnly(paths: readonly string[]): void {
    const folders = paths.filter((path) => statOf(path)?.isDirectory());
    const files = paths.filter((path) => !folders.includes(path));
    const isWalked = folders.every((folder) => this.roots.includes(folder));
    const tree = isWalked ? this.tree : new FileTree(folders);
    this.index.configure(tree, selector(folders, this.roots, this.settings), files);
  }

  setChoices(choices: readonly Choice[]): void {
    this.choices = choices;
    this.changes++;
  }

  trust(): void {
    this.isTrusted = true;
    this.changes++;
  }

  choiceFor(folder: string, written: string): string | undefined {
    return this.choices.find((choice) => choice.folder === folder && choice.written === written)
      ?.target;
  }

  async areaOf(folder: string): Promise<SearchArea> {
    await this.tree.settled;
    const { epoch } = this;
    if (this.areas.epoch !== epoch) this.areas = { epoch, byFolder: new Map() };
    return getOrCreate(this.areas.byFolder, folder, async () => {
      const { roots, settings, tree } = this;
      if (roots.some((root) => isInside(root, folder)))
        return new SearchArea(folder, roots, settings, [tree]);
      const root = projectRootOf(folder);
      const own = getOrCreate(
        this.strayTrees,
        root,
        () => new FileTree([root], !isSharedFolder(root)),
      );
      await own.settled;
      return new SearchArea(folder, [...roots, root], settings, [tree, own]);
    });
  }

  async linkElsewhere(errand: Errand): Promise<Worked<unknown> | undefined> {
    const { helper, index, roots, settings, choices, isTrusted, cacheFolder } = this;
    if (!helper?.helpsWith(index.files().reduce((sum, { size }) => sum + size, 0)))
      return undefined;
    const state = [this.epoch, this.generated.version, this.linker.definitions.changes].join();
    return helper.work({ roots, settings, choices, isTrusted, cacheFolder, state }, errand);
  }

  /** A watcher saw these files or folders appear, change or go. */
  async noticeChanges(paths: readonly string[]): Promise<void> {
    for (const path of paths) this.sources.checkOnDisk(path);
    if (paths.some((path) => BUILD_FILES.includes(basename(path)))) this.changes++;
    const walks = this.trees.map((tree) => tree.notice(paths));
    // A watcher may report only the folder of files that were replaced together.
    const inFolders = paths.flatMap((path) => this.tree.filesUnder(path));
    for (const path of inFolders) this.sources.checkOnDisk(path);
    const all = [...paths, ...inFolders];
    await Promise.all([
      ...walks,
      this.index.update(all),
      this.linker.definitions.check(breathe, all),
    ]);
  }

  /** Catches what no watcher reported. It takes about a millisecond, whatever the workspace. */
  async refresh(): Promise<void> {
    await this.refreshLocators();
    await this.definitionPoll.run();
  }

  /** As much of `refresh` as a written locator needs. */
  async refreshLocators(): Promise<void> {
    await this.tree.settled;
    await this.treePoll.run();
    await this.sourcePoll.run();
    this.libraries.poll();
  }

  /** As `refresh`, and waits for the index. */
  async refreshIndex(): Promise<void> {
    await this.refresh();
    await this.index.ready();
    await this.indexPoll.run();
    for (const path of this.generated.openPaths) await this.generated.find(path);
  }

  async settledTrees(): Promise<FileTree[]> {
    await this.tree.settled;
    return this.trees;
  }

  dispose(): void {
    this.index.cancel();
    this.helper?.dispose();
    this.git.dispose();
    this.keptValues.close();
    this.linker.sections.parser.dispose?.();
  }

  private get trees(): FileTree[] {
    return [this.tree, ...this.strayTrees.values()];
  }
}
