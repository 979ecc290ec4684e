// Tables as bytes: a SHA-256 of the rest, the header's length, the header in JSON, and then each
// table's numbers and names. Every part starts at a multiple of four, so that it is used in place.

import { createHash } from 'node:crypto';
import { getOrCreate } from '../support/collections';
import { breathe } from '../support/pacing';
import type { PackedTable } from './locatorTable';
import type { Scanned } from './scanJob';

interface Header {
  /** The files of a folder name the same few sources. */
  readonly paths: readonly string[];
  readonly entries: readonly Entry[];
}

interface Entry extends Omit<Scanned, 'table'> {
  readonly path: string;
  readonly facts: Omit<PackedTable, 'paths' | 'numbers' | 'names'>;
  readonly pathIds: readonly number[];
  readonly numberCount: number;
  readonly nameBytes?: number;
}

const DIGEST_BYTES = 32;
const HEADER_START = DIGEST_BYTES + 4;
const PADDING = new Uint8Array(4);
const HASHED_AT_ONCE = 1024 * 1024;

function padded(length: number): number {
  return Math.ceil(length / 4) * 4;
}

export async function encodePack(scans: ReadonlyMap<string, Scanned>): Promise<Uint8Array[]> {
  const ids = new Map<string, number>();
  const entries: Entry[] = [];
  const bodies: Uint8Array[] = [];
  for (const [path, { table, stamp, size, mtimeMs }] of scans) {
    const { paths, numbers, names, ...facts } = table;
    const pathIds = paths.map((written) => getOrCreate(ids, written, () => ids.size));
    const [numberCount, nameBytes] = [numbers.length, names?.length];
    const length = numbers.byteLength + (nameBytes ?? 0);
    entries.push({ path, stamp, size, mtimeMs, facts, pathIds, numberCount, nameBytes });
    bodies.push(new Uint8Array(numbers.buffer, numbers.byteOffset, length));
    if (length % 4 > 0) bodies.push(PADDING.subarray(length % 4));
    await breathe();
  }
  const json = JSON.stringify({ paths: [...ids.keys()], entries } satisfies Header);
  const header = Buffer.alloc(4 + padded(Buffer.byteLength(json)), ' ');
  header.writeUInt32LE(header.length - 4);
  header.write(json, 4);
  const parts = [header, ...bodies];
  return [await digestOf(parts), ...parts];
}

/** Empty if any byte is not as it was written. `bytes` starts at a multiple of four in its buffer. */
export async function decodePack(bytes: Buffer<ArrayBuffer>): Promise<Map<string, Scanned>> {
  const scans = new Map<string, Scanned>();
  const digest = await digestOf([bytes.subarray(DIGEST_BYTES)]);
  if (!digest.equals(bytes.subarray(0, DIGEST_BYTES))) return scans;
  const headerEnd = HEADER_START + bytes.readUInt32LE(DIGEST_BYTES);
  const header = JSON.parse(bytes.toString('utf8', HEADER_START, headerEnd)) as Header;
  let at = bytes.byteOffset + headerEnd;
  for (const {
    path,
    stamp,
    size,
    mtimeMs,
    facts,
    pathIds,
    numberCount,
    nameBytes,
  } of header.entries) {
    const numbers = new Int32Array(bytes.buffer, at, numberCount);
    at += numbers.byteLength;
    const names = nameBytes === undefined ? undefined : new Uint8Array(bytes.buffer, at, nameBytes);
    at += padded(nameBytes ?? 0);
    const table = Object.assign(facts, {
      paths: pathIds.map((id) => header.paths[id]),
      numbers,
      names,
    });
    scans.set(path, { table, stamp, size, mtimeMs, isSettled: true });
  }
  return scans;
}

async function digestOf(parts: readonly Uint8Array[]): Promise<Buffer> {
  const hash = createHash('sha256');
  for (const part of parts) {
    for (let at = 0; at < part.length; at += HASHED_AT_ONCE) {
      hash.update(part.subarray(at, at + HASHED_AT_ONCE));
      await breathe();
    }
  }
  return hash.digest();
}
