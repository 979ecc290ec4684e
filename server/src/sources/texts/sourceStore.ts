import { readFileSync, statSync } from 'node:fs';
import type { GeneratedFiles } from '../../index/generatedFiles';
import { hasSourceExtension, languageOf } from '../../locators/fileKinds';
import { getOrCreate } from '../../support/collections';
import { decodeText } from '../../support/encoding';
import { InputError, reasonOf, requireRegularFile } from '../../support/errors';
import { breathe } from '../../support/pacing';
import { isInside, realPathOf, stampOf, statOf } from '../../support/paths';
import type { Refusal, Source } from './source';
import { SourceText } from './sourceText';

export const LARGEST_SOURCE_BYTES = 16 * 1024 * 1024;

interface Loaded {
  readonly id: string;
  readonly stamp: string;
  readonly result: Promise<Source | Refusal>;
}

/** Reads the files that locators name, and knows when they change. */
export class SourceStore {
  /** Rises when a file that was read has changed. */
  version = 0;
  private readonly loaded = new Map<string, Loaded>();
  private readonly buffers = new Map<string, () => string>();
  private allowedFolders: readonly string[] = [];

  constructor(private readonly generated: GeneratedFiles) {}

  get size(): number {
    return this.loaded.size;
  }

  allow(folders: readonly string[]): void {
    this.allowedFolders = folders.map(realPathOf);
    this.loaded.clear();
    this.version++;
  }

  load(path: string): Promise<Source | Refusal> {
    return getOrCreate(this.loaded, path, () => {
      const id = realPathOf(path);
      const stamp = stampOf(statOf(path));
      const result = this.read(path, id).catch((error) => ({ path, refusal: reasonOf(error) }));
      return { id, stamp, result };
    }).result;
  }

  /** An editor opened or changed a file; without `text`, closed it. */
  setBuffer(path: string, text?: () => string): void {
    const id = realPathOf(path);
    if (text) this.buffers.set(id, text);
    else this.buffers.delete(id);
    for (const [loadedPath, loaded] of this.loaded) if (loaded.id === id) this.forget(loadedPath);
  }

  forget(path: string): void {
    if (this.loaded.delete(path)) this.version++;
  }

  checkOnDisk(path: string): void {
    const loaded = this.loaded.get(path);
    if (loaded && loaded.stamp !== stampOf(statOf(path))) this.forget(path);
  }

  async poll(pause = breathe): Promise<void> {
    for (const path of [...this.loaded.keys()]) {
      this.checkOnDisk(path);
      await pause();
    }
  }

  private async read(path: string, id: string): Promise<Source> {
    // A generated file is untrusted: it must not be able to put /etc/passwd in a hover.
    if (!hasSourceExtension(id) && !this.allowedFolders.some((folder) => isInside(folder, id))) {
      throw new InputError('it is outside the workspace, and not a source file');
    }
    const stats = statSync(path);
    requireRegularFile(stats);
    const { mtimeMs } = stats;
    if (languageOf(path)) {
      const file = await this.generated.get(path);
      const line = (index: number): string => file.line(index);
      return {
        id,
        path,
        mtimeMs,
        text: { isScala: false, lineCount: file.lineCount, line, code: line },
      };
    }

    if (stats.size > LARGEST_SOURCE_BYTES) throw new InputError('it is above the limit of 16 MiB');
    // Files under /proc claim to be empty, and some never end.
    const content = stats.size === 0 ? '' : decodeText(readFileSync(path));
    if (content.includes('\0')) throw new InputError('it is a binary file');
    const saved = new SourceText(content, path);
    const buffer =
      this.buffers
        .get(id)?.()
        .replace(/^\ufeff/, '') ?? content;
    const text = buffer === content ? saved : new SourceText(buffer, path);
    return { id, path, mtimeMs, text, saved };
  }
}
