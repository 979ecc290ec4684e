import { indentOf } from '../hdl/lines';
import type { Target } from '../sources/placing/placement';

const CONTEXT_LINES = 2;
const WIDTH = 90;
const TAB = '    ';
const WIDE =
  /[\p{Script=Han}\p{Script=Hangul}\p{Script=Hiragana}\p{Script=Katakana}\p{Emoji_Presentation}\u3000-\u303f\uff01-\uff60]/u;

function widthOf(text: string): number {
  return [...text].reduce(
    (width, glyph) => width + (/\p{M}/u.test(glyph) ? 0 : WIDE.test(glyph) ? 2 : 1),
    0,
  );
}

/** A target's line between its neighbours, numbered, with a mark under its column. */
export function previewOf({ source: { text }, line, character }: Target): string[] {
  const numbers: number[] = [];
  for (let at = line - CONTEXT_LINES; at <= line + CONTEXT_LINES; at++) numbers.push(at);
  const isBlank = (at: number): boolean => at !== line && !/\S/.test(text.line(at));
  while (isBlank(numbers[0])) numbers.shift();
  while (isBlank(numbers[numbers.length - 1])) numbers.pop();

  const indents = numbers.filter((at) => !isBlank(at)).map((at) => indentOf(text.line(at)));
  const indent = Math.min(character, ...indents);
  const from = character - indent < WIDTH - 10 ? indent : character - WIDTH / 2;
  const cut = (content: string, end: number): string =>
    (from > indent ? '…' : '') + content.slice(from, end).replaceAll('\t', TAB);
  const digits = String(numbers[numbers.length - 1] + 1).length;
  return numbers.flatMap((at) => {
    const content = text.line(at);
    const more = content.length > from + WIDTH ? '…' : '';
    const row =
      `${String(at + 1).padStart(digits)}  ${cut(content, from + WIDTH)}${more}`.trimEnd();
    return at === line
      ? [row, `${' '.repeat(digits + 2 + widthOf(cut(content, character)))}^`]
      : [row];
  });
}
