import { damaged } from './unpack';

/** Reads the numbers and names of FST, and takes any that runs past the end for damage. */
export class Cursor {
  constructor(
    private readonly bytes: Buffer,
    public at = 0,
  ) {}

  get isAtEnd(): boolean {
    return this.at >= this.bytes.length;
  }

  peek(): number {
    if (this.isAtEnd) throw damaged();
    return this.bytes[this.at];
  }

  byte(): number {
    const byte = this.peek();
    this.at++;
    return byte;
  }

  take(length = this.bytes.length - this.at): Buffer {
    if (!(length >= 0 && this.at + length <= this.bytes.length)) throw damaged();
    return this.bytes.subarray(this.at, (this.at += length));
  }

  /** Eight bytes, the highest first. */
  long(): number {
    return Number(this.take(8).readBigUInt64BE());
  }

  /** Seven bits in each byte, the lowest first. */
  number(isSigned = false): number {
    for (let value = 0, scale = 1; scale <= 2 ** 63;) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      scale *= 128;
      if (byte < 128) return isSigned && byte & 64 ? value - scale : value;
    }
    throw damaged();
  }

  name(): string {
    const text = this.take(this.bytes.indexOf(0, this.at) - this.at).toString();
    this.at++;
    return text;
  }
}
