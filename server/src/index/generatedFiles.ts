import { languageOf, type Language } from '../locators/fileKinds';
import { encodeForScanning } from '../support/encoding';
import { InputError } from '../support/errors';
import { stampOf, statOf } from '../support/paths';
import { EditedText, type TextChange } from './editedText';
import { GeneratedFile } from './generatedFile';
import type { KeptTables } from './keptTables';
import type { ScanJob, ScanResult } from './scanJob';
import type { ScanPool } from './scanPool';

/** Up to here a fresh scan takes about a millisecond, and keeps the table exact. */
const ALWAYS_RESCANNED_CHARACTERS = 256 * 1024;
const MOST_EDITED_LINES = 2000;

interface OpenFile {
  readonly language: Language;
  readonly wasOnDisk: boolean;
  text: EditedText;
  /** Of the file on disk when `text` was scanned. */
  stamp?: string;
  scanning?: Promise<GeneratedFile>;
  scanned?: GeneratedFile;
}

export interface Unreadable {
  readonly path: string;
  readonly stamp: string;
  readonly failure: string;
}

/** The latest scan of each generated file. An editor's text stands in for the file's. */
export class GeneratedFiles {
  /** Rises whenever any answer of `known` may have changed. */
  version = 0;
  private readonly onDisk = new Map<string, GeneratedFile | Unreadable>();
  private readonly scanning = new Map<string, Promise<GeneratedFile | Unreadable>>();
  private readonly opened = new Map<string, OpenFile>();

  constructor(
    private readonly pool: ScanPool,
    private readonly kept: KeptTables,
  ) {}

  /** The file as it is now, scanned if need be. Throws an `InputError` if it cannot be read. */
  async get(path: string): Promise<GeneratedFile> {
    const open = this.opened.get(path);
    if (open) return this.scanOpen(path, open);
    const stats = statOf(path);
    let file = this.onDisk.get(path);
    if (file?.stamp !== stampOf(stats)) {
      let scan = this.scanning.get(path);
      if (!scan) {
        const job = this.jobFor(path);
        scan = this.kept
          .one(path, () => this.pool.scanNow(job, stats?.size ?? 0))
          .then((result) => this.store(path, result))
          .finally(() => this.scanning.delete(path));
        this.scanning.set(path, scan);
      }
      file = await scan;
    }
    return readable(file);
  }

  /** As `get`, for callers to whom an unreadable file is one without answers. */
  async find(path: string): Promise<GeneratedFile | undefined> {
    try {
      return await this.get(path);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  jobFor(path: string): ScanJob {
    return { path, language: languageOfGenerated(path), listsNames: this.kept.needsNames };
  }

  /** Without a look at the disk. */
  known(path: string): GeneratedFile | Unreadable | undefined {
    return this.opened.get(path)?.scanned ?? this.onDisk.get(path);
  }

  isCurrentOnDisk(path: string): boolean {
    const file = this.onDisk.get(path);
    return file !== undefined && file.stamp === stampOf(statOf(path));
  }

  store(path: string, result: ScanResult): GeneratedFile | Unreadable {
    const file =
      'table' in result
        ? new GeneratedFile(path, languageOfGenerated(path), result)
        : { path, ...result };
    this.onDisk.set(path, file);
    this.version++;
    return file;
  }

  forget(path: string): void {
    if (this.onDisk.delete(path)) this.version++;
  }

  get openPaths(): string[] {
    return [...this.opened.keys()];
  }

  /** An open file's text, which needs no scan. */
  openText(path: string): { text: EditedText; language: Language } | undefined {
    return this.opened.get(path);
  }

  wasDeleted(openPath: string): boolean {
    return this.opened.get(openPath)?.wasOnDisk === true && statOf(openPath) === undefined;
  }

  open(path: string, language: Language, text: string): void {
    this.opened.set(path, {
      language,
      wasOnDisk: statOf(path) !== undefined,
      text: new EditedText(text),
    });
  }

  edit(path: string, changes: readonly TextChange[]): void {
    const open = this.opened.get(path);
    for (const change of changes) open?.text.apply(change);
  }

  close(path: string): void {
    if (this.opened.delete(path)) this.version++;
  }

  private scanOpen(path: string, open: OpenFile): Promise<GeneratedFile> {
    if (open.scanning && !hasFallenBehind(path, open)) return open.scanning;
    if (open.text.editedLineCount > 0) open.text = new EditedText(open.text.text());
    open.stamp = stampOf(statOf(path));
    const { text, language } = open;
    const content = encodeForScanning(text.baseText);
    open.scanning = this.pool
      .scanNow({ ...this.jobFor(path), language, content }, content.length)
      .then((result) => {
        const file = readable(
          'table' in result ? new GeneratedFile(path, language, result, text) : { path, ...result },
        );
        if (open.text === text) open.scanned = file;
        this.version++;
        return file;
      });
    return open.scanning;
  }
}

/** A change on disk means that the edits are an editor's reload after a rebuild. */
function hasFallenBehind(path: string, { text, stamp }: OpenFile): boolean {
  const isSmall = text.baseText.length <= ALWAYS_RESCANNED_CHARACTERS;
  if (text.editedLineCount === 0) return isSmall && stamp !== stampOf(statOf(path));
  return isSmall || text.editedLineCount > MOST_EDITED_LINES || stamp !== stampOf(statOf(path));
}

function readable(file: GeneratedFile | Unreadable): GeneratedFile {
  if (file instanceof GeneratedFile) return file;
  throw new InputError(`cannot read ${file.path}: ${file.failure}`);
}

function languageOfGenerated(path: string): Language {
  return languageOf(path) ?? 'verilog';
}
