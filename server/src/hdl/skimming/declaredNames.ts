import { Byte, byteSet, skipBlanks, startsWith } from '../../locators/bytes';
import type { Language } from '../../locators/fileKinds';

const WORD_BYTES = byteSet('abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_$');
const KEYWORDS: Record<Language, string> = {
  verilog:
    'input output inout wire reg logic automatic integer localparam tri bit var struct module',
  firrtl: 'input output wire reg node mem cmem smem object infer read write rdwr',
  vhdl: 'signal variable constant',
};
const MODULE_MARK = new Uint8Array([Byte.Nul]);
const LONGEST_NAME = 1024;
const MOST_BYTES = 32 * 1024 * 1024;

/** The first three bytes of a line, whatever their case. Other words may have the same. */
function startOf(bytes: Uint8Array, at: number): number {
  return ((bytes[at] & 31) << 10) | ((bytes[at + 1] & 31) << 5) | (bytes[at + 2] & 31);
}

/**
 * Collects the names that a file may declare, at a scan's speed, so that a search for one reads
 * only the modules that have it. It takes all that `Syntax.declaredBy` does, but for the instances
 * that `InstanceLines` takes, and some other names too.
 */
export class DeclaredNames {
  private list = new Uint8Array(1 << 16);
  private length = 0;
  private readonly declares = new Uint8Array(1 << 15);
  private language?: Language;

  /** Each name between two newlines, and a NUL as the first of each module. Empty if too many. */
  get packed(): Uint8Array {
    return this.list.subarray(0, this.length > MOST_BYTES ? 0 : this.length);
  }

  start(language: Language): void {
    this.list[0] = Byte.Newline;
    this.length = 1;
    if (language === this.language) return;
    this.language = language;
    this.declares.fill(0);
    for (const word of KEYWORDS[language].split(' '))
      this.declares[startOf(Buffer.from(word), 0)] = 1;
  }

  startModule(): void {
    this.add(MODULE_MARK, 0, 1);
  }

  /** `end` is where the line's comment starts, or its newline. */
  read(bytes: Uint8Array, start: number, end: number): void {
    if (end - start > 3 && this.declares[startOf(bytes, start)] === 1)
      return this.readList(bytes, start, end);
    if (this.language === 'firrtl' || bytes[start] === Byte.Dot) return;
    while (end > start && bytes[end - 1] <= Byte.Space) end--;
    // What else declares is a port without a keyword, an instance on one line, or has an attribute.
    const isStatement = bytes[end - 1] === Byte.Semicolon && bytes[end - 2] !== Byte.CloseParen;
    if (end > start && (!isStatement || this.language === 'vhdl' || opensRemark(bytes, start)))
      this.readList(bytes, start, end);
  }

  /** Takes the last word of each part between commas, up to a value or a type. */
  private readList(bytes: Uint8Array, start: number, end: number): void {
    let [word, wordEnd] = [0, 0];
    for (let at = start; at < end;) {
      const byte = bytes[at];
      if (WORD_BYTES[byte] === 1) {
        for (word = at++; WORD_BYTES[bytes[at]] === 1;) at++;
        wordEnd = at;
      } else if (byte <= Byte.Space) {
        at = skipBlanks(bytes, at + 1);
      } else if (byte === Byte.OpenBracket) {
        while (at < end && bytes[at++] !== Byte.CloseBracket);
      } else if (byte === Byte.OpenBrace && startsWith(bytes, word, 'packed')) {
        at = afterBrackets(bytes, at, end, Byte.OpenBrace, Byte.CloseBrace);
      } else if (byte === Byte.Backslash) {
        for (word = ++at; bytes[at] > Byte.Space;) at++;
        wordEnd = at;
      } else if (opensRemark(bytes, at)) {
        for (at += 4; at < end && !closesRemark(bytes, at - 2);) at++;
      } else if (
        byte === Byte.Backtick &&
        (this.language === 'firrtl' || this.declares[startOf(bytes, start)] === 1)
      ) {
        // It quotes a name in FIRRTL, and in Verilog starts a macro that stands for a type.
        at++;
      } else if (byte === Byte.Comma) {
        this.add(bytes, word, wordEnd);
        word = wordEnd = at++;
      } else if (byte === Byte.OpenParen && startsWith(bytes, start, 'module')) {
        word = wordEnd = at++;
      } else if (
        byte === Byte.OpenParen &&
        startsWith(bytes, word, 'property') &&
        wordEnd === word + 8
      ) {
        return;
      } else if (byte === Byte.Hash) {
        // An instance's parameters stand before its name.
        word = wordEnd = at = afterBrackets(bytes, at + 1, end, Byte.OpenParen, Byte.CloseParen);
      } else if (byte === Byte.Colon && this.language === 'verilog') {
        // The label of an assertion or of a block.
        return;
      } else {
        break;
      }
    }
    this.add(bytes, word, wordEnd);
  }

  private add(bytes: Uint8Array, start: number, end: number): void {
    let { length } = this;
    if (start === end || end - start > LONGEST_NAME || length > MOST_BYTES) return;
    if (length + LONGEST_NAME >= this.list.length) {
      const larger = new Uint8Array(this.list.length * 2);
      larger.set(this.list);
      this.list = larger;
    }
    const { list } = this;
    for (let at = start; at < end; at++) list[length++] = bytes[at];
    list[length++] = Byte.Newline;
    this.length = length;
  }
}

/** A block comment or an attribute. */
function opensRemark(bytes: Uint8Array, at: number): boolean {
  return bytes[at + 1] === Byte.Star && (bytes[at] === Byte.Slash || bytes[at] === Byte.OpenParen);
}

function closesRemark(bytes: Uint8Array, at: number): boolean {
  const next = bytes[at + 1];
  return bytes[at] === Byte.Star && (next === Byte.Slash || next === Byte.CloseParen);
}

function afterBrackets(
  bytes: Uint8Array,
  at: number,
  end: number,
  open: Byte,
  close: Byte,
): number {
  for (let depth = 0; at < end; at++) {
    if (bytes[at] === open) depth++;
    else if (bytes[at] === close && --depth === 0) return at + 1;
  }
  return end;
}
