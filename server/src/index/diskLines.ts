import type { LineRange, Lines } from '../hdl/lines';
import { Byte } from '../locators/bytes';
import { getOrCreate } from '../support/collections';
import { CHUNK_BYTES, openByteSource, type ByteSource } from './byteSource';
import { LONGEST_LINE_BYTES } from './limits';
import type { Block, LocatorTable } from './locatorTable';

interface LoadedBlock {
  readonly owner: DiskLines;
  readonly block: Block;
  readonly bytes: Buffer;
  /** Where each line starts, as far as the block has been read. */
  readonly starts: number[];
}

/** One budget for all files: an index of thousands must not hold blocks of each. */
const MOST_LOADED_BYTES = 16 * 1024 * 1024;
let loaded = new WeakMap<DiskLines, Map<number, LoadedBlock>>();
let loadedBytes = 0;
let latest: LoadedBlock | undefined;
const searched = Buffer.allocUnsafe(2 * CHUNK_BYTES);

/** Reads single lines of a file on disk through its table's checkpoints. */
export class DiskLines implements Lines {
  private opened?: ByteSource;

  constructor(
    private readonly path: string,
    private readonly size: number,
    private readonly table: LocatorTable,
  ) {}

  get lineCount(): number {
    return this.table.packed.lineCount;
  }

  line(index: number): string {
    if (index < 0 || index >= this.lineCount) return '';
    if (latest?.owner !== this || index < latest.block.firstLine || index >= latest.block.endLine)
      latest = this.blockHolding(index);
    const { block, bytes, starts } = latest;
    const wanted = index - block.firstLine;
    while (starts.length <= wanted + 1) {
      starts.push(bytes.indexOf(Byte.Newline, starts[starts.length - 1]) + 1 || bytes.length + 1);
    }
    const end = starts[wanted + 1] - 1;
    return bytes.toString('utf8', starts[wanted], bytes[end - 1] === Byte.Return ? end - 1 : end);
  }

  /** The lines that hold `text`, at the speed of a byte search. */
  search(text: string, { first, last }: LineRange): number[] {
    const needle = Buffer.from(text);
    const found: number[] = [];
    const { table } = this;
    const rangeEnd = table.blockOfLine(last).end;
    for (let line = first; line <= last;) {
      const { start } = table.blockOfLine(line);
      const { end, endLine } = table.blockOfOffset(Math.min(start + CHUNK_BYTES, rangeEnd - 1));
      const bytes = this.read(start, end, searched);
      for (let at = bytes.indexOf(needle); at >= 0; at = bytes.indexOf(needle, at)) {
        const block = table.blockOfOffset(start + at);
        let hit = block.firstLine;
        let next = bytes.indexOf(Byte.Newline, block.start - start) + 1;
        for (; next > 0 && next <= at; hit++) next = bytes.indexOf(Byte.Newline, next) + 1;
        if (hit >= first && hit <= last) found.push(hit);
        at = next || bytes.length;
      }
      line = Math.max(endLine, line + 1);
    }
    return found;
  }

  private read(start: number, end: number, spare?: Buffer): Buffer {
    const length = Math.min(end - start, LONGEST_LINE_BYTES);
    const buffer = spare && spare.length >= length ? spare : Buffer.allocUnsafe(length);
    return buffer.subarray(0, this.source().read(buffer, 0, length, start));
  }

  private source(): ByteSource {
    return (this.opened ??= {
      // A file that a rebuild has just deleted reads as empty until the index hears of it.
      read: tolerant(() => openByteSource(this.path, this.size)),
    });
  }

  private blockHolding(line: number): LoadedBlock {
    const block = this.table.blockOfLine(line);
    const known = loaded.get(this)?.get(block.firstLine);
    if (known) return known;
    const bytes = this.read(block.start, block.end);
    if (loadedBytes > MOST_LOADED_BYTES) [loaded, loadedBytes] = [new WeakMap(), 0];
    loadedBytes += bytes.length;
    const fresh = { owner: this, block, bytes, starts: [0] };
    getOrCreate(loaded, this, () => new Map<number, LoadedBlock>()).set(block.firstLine, fresh);
    return fresh;
  }
}

function tolerant(open: () => ByteSource): ByteSource['read'] {
  let source: ByteSource | undefined;
  return (into, offset, length, position) => {
    try {
      return (source ??= open()).read(into, offset, length, position);
    } catch {
      return 0;
    }
  };
}
