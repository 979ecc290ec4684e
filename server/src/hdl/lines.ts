/** Text that can be read one line at a time, however large it is. */
export interface Lines {
  readonly lineCount: number;
  /** Without its line break; empty beyond either end. */
  line(index: number): string;
}

/** Both ends included. */
export interface LineRange {
  readonly first: number;
  readonly last: number;
}

export function splitLines(text: string): string[] {
  return text.split(/\r\n|\r|\n/);
}

/** For showing a generated line in a list, where its locators are noise. */
export function withoutComment(line: string): string {
  return line.slice(0, Math.max(0, line.search(/\s(?:\/\/|[@#]\[|--@)/))).trim() || line.trim();
}

/** Where the code of a generated line ends, and its comment or locator may begin. */
export function endOfCode(line: string): number {
  const comment = [...line.matchAll(/"(?:[^"\\]|\\.)*"?|\/\/|[@#]\[|--@/g)].find(
    ([token]) => token[0] !== '"',
  );
  return line.slice(0, comment?.index).trimEnd().length;
}

/** Where the first non-blank character is; 0 on a blank line. */
export function indentOf(line: string): number {
  return Math.max(0, line.search(/\S/));
}
