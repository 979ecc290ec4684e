import { createReadStream } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { encodingOf } from './encoding';
import { InputError, reasonOf } from './errors';

const LONGEST_LINE = 1024 * 1024;

/** UTF-16, which PowerShell's `>` writes, comes out as UTF-8. Anything else passes untouched. */
export async function* asUtf8(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let decoder: InstanceType<typeof TextDecoder> | null | undefined;
  for await (const chunk of chunks) {
    if (decoder === undefined) {
      const encoding = encodingOf(chunk);
      decoder = encoding === 'utf-8' ? null : new TextDecoder(encoding);
    }
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
  }
}

/** The lines of a file of any size, some at a time. `-` is standard input. */
export async function* linesIn(path: string, kind: string): AsyncGenerator<string[]> {
  const decoder = new StringDecoder('utf8');
  let rest: string | undefined;
  try {
    for await (const chunk of asUtf8(path === '-' ? process.stdin : createReadStream(path))) {
      const more = decoder.write(chunk);
      const text = rest === undefined ? more.replace(/^\ufeff/, '') : rest + more;
      // A CR at the end may be half of a CRLF.
      const lines = text.split(/\r\n|\r(?!$)|\n/);
      rest = lines.pop() ?? '';
      if (rest.length > LONGEST_LINE)
        throw new Error(`it has a line above 1 MiB, so it is not ${kind}`);
      yield lines;
    }
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${reasonOf(error)}`);
  }
  if (rest) yield [rest.replace(/\r$/, '')];
}
