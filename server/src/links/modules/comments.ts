import type { Site } from '../../hdl/design';
import type { LineRange } from '../../hdl/lines';
import type { GeneratedFile } from '../../index/generatedFile';
import type { Locator } from '../../locators/parseLine';
import { firstIndex, getOrCreate } from '../../support/collections';
import { fileNameOf } from '../../support/paths';
import type { Originals } from '../program/originals';

/** No tool writes this many on a line that matters; reading more would only stall the editor. */
const MOST_ENTRIES = 200;

/** The locators on a module's lines: the first comparison. */
export class Comments {
  private readonly locators = new Map<number, readonly Locator[]>();
  private readonly sites = new Map<number, Site[]>();
  private readonly offsets = new Map<string, number[]>();

  constructor(
    readonly file: GeneratedFile,
    private readonly module: LineRange,
    readonly originals: Originals,
  ) {}

  /** An instance has its comment on its first line, and a wrapped expression on its last. */
  on({ first, last }: LineRange): readonly Locator[] {
    const own = this.onLine(last);
    return own.length > 0 || first === last ? own : this.onLine(first);
  }

  sitesOn(lines: LineRange): Site[] {
    const key = lines.first === lines.last ? lines.first : -lines.last;
    return getOrCreate(this.sites, key, () =>
      this.on(lines).flatMap((locator) => this.originals.siteOf(this.file, locator) ?? []),
    );
  }

  /** The same locators, each with its line. */
  writtenOn(lines: LineRange): WrittenLocator[] {
    const line = this.onLine(lines.last).length > 0 ? lines.last : lines.first;
    return this.on(lines).map((locator) => ({ file: this.file, line, locator }));
  }

  /** Whether any comment of the module points into a site. */
  pointInto({ path, start, end }: Site): boolean {
    const offsets = getOrCreate(this.offsets, path, () => this.offsetsIn(path));
    return offsets[firstIndex(0, offsets.length, (at) => offsets[at] >= start)] < end;
  }

  /** From the file's table, which spares reading the module's lines. */
  private offsetsIn(path: string): number[] {
    const { file, module } = this;
    const offsets: number[] = [];
    file.paths.forEach((written, id) => {
      if (fileNameOf(written) !== fileNameOf(path)) return;
      for (let at = file.table.firstPosition(id); at < file.table.firstPosition(id + 1); at++) {
        if (file.someLinesOf(at, module.first, module.last + 1, 1).length === 0) continue;
        const site = this.originals.siteOf(file, {
          ...file.table.position(at),
          path: written,
          start: 0,
          end: 0,
        });
        if (site?.path === path) offsets.push(site.at);
      }
    });
    return offsets.sort((a, b) => a - b);
  }

  private onLine(line: number): readonly Locator[] {
    return getOrCreate(this.locators, line, () =>
      this.file.parse(line).locators.slice(0, MOST_ENTRIES),
    );
  }
}

/** A locator, and where it stands. */
export interface WrittenLocator {
  readonly file: GeneratedFile;
  readonly line: number;
  readonly locator: Locator;
}
