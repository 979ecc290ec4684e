import { closeSync, openSync, readSync } from 'node:fs';
import { InputError, reasonOf } from '../support/errors';

/** A file's bytes, by their place in it. */
export interface Bytes {
  readonly size: number;
  /** Fewer at the end of the file. They may be in `into`. */
  read(start: number, length: number, into?: Buffer): Buffer;
}

/** The file is not kept open, so that a simulator can replace it on any system. */
export function bytesOfFile(path: string, size: number): Bytes {
  return {
    size,
    read(start, length, into) {
      const wanted = Math.max(0, Math.min(length, size - start));
      const buffer = into && into.length >= wanted ? into : Buffer.allocUnsafe(wanted);
      let file: number | undefined;
      try {
        file = openSync(path, 'r');
        return buffer.subarray(0, wanted === 0 ? 0 : readSync(file, buffer, 0, wanted, start));
      } catch (error) {
        throw new InputError(`cannot read ${path}: ${reasonOf(error)}`);
      } finally {
        if (file !== undefined) closeSync(file);
      }
    },
  };
}

export function bytesInMemory(buffer: Buffer): Bytes {
  return { size: buffer.length, read: (start, length) => buffer.subarray(start, start + length) };
}

/** Is awaited between steps of a long reading, with the share that is done. It may throw to end it. */
export type Progress = (share: number) => Promise<void>;
