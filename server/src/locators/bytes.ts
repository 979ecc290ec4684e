/** An enum, because the bundler inlines its members into the scanning loops. */
export enum Byte {
  Nul = 0,
  Tab = 9,
  Newline = 10,
  Return = 13,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Apostrophe = 39,
  OpenParen = 40,
  CloseParen = 41,
  Star = 42,
  Comma = 44,
  Dash = 45,
  Dot = 46,
  Slash = 47,
  Zero = 48,
  Nine = 57,
  Colon = 58,
  Semicolon = 59,
  Less = 60,
  Equals = 61,
  Greater = 62,
  At = 64,
  OpenBracket = 91,
  Backslash = 92,
  CloseBracket = 93,
  Underscore = 95,
  Backtick = 96,
  OpenBrace = 123,
  Bar = 124,
  CloseBrace = 125,
}

const LARGEST_NUMBER = 0x7fffffff;

/** A table that holds 1 for each of the given ASCII characters. */
export function byteSet(characters: string): Uint8Array {
  const set = new Uint8Array(256);
  for (const character of characters) set[character.charCodeAt(0)] = 1;
  return set;
}

export function isDigit(byte: number): boolean {
  return byte >= Byte.Zero && byte <= Byte.Nine;
}

export function isLetter(byte: number): boolean {
  const lower = byte | 32;
  return lower >= 97 && lower <= 122;
}

export function skipDigits(bytes: Uint8Array, at: number): number {
  while (isDigit(bytes[at])) at++;
  return at;
}

export function skipBlanks(bytes: Uint8Array, at: number): number {
  while (bytes[at] === Byte.Space || bytes[at] === Byte.Tab) at++;
  return at;
}

/** Saturates, so that an absurd line number stays a line past the end. */
export function numberAt(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    value = value * 10 + (bytes[at] - Byte.Zero);
    if (value > LARGEST_NUMBER) return LARGEST_NUMBER;
  }
  return value;
}

export function startsWith(bytes: Uint8Array, at: number, ascii: string): boolean {
  for (let index = 0; index < ascii.length; index++) {
    if (bytes[at + index] !== ascii.charCodeAt(index)) return false;
  }
  return true;
}

/** The index after the string that opens at `quote`, or of the newline that cuts it short. */
export function skipString(bytes: Uint8Array, quote: number): number {
  for (let at = quote + 1; ; at++) {
    const byte = bytes[at];
    if (byte === Byte.Newline) return at;
    if (byte === bytes[quote]) return at + 1;
    if (byte === Byte.Backslash && bytes[at + 1] !== Byte.Newline) at++;
  }
}
