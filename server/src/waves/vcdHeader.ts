import { InputError } from '../support/errors';
import type { Bytes, Progress } from './fileBytes';
import { ScopeBuilder } from './scopes';
import { exponentOf } from './time';
import type { WaveScope } from './wave';

const CHUNK_BYTES = 1024 * 1024;
const MOST_WORDS = 16;
/** Simulators count their codes up, so those of a usual file index an array. */
const LONGEST_DENSE_CODE = 3;
const CODE_BASE = 95;
const FIRST_CODE_BYTE = 32;

/** The number of each variable, by the short code that its changes have. */
export class Codes {
  readonly spellings: Buffer[] = [];
  private readonly dense = new Int32Array(CODE_BASE ** LONGEST_DENSE_CODE);
  private readonly sparse = new Map<string, number>();

  /** -1 for one that was not declared. */
  idOf(bytes: Buffer, start: number, end: number): number {
    const index = denseIndexOf(bytes, start, end);
    return index >= 0
      ? this.dense[index] - 1
      : (this.sparse.get(bytes.toString('latin1', start, end)) ?? -1);
  }

  declare(code: string): number {
    const bytes = Buffer.from(code, 'latin1');
    const known = this.idOf(bytes, 0, bytes.length);
    if (known >= 0) return known;
    const [id, index] = [this.spellings.push(bytes) - 1, denseIndexOf(bytes, 0, bytes.length)];
    if (index >= 0) this.dense[index] = id + 1;
    else this.sparse.set(code, id);
    return id;
  }
}

function denseIndexOf(bytes: Buffer, start: number, end: number): number {
  if (end - start > LONGEST_DENSE_CODE) return -1;
  let index = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - FIRST_CODE_BYTE;
    if (digit >= CODE_BASE) return -1;
    index = index * CODE_BASE + digit;
  }
  return index;
}

export interface VcdHeader {
  readonly root: WaveScope;
  readonly codes: Codes;
  readonly exponent: number;
  /** Where the changes begin. */
  readonly end: number;
}

export async function readVcdHeader(bytes: Bytes, progress: Progress): Promise<VcdHeader> {
  const [scopes, codes] = [new ScopeBuilder(), new Codes()];
  let exponent = 0;
  let words: string[] = [];
  for (let offset = 0; offset < bytes.size;) {
    const text = bytes.read(offset, CHUNK_BYTES).toString('latin1');
    const isLast = offset + text.length >= bytes.size || text.length === 0;
    let used = text.length;
    for (const { 0: word, index } of text.matchAll(/[^\0- ]+/g)) {
      if (index + word.length === text.length && !isLast && index > 0) used = index;
      else if (words.length === 0 && word[0] !== '$') continue;
      // A variable's code may be spelt like anything.
      else if (word !== '$end' || (words[0] === '$var' && words.length === 3))
        words[Math.min(words.length, MOST_WORDS)] = word;
      else {
        const [keyword, ...rest] = words;
        words = [];
        if (keyword === '$enddefinitions')
          return { root: scopes.root, codes, exponent, end: offset + index + word.length };
        if (keyword === '$timescale') exponent = exponentOf(rest.join('')) ?? exponent;
        else if (keyword === '$scope') scopes.enter(copied(rest[1] ?? ''));
        else if (keyword === '$upscope') scopes.leave();
        else if (keyword === '$var' && rest.length >= 4) {
          const [kind, width, code, ...name] = rest;
          const id = codes.declare(code);
          if (!/real|string|event/.test(kind))
            scopes.declare(copied(name.join(' ')), { id, width: Number(width) || 0 });
        }
      }
    }
    if (isLast) break;
    await progress((offset += used) / bytes.size);
  }
  throw new InputError('it ends before its list of signals does');
}

/** A slice would keep its whole chunk alive. */
function copied(latin1: string): string {
  return Buffer.from(latin1, 'latin1').toString();
}
