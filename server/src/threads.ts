import { join } from 'node:path';
import { ParserThread } from './links/scalaParser';
import type { WorkspaceOptions } from './workspace';

/** The workspace's threads, whose scripts are bundled beside the running one. */
export function threadOptions(
  threads: number,
  warn: (message: string) => void,
): Pick<WorkspaceOptions, 'pool' | 'parser' | 'warn'> {
  return {
    pool: { workerScript: join(__dirname, 'worker.js'), threads },
    parser: new ParserThread(join(__dirname, 'parser.js'), warn),
    warn,
  };
}
