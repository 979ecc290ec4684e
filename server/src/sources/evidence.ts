import { generatorIn } from '../hdl/generators';
import { syntaxOf } from '../hdl/skimming/syntaxes';
import type { GeneratedFile } from '../index/generatedFile';
import type { LocatorTable } from '../index/locatorTable';
import { Style } from '../locators/entries';
import type { WrittenPosition } from '../locators/parseLine';

/** All that one generated file says about one written path: its distinct positions, in order. */
export interface Evidence {
  readonly path: string;
  readonly count: number;
  /** The first line of the generated file. */
  readonly banner?: string;
  /** Equal for equal positions and hints. */
  readonly signature?: number;
  position(index: number): WrittenPosition;
  hint(index: number): number;
  /** Of the first HDL line that has the position: what it names, and how many locators it has. */
  firstUse?(index: number): { signal: string; entries: number } | undefined;
}

export class TableEvidence implements Evidence {
  readonly path: string;
  readonly count: number;
  private readonly table: LocatorTable;
  private readonly first: number;
  private knownSignature?: number;

  constructor(
    private readonly file: GeneratedFile,
    pathId: number,
  ) {
    const table = (this.table = file.table);
    this.path = table.packed.paths[pathId];
    this.first = table.firstPosition(pathId);
    this.count = table.firstPosition(pathId + 1) - this.first;
  }

  get banner(): string {
    return this.table.packed.banner;
  }

  get signature(): number {
    return (this.knownSignature ??= this.table.signature(this.first, this.first + this.count));
  }

  position(index: number): WrittenPosition {
    return this.table.position(this.first + index);
  }

  hint(index: number): number {
    return this.table.hint(this.first + index);
  }

  firstUse(index: number): { signal: string; entries: number } | undefined {
    const { file } = this;
    const [line] = file.someLinesOf(this.first + index, 0, file.lineCount, 1);
    if (line === undefined) return undefined;
    const syntax = syntaxOf(file.language);
    const code = syntax.codeOf(file.line(line));
    const signal = syntax.assignmentIn(code)?.target ?? syntax.declaredBy(code)[0] ?? '';
    return { signal, entries: file.parse(line).locators.length };
  }
}

export function isSpinal(evidence: Evidence): boolean {
  // Version 1.8.0 alone writes them as Chisel 3 does.
  return (
    evidence.position(0).style === Style.Spinal || generatorIn(evidence.banner ?? '') === 'spinal'
  );
}
