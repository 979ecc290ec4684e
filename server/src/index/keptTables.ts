import { readFile, utimes } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { hashOf, trimFolder, writeCacheParts } from '../support/cacheFolder';
import { getOrCreate, groupBy } from '../support/collections';
import { breathe } from '../support/pacing';
import { stampOf, statOf } from '../support/paths';
import type { Scanned, ScanResult } from './scanJob';
import { decodePack, encodePack } from './tablePack';

const MOST_BYTES = 512 * 1024 * 1024;
/** A file of this size has a pack of its own, which a change to its neighbours does not rewrite. */
const OWN_PACK_BYTES = 4 * 1024 * 1024;

/** More than these, in a folder that has no pack, are scanned without a look for packs of their own. */
const FEW_FILES = 64;

type Pack = Map<string, Scanned>;

/**
 * The tables of earlier runs, in one pack for each folder of generated files. A failure here costs
 * only a scan, so none is reported.
 */
export class KeptTables {
  /** Whether a table must list its file's names, which makes a scan a quarter slower. */
  needsNames = false;
  private writing = Promise.resolve();
  private bytesUntilTrim = 0;

  constructor(
    private readonly folder: string,
    /** Differs between any two builds that might scan or pack differently. */
    private readonly format: string,
    private readonly mostBytes = MOST_BYTES,
  ) {}

  /** Resolves when all that was scanned so far is on disk. */
  get written(): Promise<void> {
    return this.writing;
  }

  /** Gives `take` each file's kept table, or else what `scan` makes of it, which is then kept. */
  async each(
    paths: readonly string[],
    scan: (path: string) => Promise<ScanResult | undefined>,
    take: (path: string, result: ScanResult | undefined) => void,
  ): Promise<void> {
    const scans: Promise<void>[] = [];
    for (const [folder, files] of groupBy(paths, dirname)) {
      const pack = await this.read(folder);
      const isNew = pack === undefined && files.length > FEW_FILES;
      const fresh = new Map<string, ScanResult | undefined>();
      const scanAndTake = async (path: string): Promise<void> => {
        fresh.set(path, await scan(path));
        take(path, fresh.get(path));
      };
      const scanned: Promise<void>[] = [];
      for (const [count, path] of files.entries()) {
        const stats = isNew ? undefined : statOf(path);
        const known = (hasOwnPack(stats) ? await this.read(path) : pack)?.get(path);
        if (this.serves(known, stampOf(stats))) take(path, known);
        else scanned.push(scanAndTake(path));
        if (count % FEW_FILES === 0) await breathe();
      }
      scans.push(Promise.all(scanned).then(() => this.keep(fresh, isNew ? folder : undefined)));
    }
    await Promise.all(scans);
  }

  /** For one file. A small one is scanned sooner than its folder's pack is read. */
  async one(path: string, scan: () => Promise<ScanResult>): Promise<ScanResult> {
    const stats = statOf(path);
    if (!hasOwnPack(stats)) return scan();
    const known = (await this.read(path))?.get(path);
    if (this.serves(known, stampOf(stats))) return known;
    const result = await scan();
    this.keep(new Map([[path, result]]));
    return result;
  }

  private serves(kept: Scanned | undefined, stamp: string): kept is Scanned {
    return kept?.stamp === stamp && (!this.needsNames || kept.table.names !== undefined);
  }

  private packOf(owner: string): string {
    return join(this.folder, hashOf(`${this.format} ${owner}`));
  }

  private async read(owner: string): Promise<Pack | undefined> {
    const pack = this.packOf(owner);
    const stats = statOf(pack);
    if (!stats?.isFile() || stats.size > this.mostBytes) return undefined;
    // The packs that were used last are the last to be trimmed.
    utimes(pack, new Date(), new Date()).catch(() => {});
    return readFile(pack)
      .then(decodePack)
      .catch(() => undefined);
  }

  /** `newFolder` gets a pack even if all its files have their own, which says that they do. */
  private keep(results: ReadonlyMap<string, ScanResult | undefined>, newFolder?: string): void {
    const packs = new Map<string, Pack>(newFolder === undefined ? [] : [[newFolder, new Map()]]);
    for (const [path, result] of results) {
      if (!result || !('table' in result) || !result.isSettled) continue;
      const owner = hasOwnPack(result) ? path : dirname(path);
      getOrCreate(packs, owner, (): Pack => new Map()).set(path, result);
    }
    for (const [owner, scans] of packs)
      this.writing = this.writing.then(() => this.write(owner, scans)).catch(() => {});
  }

  /** Of two processes that write one pack, the later wins, and the other's tables are scanned again. */
  private async write(owner: string, scans: Pack): Promise<void> {
    for (const [path, earlier] of scans.has(owner) ? [] : ((await this.read(owner)) ?? [])) {
      if (!scans.has(path) && earlier.stamp === stampOf(statOf(path))) scans.set(path, earlier);
      await breathe();
    }
    const parts = await encodePack(scans);
    const bytes = parts.reduce((sum, { length }) => sum + length, 0);
    const slack = this.mostBytes / 8;
    if (bytes > this.mostBytes - slack) return;
    await writeCacheParts(this.packOf(owner), parts);
    this.bytesUntilTrim -= bytes;
    if (this.bytesUntilTrim > 0) return;
    this.bytesUntilTrim = slack;
    trimFolder(this.folder, this.mostBytes - slack);
  }
}

function hasOwnPack(file: { readonly size: number } | undefined): boolean {
  return file !== undefined && file.size >= OWN_PACK_BYTES;
}
