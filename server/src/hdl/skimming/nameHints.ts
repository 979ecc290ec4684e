import { Byte, byteSet, isDigit, isLetter, skipBlanks } from '../../locators/bytes';

/**
 * A name hint is two small hashes: of the first and the last telling word in the name that an HDL
 * line declares or drives. `_timer_io_count_T_1` gives "timer" and "count". Finding either on the
 * Scala line is evidence that it is the right one, and costs the index no strings.
 */
export const HINT_BITS = 28;
const WORD_BITS = HINT_BITS / 2;
export const WORD_HASHES = 1 << WORD_BITS;

const NAME_BYTES = byteSet('abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_$.');

enum Word {
  Telling,
  /** Made up by a compiler, or in every design. */
  Common,
  /** A keyword that the name follows. */
  Introduces,
  /** A keyword of a line that names nothing. */
  Nameless,
}

const WORDS = new Uint8Array(WORD_HASHES);
classify(Word.Common, 'io t gen tmp zz random bits valid ready payload clock reset mport auto');
classify(
  Word.Introduces,
  'module public input output inout wire reg logic automatic signed assign',
);
classify(Word.Introduces, 'node regreset connect inst cmem smem mem extmodule invalidate');
classify(Word.Nameless, 'if else end always initial when for case assert printf stop intrinsic');
classify(Word.Introduces, 'define propassign instchoice');
classify(Word.Nameless, 'layerblock infer assume fprintf fflush propassert');

function classify(kind: Word, words: string): void {
  for (const word of words.split(' ')) WORDS[hashWord(Buffer.from(word), 0, word.length)] = kind;
}

/** Ignores letter case, and is never 0. */
function hashWord(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ (bytes[at] | 32), 0x01000193);
  return Math.imul(hash, 0x9e3779b1) >>> (32 - WORD_BITS) || 1;
}

/** The hashes of a text's words, cut as names are cut. */
export function wordHashes(text: string): number[] {
  const bytes = Buffer.from(text);
  const hashes: number[] = [];
  for (let at = 0; at < bytes.length; at++) {
    const start = at;
    while (isLetter(bytes[at])) at++;
    if (at > start) hashes.push(hashWord(bytes, start, at));
  }
  return hashes;
}

export const firstWordOf = (hint: number): number => hint >>> WORD_BITS;
export const lastWordOf = (hint: number): number => hint & (WORD_HASHES - 1);

/** The hint of the HDL line whose code starts at `at`, or 0 where it names nothing telling. */
export function nameHint(bytes: Uint8Array, at: number): number {
  for (;;) {
    const start = at;
    while (NAME_BYTES[bytes[at]] === 1) at++;
    if (at === start || isDigit(bytes[start]) || bytes[start] === Byte.Dot) return 0;
    const kind = WORDS[hashWord(bytes, start, at)];
    if (kind === Word.Nameless) return 0;
    if (kind !== Word.Introduces) return hintOfName(bytes, start, at);
    at = skipBlanks(bytes, at);
    while (bytes[at] === Byte.OpenBracket) {
      while (bytes[at] !== Byte.CloseBracket) if (bytes[at++] === Byte.Newline) return 0;
      at = skipBlanks(bytes, at + 1);
    }
  }
}

function hintOfName(bytes: Uint8Array, at: number, end: number): number {
  let first = 0;
  let last = 0;
  for (; at < end; at++) {
    const start = at;
    while (isLetter(bytes[at])) at++;
    if (at === start) continue;
    const hash = hashWord(bytes, start, at);
    if (WORDS[hash] !== Word.Telling) continue;
    first ||= hash;
    last = hash;
  }
  return (first << WORD_BITS) | last;
}
