import type { Stats } from 'node:fs';

/** A problem with the user's input, whose message is complete as it stands. */
export class InputError extends Error {}

const SYSTEM_ERRORS: Record<string, string> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ELOOP: 'its symbolic links form a loop',
  ENOSPC: 'the disk is full',
};

export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return SYSTEM_ERRORS[(error as NodeJS.ErrnoException).code ?? ''] ?? error.message;
}

/** Reading a device or a pipe may never end, so this comes before every open. */
export function requireRegularFile(stats: Stats): void {
  if (stats.isDirectory()) throw new InputError('it is a folder');
  if (!stats.isFile()) throw new InputError('it is a device, pipe or socket');
}

/** For work that is begun ahead of need: whoever does need it meets the same error. */
export function ignore(): void {}
