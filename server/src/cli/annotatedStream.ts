import type { Writable } from 'node:stream';
import type { Span } from '../locators/parseLine';
import { MAY_NAME_SIGNAL, opensRefusal } from '../reports/logNames';
import { breaksPosition } from '../reports/logPositions';
import { asUtf8 } from '../support/streams';
import type { LogAnnotator } from './logAnnotator';
import { write } from './output';

/** Tools name the position early, so the rest of a longer line is passed on unread. */
const LONGEST_READ_LINE = 16 * 1024;
/** Colour codes may stand between an extension and its line number, but not inside either. */
const WORTH_READING = new RegExp(
  `${MAY_NAME_SIGNAL.source}|${
    /\.(?:s?vh?|fir)|ing directory| in file|@\[|point: | {2}Source:| {2}Destination:|\d +(?:Source|Setup) /
      .source
  }`,
  'gi',
);
/** A CR that ends a chunk may be half of a CRLF, so its line is finished by the next. */
const LINE_BREAK = /\r\n|\n|\r(?!$)/g;

/** Copies `input` to `output` byte for byte as it arrives, adding a line after those that need one. */
export async function annotateStream(
  input: AsyncIterable<Buffer>,
  output: Writable,
  annotator: LogAnnotator,
): Promise<void> {
  /** The line before, if it ended in the middle of a position or of a compiler's error. */
  let broken = '';
  const additionTo = async (line: string): Promise<string> => {
    const text = Buffer.from(line.slice(0, LONGEST_READ_LINE), 'latin1').toString();
    const annotation = await annotator.annotate(
      broken === '' ? text : `${broken} ${text.trimStart()}`,
    );
    broken =
      (annotation === undefined && breaksPosition(text)) || opensRefusal(text)
        ? text.trimEnd()
        : '';
    if (annotation === undefined) return '';
    // After a lone CR, a terminal would write over the line.
    const lineBreak = /\r\n?$/.test(line.slice(-2)) ? '\r\n' : '\n';
    return `${line.endsWith('\n') ? '' : '\n'}${annotation.replaceAll('\n', lineBreak)}${lineBreak}`;
  };
  /** The start of the unfinished line, which has been written already. */
  let pending = '';
  for await (const chunk of asUtf8(input)) {
    // In Latin-1 an index in the text is an index in the bytes.
    const text = pending + chunk.toString('latin1');
    const parts: Uint8Array[] = [];
    let copied = 0;
    for (let line, at = 0; (line = lineWorthReading(text, at, broken !== '')); at = line.end) {
      const addition = await additionTo(text.slice(line.start, line.end));
      if (addition === '') continue;
      parts.push(
        chunk.subarray(copied, (copied = line.end - pending.length)),
        Buffer.from(addition),
      );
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

/** The first whole line from `at` on that may name something; with `isAnyWorth`, the very next. */
function lineWorthReading(text: string, at: number, isAnyWorth: boolean): Span | undefined {
  WORTH_READING.lastIndex = at;
  const within = isAnyWorth ? at : WORTH_READING.exec(text)?.index;
  if (within === undefined) return undefined;
  LINE_BREAK.lastIndex = within;
  return LINE_BREAK.test(text)
    ? { start: lineStart(text, within), end: LINE_BREAK.lastIndex }
    : undefined;
}
