import { Byte, isDigit, numberAt, skipDigits, startsWith } from './bytes';
import { Column, Style, type Entries } from './entries';
import { LONGEST_PATH } from './pathShape';
import { Dialect } from './pathTable';

/** `// @ Timer.scala l62` or VHDL's `--@ Timer.scala l62`, where `mark` is the `@`. Returns where to resume. */
export function readSpinal(
  bytes: Uint8Array,
  comment: number,
  mark: number,
  entries: Entries,
): number {
  const start = mark + 2;
  let at = start;
  for (; bytes[at] !== Byte.Dot || !startsWith(bytes, at, '.scala l'); at++) {
    const opensComment = bytes[at] === Byte.Slash && bytes[at + 1] === Byte.Slash;
    if (bytes[at] === Byte.Newline || opensComment || at - start > LONGEST_PATH) return at;
  }
  const pathEnd = at + '.scala'.length;
  const digits = pathEnd + ' l'.length;
  if (!isDigit(bytes[digits])) return digits;
  const end = skipDigits(bytes, digits);
  const countBefore = entries.count;
  const path = entries.pathTable.intern(entries.words, start, pathEnd, Dialect.Other);
  entries.add(path, numberAt(bytes, digits, end), Column.None, Style.Spinal, start, end);
  entries.endGroup(countBefore, comment, start, end);
  return end;
}
