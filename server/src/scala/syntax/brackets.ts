const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };

interface Opening {
  readonly bracket: string;
  readonly lineStart: number;
  readonly indentation: number;
}

export function isBalanced(code: string): boolean {
  const expected: string[] = [];
  for (const [bracket] of code.matchAll(/[()[\]{}]/g)) {
    if (bracket in CLOSERS) expected.push(CLOSERS[bracket]);
    else if (expected.pop() !== bracket) return false;
  }
  return expected.length === 0;
}

/**
 * One lost bracket would cost the rest of the file, so the indentation says where it belongs. A
 * block gets its brace, and a statement that lacks another bracket is blanked. Offsets stay.
 */
export function withBalancedBrackets(code: string): string {
  if (isBalanced(code)) return code;
  const characters = code.split('');
  const open: Opening[] = [];
  const blank = (from: number, to: number): void => {
    for (let at = from; at < to; at++) if (!/\s/.test(code[at])) characters[at] = ' ';
  };
  const giveUp = (end: number): void => {
    const { bracket, lineStart } = open[open.length - 1];
    let room = end;
    while (/\s/.test(characters[room - 1] ?? '')) room--;
    if (bracket === '{' && end - room >= 2) {
      characters.splice(room, 2, '}', '\n');
      open.pop();
    } else if (bracket === '{' && end === code.length) {
      characters.push('}');
      open.pop();
    } else {
      while ((open.at(-1)?.lineStart ?? -1) >= lineStart) open.pop();
      blank(lineStart, end);
    }
  };

  for (const { 0: line, 1: margin, index: lineStart } of code.matchAll(/^([ \t]*)\S.*/gm)) {
    const indentation = margin.length;
    const start = lineStart + indentation;
    const continues = /[)\]}{.]/.test(code[start]);
    while ((open.at(-1)?.indentation ?? -1) >= indentation + Number(continues)) giveUp(start);
    for (const { 0: bracket, index } of line.matchAll(/[()[\]{}]/g)) {
      const innermost = open.at(-1);
      const endsOuterBlock = index === indentation && (innermost?.indentation ?? 0) < indentation;
      if (bracket in CLOSERS) open.push({ bracket, lineStart, indentation });
      else if (
        innermost &&
        CLOSERS[innermost.bracket] === bracket &&
        !(endsOuterBlock && bracket === '}')
      )
        open.pop();
      else characters[lineStart + index] = ' ';
    }
  }
  while (open.length > 0) giveUp(code.length);
  return characters.join('');
}
