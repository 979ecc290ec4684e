import { InputError } from '../support/errors';
import type { Bytes, Progress } from './fileBytes';
import { readVcdHeader, type Codes } from './vcdHeader';
import { addChange, bitsOf, type Changes, type Segments, type WaveFile } from './wave';

const CHUNK_BYTES = 1024 * 1024;
/** One signal's changes are found in a segment in a third of a millisecond. */
const LEAST_SEGMENT_BYTES = 64 * 1024;
/** Each has a bit for every signal, so a longer file gets longer ones. */
const MOST_INDEX_BYTES = 48 * 1024 * 1024;
const LONGEST_LINE = 64 * 1024 * 1024;
const [NEWLINE, RETURN, SPACE, HASH, DOLLAR, ZERO, NINE] = Buffer.from('\n\r #$09');
const LOWER_CASE = 32;
const [LETTER_B, LETTER_R, LETTER_S] = Buffer.from('brs');

interface Listener {
  /** `at` is the place of its `#`. */
  time(time: number, at: number): void;
  /** The value's digits are from `start` up to `end`. */
  change(id: number, start: number, end: number): void;
}

/** Reads whole lines of changes. Gives the place of a comment that does not end in them, or else their end. */
function scan(bytes: Buffer, codes: Codes, listener: Listener): number {
  const { length } = bytes;
  for (let at = 0; at < length;) {
    const start = at;
    const first = bytes[at++];
    if (first <= SPACE) continue;
    while (at < length && bytes[at] > SPACE) at++;
    const letter = first | LOWER_CASE;
    if (letter === LETTER_B || letter === LETTER_R || letter === LETTER_S) {
      const end = at;
      while (at < length && bytes[at] <= SPACE) at++;
      const code = at;
      while (at < length && bytes[at] > SPACE) at++;
      listener.change(codes.idOf(bytes, code, at), letter === LETTER_B ? start + 1 : start, end);
    } else if (first === HASH) {
      let time = 0;
      for (
        let digit = start + 1;
        digit < at && bytes[digit] >= ZERO && bytes[digit] <= NINE;
        digit++
      )
        time = time * 10 + bytes[digit] - ZERO;
      listener.time(time, start);
    } else if (first !== DOLLAR)
      listener.change(codes.idOf(bytes, start + 1, at), start, start + 1);
    else if (
      at - start === '$comment'.length &&
      bytes.toString('latin1', start, at) === '$comment'
    ) {
      at = bytes.indexOf('$end', at);
      if (at < 0) return start;
    }
  }
  return length;
}

/** Where each segment lies, and which signals change in it. */
class VcdIndex implements Segments, Listener {
  readonly starts: number[] = [];
  readonly offsets: number[] = [];
  /** Of the chunk that is being scanned. */
  base = 0;
  end = 0;
  /** The time before `end`. */
  previous?: number;
  fault?: string;
  private readonly changing: Uint8Array[] = [];
  private current: Uint8Array;
  private readonly segmentBytes: number;
  private text?: { readonly segment: number; readonly bytes: Buffer };

  constructor(
    private readonly bytes: Bytes,
    private readonly codes: Codes,
    first: number,
  ) {
    this.changing.push((this.current = new Uint8Array((codes.spellings.length >> 3) + 1)));
    this.offsets.push(first);
    this.segmentBytes = Math.max(
      LEAST_SEGMENT_BYTES,
      (bytes.size * this.current.length) / MOST_INDEX_BYTES,
    );
  }

  time(time: number, at: number): void {
    const offset = this.base + at;
    if (this.fault || (time === this.end && this.starts.length > 0)) return;
    if (time < this.end || !Number.isSafeInteger(time)) {
      this.fault = `has a time after ${this.end} that ${time < this.end ? 'runs backwards' : 'is too large'}`;
      return void this.offsets.push(offset);
    }
    if (this.starts.length === 0) this.starts.push(time);
    else {
      this.previous = this.end;
      if (offset - this.offsets[this.offsets.length - 1] >= this.segmentBytes) {
        this.starts.push(time);
        this.offsets.push(offset);
        this.changing.push((this.current = new Uint8Array(this.current.length)));
      }
    }
    this.end = time;
  }

  change(id: number): void {
    if (id >= 0) this.current[id >> 3] |= 1 << (id & 7);
  }

  mayChange(segment: number, id: number): boolean {
    return (this.changing[segment][id >> 3] & (1 << (id & 7))) !== 0;
  }

  changesIn(segment: number, wanted: number): Changes {
    if (this.text?.segment !== segment) {
      const length = this.offsets[segment + 1] - this.offsets[segment];
      if (length > 4 * LONGEST_LINE)
        throw new InputError('The waveform has more than 256 MiB of changes at one time.');
      this.text = { segment, bytes: this.bytes.read(this.offsets[segment], length) };
    }
    const { bytes } = this.text;
    const changes: Changes = { times: [], values: [] };
    let now = this.starts[segment];
    scan(bytes, this.codes, {
      time: (time) => void (now = time),
      change(id, start, end) {
        if (id === wanted) addChange(changes, now, bitsOf(bytes.toString('latin1', start, end)));
      },
    });
    return changes;
  }
}

export async function readVcd(bytes: Bytes, progress: Progress): Promise<WaveFile> {
  const { root, codes, exponent, end: first } = await readVcdHeader(bytes, progress);
  const index = new VcdIndex(bytes, codes, first);
  let buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  let offset = first;
  let isCut = false;
  while (offset < bytes.size && !index.fault) {
    const chunk = bytes.read(offset, buffer.length, buffer);
    index.base = offset;
    const linesEnd = chunk.lastIndexOf(NEWLINE) + 1 || chunk.lastIndexOf(RETURN) + 1;
    const used = scan(chunk.subarray(0, linesEnd), codes, index);
    if (used === 0 && (chunk.length < buffer.length || buffer.length >= LONGEST_LINE)) {
      isCut = /\S/.test(chunk.toString('latin1', 0, CHUNK_BYTES));
      break;
    }
    if (used === 0) buffer = Buffer.allocUnsafe(2 * buffer.length);
    await progress((offset += used) / bytes.size);
  }
  if (index.starts.length === 0)
    throw new InputError('it has signals, but no values; did the simulation run?');
  if (!index.fault) index.offsets.push(offset);
  // Some changes of the last time may be lost.
  const end = isCut ? (index.previous ?? index.end) : index.end;
  return {
    root,
    segments: index,
    end,
    exponent,
    fault: index.fault ?? (isCut ? 'is cut short' : undefined),
  };
}
