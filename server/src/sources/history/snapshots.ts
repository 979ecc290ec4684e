import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { hashOf, namesIn, trimFolder, writeCacheFile } from '../../support/cacheFolder';
import type { Source } from '../texts/source';
import { SourceText } from '../texts/sourceText';

const MOST_BYTES = 64 * 1024 * 1024;
const MOST_VERSIONS = 8;
const NAME = /^(\d+)-([0-9a-f]+)$/;

export interface Snapshot {
  readonly text: SourceText;
  /** When the source was saved with this text. */
  readonly mtimeMs: number;
}

/**
 * The versions of each source that were seen to fit a generated file. They are files named
 * `<hash of path>/<time>-<hash of text>`. A failure here costs only precision, so none is reported.
 */
export class Snapshots {
  private readonly kept = new WeakSet<SourceText>();
  private readonly read = new WeakMap<Source, Snapshot[]>();
  private bytesUntilTrim = 0;

  constructor(
    private readonly folder: string,
    private readonly mostBytes = MOST_BYTES,
  ) {}

  keep({ id, saved, mtimeMs }: Source): void {
    if (!saved || this.kept.has(saved)) return;
    this.kept.add(saved);
    const folder = join(this.folder, hashOf(id));
    const name = `${String(Math.floor(mtimeMs)).padStart(15, '0')}-${hashOf(saved.text)}`;
    const names = namesIn(folder).filter((known) => NAME.test(known));
    if (names.includes(name) || names.at(-1)?.endsWith(name.slice(name.indexOf('-')))) return;
    try {
      writeCacheFile(join(folder, name), saved.text, 0o600);
      for (const old of names.slice(0, 1 - MOST_VERSIONS)) rmSync(join(folder, old));
      this.bytesUntilTrim -= Buffer.byteLength(saved.text);
      if (this.bytesUntilTrim > 0) return;
      this.bytesUntilTrim = this.mostBytes / 8;
      trimFolder(this.folder, this.mostBytes - this.bytesUntilTrim);
    } catch {
      // See above.
    }
  }

  /** Oldest first. */
  of(source: Source): Snapshot[] {
    let snapshots = this.read.get(source);
    if (snapshots) return snapshots;
    const folder = join(this.folder, hashOf(source.id));
    snapshots = namesIn(folder).flatMap((name) => {
      const [, time, hash] = NAME.exec(name) ?? [];
      try {
        const content = readFileSync(join(folder, name), 'utf8');
        if (hashOf(content) !== hash) return [];
        const isSaved = content === source.saved?.text;
        const text = isSaved ? source.saved : new SourceText(content, source.path);
        return [{ text, mtimeMs: Number(time) }];
      } catch {
        return [];
      }
    });
    this.read.set(source, snapshots);
    return snapshots;
  }
}
