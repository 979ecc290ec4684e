import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { hashOf, trimFolder, writeCacheFile } from './cacheFolder';
import { statOf } from './paths';

const MOST_BYTES = 128 * 1024 * 1024;
const MOST_BYTES_OF_ONE = 16 * 1024 * 1024;
/** The folder is looked over when about this share of its room has been written, by any number of processes. */
const TRIMMED_EVERY = 1 / 16;

/**
 * Texts that took long to work out, each in a file named after all that it was made from. So none is
 * ever out of date, and of two writers either may win. A failure costs only that work, and is not reported.
 */
export class KeptValues {
  private isClosed = false;

  constructor(
    private readonly folder: string,
    /** Differs between any two builds. */
    private readonly build: string,
    private readonly mostBytes = MOST_BYTES,
  ) {}

  read(key: string): string | undefined {
    const { name, path } = this.placeOf(key);
    const stats = statOf(path);
    if (!stats?.isFile() || stats.size > 2 * MOST_BYTES_OF_ONE) return undefined;
    try {
      const content = readFileSync(path, 'utf8');
      const [checksum, text] = [content.slice(0, name.length), content.slice(name.length)];
      if (checksum !== hashOf(name + text)) return undefined;
      // Those that were used last are the last to be trimmed.
      utimesSync(path, new Date(), new Date());
      return text;
    } catch {
      return undefined;
    }
  }

  write(key: string, text: string): void {
    if (this.isClosed || text.length > MOST_BYTES_OF_ONE) return;
    const { name, path } = this.placeOf(key);
    try {
      writeCacheFile(path, hashOf(name + text) + text, 0o600);
      // A name is as good as a random number, which spares every short process a look at the folder.
      const chance = parseInt(name.slice(0, 8), 16) / 2 ** 32;
      if (chance < text.length / (this.mostBytes * TRIMMED_EVERY))
        trimFolder(this.folder, this.mostBytes * (1 - 2 * TRIMMED_EVERY));
    } catch {
      // The cache is disposable.
    }
  }

  /** What is cut short by the end of the process must not be kept. */
  close(): void {
    this.isClosed = true;
  }

  private placeOf(key: string): { name: string; path: string } {
    const name = hashOf(`${this.build} ${key}`);
    return { name, path: join(this.folder, name) };
  }
}
