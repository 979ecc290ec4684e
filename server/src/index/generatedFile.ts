import { dirname } from 'node:path';
import type { LineRange, Lines } from '../hdl/lines';
import type { Language } from '../locators/fileKinds';
import { parseLine, type Locator, type ParsedLine } from '../locators/parseLine';
import { firstIndex } from '../support/collections';
import { DiskLines } from './diskLines';
import type { EditedText } from './editedText';
import { LocatorTable, type Module } from './locatorTable';
import { namesListed } from './nameLists';
import type { Scanned } from './scanJob';

const LONG_LINE = 10_000;

export interface PlacedModule extends Module {
  readonly file: GeneratedFile;
}

/** One version of a generated file: its table, and its text on disk or in an editor. */
export class GeneratedFile implements Lines {
  readonly table: LocatorTable;
  readonly stamp: string;
  readonly size: number;
  readonly mtimeMs: number;
  /** No other text of the file can have had the same stamp. */
  readonly isSettled: boolean;
  private readonly text: DiskLines | EditedText;
  private knownFolder?: string;
  private pathIds?: Map<string, number>;
  private lastLongLine?: { text: string; parsed: ParsedLine };

  constructor(
    readonly path: string,
    readonly language: Language,
    scanned: Scanned,
    readonly edits?: EditedText,
  ) {
    this.table = new LocatorTable(scanned.table);
    this.stamp = scanned.stamp;
    this.size = scanned.size;
    this.mtimeMs = scanned.mtimeMs;
    this.isSettled = scanned.isSettled === true && !edits;
    this.text = edits ?? new DiskLines(path, scanned.size, this.table);
  }

  get folder(): string {
    return (this.knownFolder ??= dirname(this.path));
  }

  get lineCount(): number {
    return this.text.lineCount;
  }

  get paths(): readonly string[] {
    return this.table.packed.paths;
  }

  get locatorCount(): number {
    return this.table.packed.locatorCount;
  }

  line(index: number): string {
    return this.text.line(index);
  }

  parse(index: number): ParsedLine {
    const text = this.line(index);
    if (text.length < LONG_LINE) return parseLine(text, this.language);
    if (this.lastLongLine?.text !== text) {
      this.lastLongLine = { text, parsed: parseLine(text, this.language) };
    }
    return this.lastLongLine.parsed;
  }

  pathId(written: string): number | undefined {
    this.pathIds ??= new Map(this.paths.map((path, id) => [path, id]));
    return this.pathIds.get(written);
  }

  positionOf(locator: Locator): number | undefined {
    const path = this.pathId(locator.path);
    return path === undefined ? undefined : this.table.find(path, locator);
  }

  /** The lines that hold a position, in order, but for those typed since the scan. */
  linesOf(position: number): number[] {
    return this.followEdits(this.table.uses(position));
  }

  /** Some of those from `first` up to `end`: the earliest and the latest `most`. */
  someLinesOf(position: number, first: number, end: number, most: number): number[] {
    const uses = this.table.uses(position);
    const [from, to] = [first, end].map((line) => {
      const scannedLine = this.edits?.toBase(line) ?? line;
      return firstIndex(0, uses.length, (index) => uses[index] >= scannedLine);
    });
    const latest = Math.max(from + most, to - most);
    return this.followEdits([
      ...uses.subarray(from, Math.min(from + most, to)),
      ...uses.subarray(latest, to),
    ]);
  }

  typedLines(): Iterable<number> {
    return this.edits?.typedLines() ?? [];
  }

  modules(): Module[] {
    return this.table.packed.moduleNames.map((_, number) => this.moduleNumbered(number));
  }

  moduleNumbered(number: number): Module {
    return this.followModule(this.table.module(number));
  }

  moduleNamed(name: string): Module | undefined {
    const index = this.table.packed.moduleNames.indexOf(name);
    return index < 0 ? undefined : this.moduleNumbered(index);
  }

  moduleAt(line: number): Module | undefined {
    const module = this.table.moduleAt(this.edits?.toBase(line) ?? line);
    return module && this.followModule(module);
  }

  /** As `namesListed`. Absent too where the list does not speak for the text, or spell as Verilog does. */
  namesIn(module: Module): Buffer | undefined {
    if (this.language !== 'verilog' || this.edits?.editedLineCount) return undefined;
    const number = this.table.moduleNumberAt(module.first);
    return number === undefined ? undefined : namesListed(this.table.packed, number);
  }

  linesHolding(text: string, range: LineRange = { first: 0, last: this.lineCount - 1 }): number[] {
    if (this.text instanceof DiskLines) return this.text.search(text, range);
    const found: number[] = [];
    for (let line = range.first; line <= range.last; line++)
      if (this.line(line).includes(text)) found.push(line);
    return found;
  }

  private followEdits(scannedLines: ArrayLike<number>): number[] {
    const lines = Array.from(scannedLines);
    const { edits } = this;
    if (!edits?.editedLineCount) return lines;
    return lines
      .map((line) => edits.fromBase(line))
      .filter(({ untouched }) => untouched)
      .map(({ line }) => line);
  }

  private followModule(module: Module): Module {
    const { edits } = this;
    if (!edits?.editedLineCount) return module;
    const [first, last] = [module.first, module.last].map((line) => edits.fromBase(line).line);
    return { name: module.name, first, last };
  }
}
