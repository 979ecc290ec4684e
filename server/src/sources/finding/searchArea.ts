import { dirname, isAbsolute, join, resolve } from 'node:path';
import type { FileTree } from '../../index/fileTree';
import { hasSourceExtension, languageOf } from '../../locators/fileKinds';
import type { Settings } from '../../settings';
import { getOrCreate, uniqueBy } from '../../support/collections';
import {
  ancestorsOf,
  fileNameOf,
  foldName,
  isInside,
  segmentsOf,
  statOf,
} from '../../support/paths';
import { readBuild, type Build } from '../libraries/buildFiles';
import { buildFolderOf } from './projectRoot';

/** A file that a written path may mean. */
export interface Lead {
  readonly path: string;
  /** The written path reaches it as it stands, from a folder in which a build may have run. */
  readonly anchored: boolean;
}

/** Where the sources of the generated files in one folder are looked for. */
export class SearchArea {
  private readonly anchors: string[];
  private readonly firrtlByFolder = new Map<string, string[]>();
  private cachedBuild?: Build;
  private cachedProject?: string | null;

  constructor(
    readonly folder: string,
    /** The workspace's folders; for a file outside them, its own project too. */
    readonly roots: readonly string[],
    readonly settings: Settings,
    readonly trees: readonly FileTree[],
  ) {
    this.anchors = [...new Set([...ancestorsOf(folder), ...settings.sourceRoots, ...roots])];
  }

  /** HDL with no build of its own takes another folder's, unless there are several to guess from. */
  get build(): Build {
    if (this.cachedBuild) return this.cachedBuild;
    const isOurs = (folder: string): boolean =>
      folder === this.project || this.roots.some((root) => isInside(root, folder));
    const own = readBuild(ancestorsOf(this.folder).filter(isOurs));
    const others = own.file
      ? []
      : this.anchors
          .filter(isOurs)
          .map((folder) => readBuild([folder]))
          .filter(({ file }) => file);
    return (this.cachedBuild = others.length === 1 ? others[0] : own);
  }

  /** The nearest folder above the generated files that has a build file. */
  get project(): string | undefined {
    if (this.cachedProject === undefined) this.cachedProject = buildFolderOf(this.folder) ?? null;
    return this.cachedProject ?? undefined;
  }

  /** Where the longest matching `pathMappings` prefix sends a written path. */
  mapped(written: string): string | undefined {
    const { pathMappings, untrustedMappings = {} } = this.settings;
    return this.mappedBy(pathMappings, written) ?? this.mappedBy(untrustedMappings, written);
  }

  private mappedBy(table: Settings['pathMappings'], written: string): string | undefined {
    const mappings = Object.entries(table);
    if (mappings.length === 0) return undefined;
    const segments = segmentsOf(written);
    const [longest] = mappings
      .map(([prefix, target]) => ({ prefix: segmentsOf(prefix), target }))
      .filter(({ prefix }) =>
        prefix.every((part, at) => foldName(part) === foldName(segments[at] ?? '')),
      )
      .sort((a, b) => b.prefix.length - a.prefix.length);
    if (!longest) return undefined;
    const rest = segments.slice(longest.prefix.length);
    const namesFolder = rest.length === 0 && statOf(longest.target)?.isDirectory();
    const path = join(longest.target, ...(namesFolder ? segments.slice(-1) : rest));
    if (statOf(path)) return path;
    return this.named(fileNameOf(path)).find((known) => foldName(known) === foldName(path)) ?? path;
  }

  leadsFor(written: string): Lead[] {
    const reached = this.reachedBy(written);
    const named = this.named(fileNameOf(written));
    const anchored = new Set(fileNameOf(written) === written ? [] : reached.map(foldName));
    // The tree's spelling comes first: it is the disk's, also where the disk ignores case.
    const paths = [...named, ...reached.filter((path) => !named.includes(path) && statOf(path))];
    return paths.map((path) => ({ path, anchored: anchored.has(foldName(path)) }));
  }

  /** The `.fir` files that may have been compiled to a Verilog file, the likeliest first. */
  firrtlFor(verilog: string): string[] {
    if (languageOf(verilog) === 'firrtl') return [verilog];
    const name = fileNameOf(verilog).replace(/\.\w+$/, '.fir');
    return [...new Set([...this.named(name), ...this.firrtlIn(this.folder)])];
  }

  firrtlIn(folder: string): string[] {
    return getOrCreate(this.firrtlByFolder, folder, () =>
      this.trees
        .flatMap((tree) => tree.filesIn(folder))
        .filter((path) => languageOf(path) === 'firrtl'),
    );
  }

  named(name: string): string[] {
    return uniqueBy(
      this.trees.flatMap((tree) => tree.named(name)),
      (path) => path,
    );
  }

  private get isWalked(): boolean {
    return this.trees.some((tree) => tree.filesIn(this.folder).length > 0);
  }

  private reachedBy(written: string): string[] {
    const segments = segmentsOf(written);
    if (segments.length === 0) return [];
    // The tree already knows every source that a bare name can reach.
    if (segments.length === 1 && hasSourceExtension(written) && this.isWalked) return [];
    const relative = segments.join('/');
    const anchors = segments.length === 1 ? [this.folder, ...this.roots] : this.anchors;
    const reached = anchors.map((anchor) => resolve(anchor, `./${relative}`));
    // With a drive letter. A network path is never tried: looking at one opens a connection.
    if (isAbsolute(relative)) reached.push(resolve(relative));
    else if (written.startsWith('/'))
      reached.push(resolve(ancestorsOf(dirname(this.folder)).at(-1) ?? '/', relative));
    return [...new Set(reached)];
  }
}
