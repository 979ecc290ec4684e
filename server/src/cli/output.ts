import { once } from 'node:events';
import type { Writable } from 'node:stream';
import { reasonOf } from '../support/errors';
import { printable } from '../support/wording';

export function warn(message: string): void {
  process.stderr.write(`hdl-locator: ${printable(message)}\n`);
}

/** Waits for a slow reader, so that memory stays flat. */
export async function write(stream: Writable, data: string | Uint8Array): Promise<void> {
  if (data.length > 0 && !stream.write(data)) await once(stream, 'drain');
}

const BATCH_CHARACTERS = 64 * 1024;

/** Lines for standard output, written in batches. */
export class Printer {
  private pending = '';

  async print(lines: readonly string[]): Promise<void> {
    for (const line of lines) this.pending += `${line}\n`;
    if (this.pending.length >= BATCH_CHARACTERS) await this.flush();
  }

  async flush(): Promise<void> {
    const text = this.pending;
    this.pending = '';
    await write(process.stdout, text);
  }
}

export async function printLines(lines: readonly string[]): Promise<void> {
  await write(process.stdout, lines.map((line) => `${line}\n`).join(''));
}

/** JSON leaves these controls as they are, and a terminal may act on them. */
export function toJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[\u007f-\u009f]/g,
    (control) => `\\u00${control.charCodeAt(0).toString(16)}`,
  );
}

export function isClosedPipe(error: unknown): boolean {
  return ['EPIPE', 'ECONNRESET'].includes((error as NodeJS.ErrnoException | undefined)?.code ?? '');
}

let handleClosedPipe = (): void => process.exit();

export function onClosedPipe(handler: () => void): void {
  handleClosedPipe = handler;
}

/** A reader that has seen enough, as `head` does, is no error. */
export function watchOutput(): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error) => {
      if (isClosedPipe(error)) return handleClosedPipe();
      if (stream === process.stdout) warn(`cannot write the output: ${reasonOf(error)}`);
      process.exit(2);
    });
  }
}

const FLAGS: Record<string, string> = {
  sourceRoots: '--source-root',
  pathMappings: '--path-mapping',
  libraryJars: '--library-jar',
};

/** Advice names the editor's settings, which are flags here. */
export function withFlags(advice: string): string {
  return advice.replace(/(?:to|in) hdlLocator\.(\w+)/g, (all, name: string) =>
    name in FLAGS ? `with ${FLAGS[name]}` : all,
  );
}
