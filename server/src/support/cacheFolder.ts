import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { ancestorsOf, statOf } from './paths';

export function defaultCacheFolder(env = process.env, platform = process.platform): string {
  if (env.HDL_LOCATOR_CACHE) return resolve(env.HDL_LOCATOR_CACHE);
  const systemCache =
    platform === 'win32'
      ? (env.LOCALAPPDATA ?? join(homedir(), 'AppData', 'Local'))
      : join(homedir(), platform === 'darwin' ? 'Library/Caches' : '.cache');
  return join(env.XDG_CACHE_HOME || systemCache, 'hdl-source-locator');
}

export function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 24);
}

/** Another process never sees half of the file. Only its owner can enter the folders. */
export function writeCacheFile(path: string, content: string, mode: number): void {
  const draft = draftOf(path);
  try {
    writeFileSync(draft, content, { mode });
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** As `writeCacheFile`, for megabytes that no request should wait for. */
export async function writeCacheParts(path: string, parts: Uint8Array[]): Promise<void> {
  const draft = draftOf(path);
  try {
    const file = await open(draft, 'wx', 0o600);
    await file.writev(parts).finally(() => file.close());
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}

function draftOf(path: string): string {
  makeFolder(dirname(path));
  return join(dirname(path), `.${randomUUID()}`);
}

/** Node's `recursive` tries for ever where a folder exists and yet takes no other, as under /proc. */
function makeFolder(folder: string): void {
  for (const absent of ancestorsOf(folder)
    .filter((at) => !statOf(at))
    .reverse()) {
    try {
      mkdirSync(absent, { mode: 0o700 });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** Deletes the oldest files under `folder` until the rest fit in `mostBytes`. */
export function trimFolder(folder: string, mostBytes: number): void {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => ({ path: join(folder, name), stats: statOf(join(folder, name)) }))
    .flatMap(({ path, stats }) => (stats?.isFile() ? [{ path, stats }] : []))
    .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
  let bytes = 0;
  for (const { path, stats } of files) {
    bytes += stats.size;
    if (bytes <= mostBytes) continue;
    rmSync(path, { force: true });
    if (namesIn(dirname(path)).length === 0)
      rmSync(dirname(path), { recursive: true, force: true });
  }
}
