import type { Site } from '../../hdl/site';
import type { LineRange } from '../../hdl/lines';
import type { GeneratedFile } from '../../index/generatedFile';
import type { Locator, WrittenPosition } from '../../locators/parseLine';
import { firstIndex, getOrCreate } from '../../support/collections';
import { fileNameOf } from '../../support/paths';
import type { Originals } from '../program/originals';

/** No tool writes this many on a line that matters; reading more would only stall the editor. */
const MOST_ENTRIES = 200;

/** The locators on a module's lines. */
export class Comments {
  private readonly locators = new Map<number, readonly Locator[]>();
  private readonly sites = new Map<number, Site[]>();
  private readonly offsets = new Map<string, number[]>();

  constructor(
    readonly file: GeneratedFile,
    private readonly module: LineRange,
    readonly originals: Originals,
    /** Where the module stands for several, the locators of one of them. */
    readonly keeps: (locator: Locator) => boolean = () => true,
  ) {}

  on(lines: LineRange): readonly Locator[] {
    return this.onLine(this.commentedLine(lines));
  }

  sitesOn(lines: LineRange): Site[] {
    const key = lines.first === lines.last ? lines.first : -lines.last;
    return getOrCreate(this.sites, key, () =>
      this.on(lines).flatMap((locator) => this.originals.siteOf(this.file, locator) ?? []),
    );
  }

  /** Whether any of them leads into the user's own code. */
  hasUsersOn(lines: LineRange): boolean {
    return this.sitesOn(lines).some((site) => this.originals.isUsers(site));
  }

  /** The same locators, each with its line. */
  writtenOn(lines: LineRange): WrittenLocator[] {
    const line = this.commentedLine(lines);
    return this.onLine(line).map((locator) => ({ file: this.file, line, locator }));
  }

  /** Whether any comment of the module points into a site. */
  pointInto({ path, start, end }: Site): boolean {
    const offsets = getOrCreate(this.offsets, path, () => this.offsetsIn(path));
    return offsets[firstIndex(0, offsets.length, (at) => offsets[at] >= start)] < end;
  }

  /** The paths that the module's locators have. */
  writtenPaths(): string[] {
    return this.file.paths.filter((_, id) => !this.positionsOf(id).next().done);
  }

  private offsetsIn(path: string): number[] {
    const { file, originals } = this;
    const sites = file.paths.flatMap((written, id) =>
      fileNameOf(written) === fileNameOf(path)
        ? [...this.positionsOf(id)].flatMap(
            (position) =>
              originals.siteOf(file, { ...position, path: written, start: 0, end: 0 }) ?? [],
          )
        : [],
    );
    return sites
      .filter((site) => site.path === path)
      .map(({ at }) => at)
      .sort((a, b) => a - b);
  }

  /** The module's positions in one written path. They are from the file's table, which spares reading its lines. */
  private *positionsOf(pathId: number): IterableIterator<WrittenPosition> {
    const { file, module } = this;
    for (let at = file.table.firstPosition(pathId); at < file.table.firstPosition(pathId + 1); at++)
      if (file.someLinesOf(at, module.first, module.last + 1, 1).length > 0) {
        const position = file.table.position(at);
        if (this.keeps({ ...position, path: file.paths[pathId], start: 0, end: 0 })) yield position;
      }
  }

  /** An instance has its comment on its first line, and a wrapped expression on its last. */
  private commentedLine({ first, last }: LineRange): number {
    return this.onLine(last).length > 0 ? last : first;
  }

  private onLine(line: number): readonly Locator[] {
    return getOrCreate(this.locators, line, () =>
      this.file.parse(line).locators.slice(0, MOST_ENTRIES).filter(this.keeps),
    );
  }
}

/** A locator, and where it stands. */
export interface WrittenLocator {
  readonly file: GeneratedFile;
  readonly line: number;
  readonly locator: Locator;
}
