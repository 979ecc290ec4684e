import { opensBracketed, readBracketed } from './bracketed';
import { Byte, byteSet, skipBlanks, skipString, startsWith } from './bytes';
import type { Entries } from './entries';
import { readFirtoolPlain } from './firtoolPlain';
import { readSpinal } from './spinal';
import { readAttributes } from './srcAttribute';
import { Words } from './words';

const VERILOG_COMMENT_STOPS = byteSet('\n/@#');

/**
 * The one locator parser: reads the line at `start` into `entries`, and returns the index of its
 * newline. The line must end in a newline, which spares every loop a bounds check.
 */
export function scanLine(bytes: Uint8Array, start: number, entries: Entries): number {
  return scanTail(bytes, scanCode(bytes, start, entries), entries);
}

/** The first half of `scanLine`: stops at the comment or locator that ends a line, or its newline. */
export function scanCode(bytes: Uint8Array, start: number, entries: Entries): number {
  entries.count = 0;
  if (entries.words.bytes !== bytes) entries.words = new Words(bytes);
  if (entries.language === 'vhdl') return skipVhdl(bytes, start);
  return entries.language === 'verilog'
    ? scanVerilog(bytes, start, entries)
    : skipFirrtl(bytes, start, entries.words);
}

/** The second half. What it finds depends only on the bytes from just before `tail` on. */
export function scanTail(bytes: Uint8Array, tail: number, entries: Entries): number {
  if (entries.language === 'verilog') return scanComment(bytes, tail, entries);
  if (entries.language === 'vhdl') {
    if (startsWith(bytes, tail, '--@ ')) readSpinal(bytes, tail, tail + 2, entries);
    return bytes.indexOf(Byte.Newline, tail);
  }
  let at = tail;
  while (bytes[at] !== Byte.Newline)
    at = skipFirrtl(bytes, readBracketed(bytes, at, at, entries), entries.words);
  return at;
}

function scanVerilog(bytes: Uint8Array, at: number, entries: Entries): number {
  for (;;) {
    at = entries.words.nextInVerilog(at);
    const byte = bytes[at];
    if (byte === Byte.Newline || (byte === Byte.Slash && bytes[at + 1] === Byte.Slash)) return at;
    if (byte === Byte.Quote) {
      at = skipString(bytes, at);
    } else if (byte === Byte.Backslash) {
      // An escaped identifier runs to the next blank, and may hold anything.
      while (bytes[at] > Byte.Space) at++;
    } else if (byte === Byte.Star && opensAttribute(bytes[at - 1])) {
      at = readAttributes(bytes, at - 1, entries);
    } else {
      at++;
    }
  }
}

/** Yosys can write its attributes as block comments. */
function opensAttribute(beforeStar: number): boolean {
  return beforeStar === Byte.OpenParen || beforeStar === Byte.Slash;
}

/** Keeps looking after a miss, because commented-out code carries its locator further on. */
function scanComment(bytes: Uint8Array, at: number, entries: Entries): number {
  for (;;) {
    while (VERILOG_COMMENT_STOPS[bytes[at]] === 0) at++;
    const byte = bytes[at];
    if (byte === Byte.Newline) return at;
    if (byte === Byte.Slash && bytes[at + 1] === Byte.Slash && bytes[at - 1] !== Byte.Colon) {
      const text = skipBlanks(bytes, at + 2);
      if (opensBracketed(bytes, text)) at = readBracketed(bytes, at, text, entries);
      else if (bytes[text] !== Byte.At) at = readFirtoolPlain(bytes, at, text, entries);
      else at = bytes[text + 1] === Byte.Space ? readSpinal(bytes, at, text, entries) : text + 1;
    } else {
      at = opensBracketed(bytes, at) ? readBracketed(bytes, at, at, entries) : at + 1;
    }
  }
}

/** To the comment outside strings, or the newline. */
function skipVhdl(bytes: Uint8Array, at: number): number {
  let isInString = false;
  for (; bytes[at] !== Byte.Newline && (isInString || !startsWith(bytes, at, '--')); at++)
    if (bytes[at] === Byte.Quote) isInString = !isInString;
  return at;
}

/** To the next opening bracket outside strings and comments, or the newline. */
function skipFirrtl(bytes: Uint8Array, at: number, words: Words): number {
  for (;;) {
    at = words.nextInFirrtl(at);
    const byte = bytes[at];
    if (byte === Byte.Newline || opensBracketed(bytes, at)) return at;
    if (byte === Byte.Semicolon) return bytes.indexOf(Byte.Newline, at);
    at = byte === Byte.Quote || byte === Byte.Apostrophe ? skipString(bytes, at) : at + 1;
  }
}
