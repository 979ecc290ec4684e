import type { LogPosition } from '../reports/logPositions';
import { uniqueBy } from '../support/collections';
import { isInside, shortPath } from '../support/paths';
import type { Workspace } from '../workspace';
import { sourceLineKey } from './origin';
import type { ReportedFiles } from './reportedFiles';
import { sourceOfLineOrCell } from './signals/flipFlops';
import type { LineSource } from './sourceOf';

const MOST_NAMESAKES = 16;

export interface ReportedSource {
  readonly generatedPath: string;
  readonly source: LineSource;
}

/**
 * The source of a position in a tool's message. There are several where the message may mean
 * several generated files, and they disagree.
 */
export async function sourcesOfReported(
  workspace: Workspace,
  files: ReportedFiles,
  { path, line }: Pick<LogPosition, 'path' | 'line'>,
): Promise<ReportedSource[]> {
  const found: ReportedSource[] = [];
  for (const { path: generatedPath, isElsewhere } of (await files.find(path)).slice(
    0,
    MOST_NAMESAKES,
  )) {
    const file = await workspace.generated.find(generatedPath);
    if (!file || line > file.lineCount) continue;
    const source = await sourceOfLineOrCell(workspace, file, line - 1);
    const doubt = [isElsewhere && otherBuildDoubt(workspace, generatedPath), source.doubt]
      .filter(Boolean)
      .join(' ');
    if (source.origins.length > 0)
      found.push({ generatedPath, source: doubt ? { ...source, doubt } : source });
  }
  return uniqueBy(found, ({ source }) => sourceLineKey(source.origins[0]));
}

export function otherBuildDoubt({ roots }: Workspace, path: string): string {
  const root = roots.find((folder) => isInside(folder, path));
  return `Read from ${root ? shortPath(root, path) : path}, which may be of another build than the file named.`;
}
