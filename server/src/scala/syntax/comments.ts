const NOTABLE = /\/\/|\/\*|"""|"|'(?:\\.[^'\n]{0,5}|[^\\'\n])'/g;
const COMMENT_EDGE = /\/\*|\*\//g;

/** The text with its comments turned to spaces, so that every position keeps its place. */
export function blankScalaComments(text: string): string {
  return blanked(text, false);
}

/** With its strings and characters emptied too, so that every bracket that is left is one. */
export function blankScalaCommentsAndStrings(text: string): string {
  return blanked(text, true);
}

function blanked(text: string, stringsToo: boolean): string {
  const parts: string[] = [];
  let copied = 0;
  NOTABLE.lastIndex = 0;
  for (let match = NOTABLE.exec(text); match; match = NOTABLE.exec(text)) {
    const end = (NOTABLE.lastIndex = endOf(text, match[0], match.index));
    const isComment = match[0][0] === '/';
    if (!isComment && !stringsToo) continue;
    const content = text.slice(match.index, end);
    parts.push(text.slice(copied, match.index), isComment ? blank(content) : emptied(content));
    copied = end;
  }
  parts.push(text.slice(copied));
  return parts.join('');
}

function endOf(text: string, opening: string, start: number): number {
  if (opening === '//') return lineEnd(text, start);
  if (opening === '/*') return blockCommentEnd(text, start);
  if (opening === '"') return stringEnd(text, start);
  let end = start + opening.length;
  if (opening !== '"""') return end;
  end = Math.max(end, text.indexOf('"""', end));
  while (text[end] === '"') end++;
  return end;
}

/** Tabs stay, because they count towards a written column. */
function blank(comment: string): string {
  return comment.replace(/[^\r\n\t]+/g, (run) => ' '.repeat(run.length));
}

function emptied({ length }: string): string {
  return length < 2 ? ' ' : `"${'x'.repeat(length - 2)}"`;
}

function lineEnd(text: string, at: number): number {
  while (at < text.length && text[at] !== '\n' && text[at] !== '\r') at++;
  return at;
}

/** Scala's block comments nest. */
function blockCommentEnd(text: string, start: number): number {
  let depth = 0;
  COMMENT_EDGE.lastIndex = start;
  for (let edge = COMMENT_EDGE.exec(text); edge; edge = COMMENT_EDGE.exec(text)) {
    depth += edge[0] === '/*' ? 1 : -1;
    if (depth === 0) return COMMENT_EDGE.lastIndex;
  }
  return text.length;
}

function stringEnd(text: string, quote: number): number {
  let at = quote + 1;
  for (; at < text.length && text[at] !== '"' && text[at] !== '\n'; at++) {
    if (text[at] === '\\') at++;
  }
  return text[at] === '"' ? at + 1 : at;
}
