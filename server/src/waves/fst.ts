import { InputError } from '../support/errors';
import { bytesInMemory, type Bytes, type Progress } from './fileBytes';
import { FstBlock, NEWEST_CHANGES, type Extent } from './fstBlock';
import { Cursor } from './fstCursor';
import { ScopeBuilder } from './scopes';
import { damaged, inflate, unpackLz4 } from './unpack';
import { FstSegments, NO_WIDTH } from './fstSegments';
import type { WaveFile, WaveScope } from './wave';

const enum Block {
  Header = 0,
  Geometry = 3,
  Hierarchy = 4,
  HierarchyLz4 = 6,
  HierarchyLz4Twice = 7,
  Wrapper = 254,
}
const enum Entry {
  AttributeBegin = 252,
  AttributeEnd = 253,
  Scope = 254,
  Upscope = 255,
}
const CHANGE_BLOCKS = [1, 5, NEWEST_CHANGES];
const HIERARCHY_BLOCKS = [Block.Hierarchy, Block.HierarchyLz4, Block.HierarchyLz4Twice];
const HEADER_LENGTH = 329;
const EXPONENT_IN_HEADER = 64;
const TYPE_AND_LENGTH = 9;
const LARGEST_TABLE = 256 * 1024 * 1024;
const MOST_SIGNALS = 2_000_000;

export function isFst(head: Buffer): boolean {
  return (
    head[0] === Block.Wrapper ||
    (head[0] === Block.Header &&
      head.length >= TYPE_AND_LENGTH &&
      new Cursor(head, 1).long() === HEADER_LENGTH)
  );
}

export async function readFst(
  bytes: Bytes,
  progress: Progress,
  isUnwrapped = false,
): Promise<WaveFile> {
  const extents: Extent[] = [];
  for (let offset = 0; offset + TYPE_AND_LENGTH <= bytes.size;) {
    const head = new Cursor(bytes.read(offset, TYPE_AND_LENGTH));
    const [type, length] = [head.byte(), head.long()];
    if (length < 8 || offset + 1 + length > bytes.size) break;
    extents.push({ type, start: offset + TYPE_AND_LENGTH, end: offset + 1 + length });
    offset += 1 + length;
    await progress(offset / bytes.size);
  }
  const contentOf = (types: readonly number[]): [Cursor, number] => {
    const extent = extents.find(({ type }) => types.includes(type));
    if (!extent)
      throw new InputError(
        'it lacks its list of signals, which is written last; did the simulator crash? A VCD survives that',
      );
    if (extent.end - extent.start > LARGEST_TABLE) throw damaged();
    return [new Cursor(bytes.read(extent.start, extent.end - extent.start)), extent.type];
  };
  if (extents[0]?.type === Block.Wrapper && !isUnwrapped) {
    const [wrapper] = contentOf([Block.Wrapper]);
    const size = wrapper.long();
    return readFst(bytesInMemory(inflate(wrapper.take(), size)), progress, true);
  }
  const exponent = contentOf([Block.Header])[0]
    .take(EXPONENT_IN_HEADER + 1)
    .readInt8(EXPONENT_IN_HEADER);
  const widths = readWidths(contentOf([Block.Geometry])[0]);
  const root = readScopes(unpackHierarchy(...contentOf(HIERARCHY_BLOCKS)), widths);
  const blocks = extents
    .filter(({ type }) => CHANGE_BLOCKS.includes(type))
    .map((extent) => new FstBlock(bytes, extent, widths.length));
  const end = blocks.at(-1)?.endTime;
  if (end === undefined)
    throw new InputError('it has signals, but no values; did the simulation run?');
  if (
    !Number.isSafeInteger(end) ||
    blocks.some(({ startTime }, at) => startTime > (blocks[at + 1]?.startTime ?? end))
  )
    throw damaged();
  return { root, segments: new FstSegments(blocks, widths), end, exponent };
}

function readWidths(geometry: Cursor): number[] {
  const size = geometry.long();
  const count = geometry.long();
  const packed = geometry.take();
  if (count > Math.min(size, MOST_SIGNALS)) throw damaged();
  const widths = new Cursor(packed.length === size ? packed : inflate(packed, size));
  return Array.from({ length: count }, () => widths.number());
}

function unpackHierarchy(block: Cursor, type: number): Cursor {
  const size = block.long();
  if (type !== Block.HierarchyLz4Twice)
    return new Cursor((type === Block.Hierarchy ? inflate : unpackLz4)(block.take(), size));
  const between = block.number();
  return new Cursor(unpackLz4(unpackLz4(block.take(), between), size));
}

function readScopes(entries: Cursor, widths: readonly number[]): WaveScope {
  const scopes = new ScopeBuilder();
  for (let count = 0; !entries.isAtEnd;) {
    const tag = entries.byte();
    if (tag === Entry.Upscope) scopes.leave();
    else if (tag === Entry.Scope) {
      entries.byte();
      scopes.enter(entries.name());
      entries.name();
    } else if (tag === Entry.AttributeBegin) {
      entries.take(2);
      entries.name();
      entries.number();
    } else if (tag !== Entry.AttributeEnd) {
      entries.byte();
      const [name, , alias] = [entries.name(), entries.number(), entries.number()];
      const id = alias === 0 ? count++ : alias - 1;
      const width = widths[id];
      if (width === undefined) throw damaged();
      if (width > 0 && width !== NO_WIDTH) scopes.declare(name, { id, width });
    }
  }
  return scopes.root;
}
