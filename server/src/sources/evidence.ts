import { generatorIn } from '../hdl/generators';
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
}

export class TableEvidence implements Evidence {
  readonly path: string;
  readonly count: number;
  private readonly first: number;
  private knownSignature?: number;

  constructor(
    private readonly table: LocatorTable,
    pathId: number,
  ) {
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
}

export function isSpinal(evidence: Evidence): boolean {
  // Version 1.8.0 alone writes them as Chisel 3 does.
  return (
    evidence.position(0).style === Style.Spinal || generatorIn(evidence.banner ?? '') === 'spinal'
  );
}
