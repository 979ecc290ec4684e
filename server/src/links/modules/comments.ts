import type { LineRange } from '../../hdl/lines';
import type { GeneratedFile } from '../../index/generatedFile';
import type { Locator } from '../../locators/parseLine';
import { getOrCreate } from '../../support/collections';
import type { Originals, Spot } from '../program/originals';

/** No tool writes this many on a line that matters; reading more would only stall the editor. */
const MOST_ENTRIES = 200;

/** The locators on a module's lines: the first comparison. */
export class Comments {
  private readonly locators = new Map<number, readonly Locator[]>();
  private readonly spots = new Map<number, Spot[]>();

  constructor(
    readonly file: GeneratedFile,
    private readonly originals: Originals,
  ) {}

  /** An instance has its comment on its first line, and a wrapped expression on its last. */
  on({ first, last }: LineRange): readonly Locator[] {
    const own = this.onLine(last);
    return own.length > 0 || first === last ? own : this.onLine(first);
  }

  spotsOn(lines: LineRange): Spot[] {
    const key = lines.first === lines.last ? lines.first : -lines.last;
    return getOrCreate(this.spots, key, () =>
      this.on(lines).flatMap((locator) => this.originals.spotOf(this.file, locator) ?? []),
    );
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
