import { join } from 'node:path';
import { ParserThread } from './links/program/scalaParser';
import type { WorkspaceOptions } from './workspace';

/** A hash of the server's sources, which the bundler fills in. */
declare const BUILD_HASH: string;

/** What only a bundle has: its threads' scripts beside it, and its hash. */
export function bundleOptions(
  threads: number,
  warn: (message: string) => void,
): Pick<WorkspaceOptions, 'pool' | 'parser' | 'build' | 'warn'> {
  return {
    pool: { workerScript: join(__dirname, 'worker.js'), threads },
    parser: new ParserThread(join(__dirname, 'parser.js'), warn),
    build: BUILD_HASH,
    warn,
  };
}
