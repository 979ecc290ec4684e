import type { Language } from '../locators/fileKinds';
import { reasonOf } from '../support/errors';
import { stampOf, statOf } from '../support/paths';
import { memorySource, openByteSource, releaseDescriptor, statGenerated } from './byteSource';
import type { PackedTable } from './locatorTable';
import { buildTable } from './tableBuilder';

export interface ScanJob {
  readonly path: string;
  readonly language: Language;
  /** An editor's text, to scan in place of the file. */
  readonly content?: Uint8Array;
  readonly listsNames?: boolean;
}

export interface Scanned {
  readonly table: PackedTable;
  readonly stamp: string;
  readonly size: number;
  readonly mtimeMs: number;
  /** Any change to the file since the scan began has given it another stamp. */
  readonly isSettled?: boolean;
}

export type ScanResult = Scanned | { readonly stamp: string; readonly failure: string };

const MOST_TRIES = 3;
/** The steps of a file system's clock: FAT's, and at most that of one which keeps fractions. */
const COARSE_TICK_MS = 2000;
const FINE_TICK_MS = 30;

export function runScanJob(job: ScanJob): ScanResult {
  const { path, language, content, listsNames } = job;
  try {
    if (content === undefined) return scanFile(job);
    const stats = statOf(path);
    const table = buildTable(memorySource(content), language, listsNames);
    return { table, stamp: stampOf(stats), size: content.length, mtimeMs: stats?.mtimeMs ?? 0 };
  } catch (error) {
    return { stamp: stampOf(statOf(path)), failure: reasonOf(error) };
  } finally {
    releaseDescriptor();
  }
}

/** A file that changes under the scan is read again. If it never rests, its old stamp says so. */
function scanFile({ path, language, listsNames }: ScanJob): Scanned {
  for (let tries = 1; ; tries++) {
    const stats = statGenerated(path);
    const stamp = stampOf(stats);
    const isSettled = [stats.mtimeMs, stats.ctimeMs].every(isTickAway);
    const table = buildTable(openByteSource(path, stats.size), language, listsNames);
    const mayHaveChanged =
      Date.now() - stats.mtimeMs < COARSE_TICK_MS || stats.size !== table.byteLength;
    if (tries < MOST_TRIES && mayHaveChanged && stampOf(statOf(path)) !== stamp) {
      releaseDescriptor();
      continue;
    }
    return { table, stamp, size: stats.size, mtimeMs: stats.mtimeMs, isSettled };
  }
}

/** Two writes within one tick of the clock leave the same time. */
function isTickAway(timeMs: number): boolean {
  return Math.abs(Date.now() - timeMs) > (timeMs % 10 === 0 ? COARSE_TICK_MS : FINE_TICK_MS);
}
