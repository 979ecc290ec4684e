// The three packings of FST. Each takes the size that the file promises, and refuses any other.
import { unzipSync } from 'node:zlib';
import { InputError } from '../support/errors';

const MOST_BYTES = 256 * 1024 * 1024;
/** No packing does better, so a larger promise is damage and must not be given the memory. */
const BEST_RATIO = 1100;

export function damaged(): InputError {
  return new InputError('it is damaged');
}

function requireRoom(packed: Buffer, size: number): void {
  if (size > BEST_RATIO * (packed.length + 1)) throw damaged();
  if (size > MOST_BYTES)
    throw new InputError('a part of it is above the limit of 256 MiB; convert it with fst2vcd');
}

/** zlib's or gzip's. */
export function inflate(packed: Buffer, size: number): Buffer {
  requireRoom(packed, size);
  let bytes: Buffer;
  try {
    bytes = unzipSync(packed, { maxOutputLength: size + 1 });
  } catch {
    throw damaged();
  }
  if (bytes.length !== size) throw damaged();
  return bytes;
}

/** What both of the other packings are made of: plain bytes, and repeats of earlier ones. */
class Output {
  readonly bytes: Buffer;
  private length = 0;

  constructor(
    private readonly packed: Buffer,
    size: number,
  ) {
    requireRoom(packed, size);
    this.bytes = Buffer.allocUnsafe(size);
  }

  plain(start: number, count: number): void {
    if (!(start + count <= this.packed.length && this.length + count <= this.bytes.length))
      throw damaged();
    this.length += this.packed.copy(this.bytes, this.length, start, start + count);
  }

  repeat(distance: number, count: number): void {
    const { bytes } = this;
    if (!(distance > 0 && distance <= this.length && this.length + count <= bytes.length))
      throw damaged();
    for (const end = this.length + count; this.length < end; this.length++)
      bytes[this.length] = bytes[this.length - distance];
  }

  whole(): Buffer {
    if (this.length !== this.bytes.length) throw damaged();
    return this.bytes;
  }
}

export function unpackLz4(packed: Buffer, size: number): Buffer {
  const output = new Output(packed, size);
  let at = 0;
  const lengthFrom = (short: number): number => {
    let length = short;
    if (short === 15)
      do length += packed[at];
      while (packed[at++] === 255);
    return length;
  };
  while (at < packed.length) {
    const token = packed[at++];
    const count = lengthFrom(token >> 4);
    output.plain(at, count);
    if ((at += count) >= packed.length) break;
    const distance = packed[at++] + 256 * packed[at++];
    output.repeat(distance, lengthFrom(token & 15) + 4);
  }
  return output.whole();
}

export function unpackFastLz(packed: Buffer, size: number): Buffer {
  const output = new Output(packed, size);
  const isLevel2 = packed[0] >> 5 === 1;
  for (let at = 0; at < packed.length;) {
    const control = at === 0 ? packed[at++] & 31 : packed[at++];
    if (control < 32) {
      output.plain(at, control + 1);
      at += control + 1;
      continue;
    }
    let count = (control >> 5) + 2;
    if (control >> 5 === 7)
      do count += packed[at];
      while (packed[at++] === 255 && isLevel2);
    let distance = 256 * (control & 31) + packed[at++];
    if (isLevel2 && distance === 8191) distance += 256 * packed[at++] + packed[at++];
    output.repeat(distance + 1, count);
  }
  return output.whole();
}
