import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { open, type Entry, type Options, type ZipFile } from 'yauzl';
import { hasSourceExtension } from '../../locators/fileKinds';
import { hashOf } from '../../support/cacheFolder';
import { getOrCreate } from '../../support/collections';
import { decodeText } from '../../support/encoding';
import { reasonOf, requireRegularFile } from '../../support/errors';
import { fileNameOf, segmentsOf } from '../../support/paths';
import type { JarFile, Source } from '../texts/source';
import { SourceText } from '../texts/sourceText';

const LARGEST_ENTRY_BYTES = 4 * 1024 * 1024;

const openZip = promisify<string, Options, ZipFile>(open);
/** Names are checked here, because the reader's own check gives up on the whole jar. */
const ZIP_OPTIONS = { lazyEntries: true, autoClose: false, decodeStrings: false };

/** The source files of one jar. What is wrong with it is reported, and skipped. */
export class Jar {
  private entries?: Promise<Map<string, [name: string, entry: Entry][]>>;
  private readonly sources = new Map<string, Promise<Source[]>>();

  constructor(
    readonly file: JarFile,
    readonly stamp: string,
    private readonly extractionFolder: string,
    private readonly report: (message: string) => void,
  ) {}

  /** Each one's `path` is where it will be if it is extracted. */
  sourcesNamed(fileName: string): Promise<Source[]> {
    return getOrCreate(this.sources, fileName, async () => {
      const entries = (await (this.entries ??= this.list())).get(fileName) ?? [];
      const sources = await Promise.all(entries.map(([name, entry]) => this.read(name, entry)));
      return sources.filter((source) => source !== undefined);
    });
  }

  private async list(): Promise<Map<string, [string, Entry][]>> {
    const byFileName = new Map<string, [string, Entry][]>();
    const note = (entry: Entry): void => {
      const name = String(entry.fileName);
      if (!hasSourceExtension(name)) return;
      if (/^[\\/]|[:\0]/.test(name) || segmentsOf(name).includes('..')) {
        this.skip(name, 'its name leads out of the jar');
      } else if (entry.uncompressedSize > LARGEST_ENTRY_BYTES) {
        this.skip(name, 'it is above the limit of 4 MiB');
      } else {
        getOrCreate(byFileName, fileNameOf(name), (): [string, Entry][] => []).push([name, entry]);
      }
    };
    try {
      await this.withZip(
        (zip) =>
          new Promise((resolve, reject) => {
            zip.on('error', reject).on('end', resolve);
            zip.on('entry', note).on('entry', () => zip.readEntry());
            zip.readEntry();
          }),
      );
    } catch (error) {
      this.report(`skipped ${this.file.path}, which is not a readable jar: ${reasonOf(error)}`);
      byFileName.clear();
    }
    return byFileName;
  }

  private async read(name: string, entry: Entry): Promise<Source | undefined> {
    try {
      // The reader stops an entry that inflates beyond its declared size.
      const bytes = await this.withZip(async (zip) =>
        buffer(await promisify<Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip))(entry)),
      );
      const { path } = this.file;
      const folder = `${basename(path, '.jar')}-${hashOf(path).slice(0, 8)}`;
      return {
        id: `${path}!/${name}`,
        path: join(this.extractionFolder, folder, ...segmentsOf(name)),
        text: new SourceText(decodeText(bytes), name),
        mtimeMs: 0,
        library: { jar: this.file, name },
      };
    } catch (error) {
      this.skip(name, reasonOf(error));
      return undefined;
    }
  }

  private async withZip<T>(use: (zip: ZipFile) => Promise<T>): Promise<T> {
    requireRegularFile(statSync(this.file.path));
    const zip = await openZip(this.file.path, ZIP_OPTIONS);
    try {
      return await use(zip);
    } finally {
      zip.close();
    }
  }

  private skip(name: string, reason: string): void {
    this.report(`skipped ${name} in ${this.file.path}: ${reason}`);
  }
}

export function jarLabel({ artifact, version }: JarFile): string {
  return `${artifact} ${version}`.trim();
}
