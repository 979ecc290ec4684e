import { getOrCreate } from '../support/collections';
import type { Workspace } from '../workspace';

const KEPT_SOURCES = 16;

type BySource<T> = (workspace: Workspace, sourcePath: string) => Promise<T>;

/** Keeps a query's answers for a few sources, until anything in the workspace changes. */
export function keptBySource<T>(query: BySource<T>): BySource<T> {
  const kept = new WeakMap<Workspace, { version: string; bySource: Map<string, Promise<T>> }>();
  return (workspace, sourcePath) => {
    const { epoch, generated, linker, index } = workspace;
    const edits = index.editedFiles().map((file) => file.edits?.editedLineCount);
    const version = [epoch, generated.version, linker.definitions.changes, ...edits].join(' ');
    let known = kept.get(workspace);
    if (known?.version !== version || known.bySource.size > KEPT_SOURCES) {
      kept.set(workspace, (known = { version, bySource: new Map() }));
    }
    return getOrCreate(known.bySource, sourcePath, () => query(workspace, sourcePath));
  };
}
