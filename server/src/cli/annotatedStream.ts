import type { Writable } from 'node:stream';
import { asUtf8 } from '../support/streams';
import type { LogAnnotator } from './logAnnotator';
import { write } from './output';

/** Tools name the position early, so the rest of a longer line is passed on unread. */
const LONGEST_READ_LINE = 16 * 1024;
/** Colour codes may stand between an extension and its line number, but not inside either. */
const WORTH_READING = /\.(?:s?vh?|fir)|ing directory/gi;
/** A CR that ends a chunk may be half of a CRLF, so its line is finished by the next. */
const LINE_BREAK = /\r\n|\n|\r(?!$)/g;

/** Copies `input` to `output` byte for byte as it arrives, adding a line after those that need one. */
export async function annotateStream(
  input: AsyncIterable<Buffer>,
  output: Writable,
  annotator: LogAnnotator,
): Promise<void> {
  const additionTo = async (line: string): Promise<string> => {
    const text = Buffer.from(line.slice(0, LONGEST_READ_LINE), 'latin1').toString();
    const annotation = await annotator.annotate(text);
    if (annotation === undefined) return '';
    // After a lone CR, a terminal would write over the line.
    const lineBreak = /\r\n?$/.test(line.slice(-2)) ? '\r\n' : '\n';
    return `${line.endsWith('\n') ? '' : '\n'}${annotation}${lineBreak}`;
  };
  /** The start of the unfinished line, which has been written already. */
  let pending = '';
  for await (const chunk of asUtf8(input)) {
    // In Latin-1 an index in the text is an index in the bytes.
    const text = pending + chunk.toString('latin1');
    const parts: Uint8Array[] = [];
    let copied = 0;
    for (const [start, end] of linesWorthReading(text)) {
      const addition = await additionTo(text.slice(start, end));
      if (addition === '') continue;
      parts.push(chunk.subarray(copied, (copied = end - pending.length)), Buffer.from(addition));
    }
    await write(
      output,
      parts.length === 0 ? chunk : Buffer.concat([...parts, chunk.subarray(copied)]),
    );
    const endsInReturn = text.endsWith('\r');
    const unfinished = text.slice(lineStart(text, text.length - Number(endsInReturn)));
    const isLong = unfinished.length > LONGEST_READ_LINE;
    pending = isLong
      ? unfinished.slice(0, LONGEST_READ_LINE) + (endsInReturn ? '\r' : '')
      : unfinished;
  }
  await write(output, await additionTo(pending));
}

function lineStart(text: string, within: number): number {
  while (within > 0 && text[within - 1] !== '\n' && text[within - 1] !== '\r') within--;
  return within;
}

function linesWorthReading(text: string): [start: number, end: number][] {
  const lines: [number, number][] = [];
  WORTH_READING.lastIndex = 0;
  for (let match = WORTH_READING.exec(text); match; match = WORTH_READING.exec(text)) {
    LINE_BREAK.lastIndex = match.index;
    if (!LINE_BREAK.test(text)) break;
    lines.push([lineStart(text, match.index), (WORTH_READING.lastIndex = LINE_BREAK.lastIndex)]);
  }
  return lines;
}
