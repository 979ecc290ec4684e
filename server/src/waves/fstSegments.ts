import { InputError } from '../support/errors';
import type { Chain, FstBlock } from './fstBlock';
import { addChange, bitsOf, type Changes, type Segments } from './wave';

/** The width of a signal whose values are text. */
export const NO_WIDTH = 0xffffffff;
const BYTES_OF_A_REAL = 8;
const MOST_OPEN_BLOCKS = 8;
const MOST_KEPT_BYTES = 96 * 1024 * 1024;

const sizeOf = ({ data, offsets }: Chain): number => data.length + 2 * offsets.byteLength + 256;

/** The parts of an FST's blocks, with the chains that were unpacked last. */
export class FstSegments implements Segments {
  readonly starts: number[];
  private readonly partStarts: number[][];
  private readonly parts: (readonly [block: number, part: number])[];
  /** The latest first. */
  private open: FstBlock[] = [];
  private readonly chains = new Map<number, Chain>();
  private keptBytes = 0;
  private frame?: { readonly values: Buffer; readonly offsets: number[] };

  constructor(
    private readonly blocks: readonly FstBlock[],
    private readonly widths: readonly number[],
  ) {
    this.partStarts = blocks.map((block, at) =>
      block.partStarts(blocks[at + 1]?.startTime ?? Infinity),
    );
    this.starts = this.partStarts.flat();
    this.parts = this.partStarts.flatMap((own, block) =>
      own.map((_, part) => [block, part] as const),
    );
  }

  mayChange(segment: number, id: number): boolean {
    const [block, part] = this.parts[segment];
    const { offsets } = this.chainOf(block, id);
    return segment === 0 || offsets[part] !== offsets[part + 1];
  }

  changesIn(segment: number, id: number): Changes {
    const [block, part] = this.parts[segment];
    const [chain, changes]: [Chain, Changes] = [this.chainOf(block, id), { times: [], values: [] }];
    this.reading(block, (own) => {
      if (segment === 0) addChange(changes, own.startTime, this.firstValueOf(id));
      own.addChanges(changes, chain, part, this.widths[id]);
    });
    return changes;
  }

  private chainOf(block: number, id: number): Chain {
    const key = block * this.widths.length + id;
    const known = this.chains.get(key);
    if (known) return known;
    const chain = this.reading(block, (own) =>
      own.chainOf(id, this.widths[id], this.partStarts[block]),
    );
    for (const [oldest, old] of this.chains) {
      if (this.keptBytes <= MOST_KEPT_BYTES) break;
      this.keptBytes -= sizeOf(old);
      this.chains.delete(oldest);
    }
    this.keptBytes += sizeOf(chain);
    this.chains.set(key, chain);
    return chain;
  }

  private reading<T>(at: number, read: (block: FstBlock) => T): T {
    const block = this.blocks[at];
    this.open = [block, ...this.open.filter((one) => one !== block)];
    for (const old of this.open.splice(MOST_OPEN_BLOCKS)) old.forget();
    try {
      return read(block);
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(`The waveform cannot be read further: ${error.message}.`)
        : error;
    }
  }

  private firstValueOf(id: number): bigint | undefined {
    let offset = 0;
    const { values, offsets } = (this.frame ??= {
      values: this.blocks[0].firstValues(),
      offsets: [
        0,
        ...this.widths.map(
          (width) => (offset += width === NO_WIDTH ? 0 : width || BYTES_OF_A_REAL),
        ),
      ],
    });
    return offsets[id + 1] > values.length
      ? undefined
      : bitsOf(values.toString('latin1', offsets[id], offsets[id + 1]));
  }
}
