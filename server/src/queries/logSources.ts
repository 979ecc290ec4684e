import type { GeneratedFile } from '../index/generatedFile';
import type { Claim } from '../reports/logClaims';
import { contradictionOf, instanceOfScope, lineOfMessage, originsOfMessage } from './claimedChecks';
import type { LogPosition } from '../reports/logPositions';
import { uniqueBy } from '../support/collections';
import { isInside, shortPath } from '../support/paths';
import type { Workspace } from '../workspace';
import { sourceLineKey } from './origin';
import type { ReportedFiles } from './reportedFiles';
import { sourceOfLineOrCell } from './signals/flipFlops';
import { sourceOf, type LineSource } from './sourceOf';

const MOST_NAMESAKES = 16;

export interface ReportedSource {
  readonly generatedPath: string;
  readonly source: LineSource;
}

/**
 * The source of a position in a tool's message. There are several where the message may mean
 * several generated files, and they disagree. One without origins says why the log is not believed.
 */
export async function sourcesOfReported(
  workspace: Workspace,
  files: ReportedFiles,
  { path, line }: Pick<LogPosition, 'path' | 'line'>,
  claim?: Claim,
): Promise<ReportedSource[]> {
  const believed: ReportedSource[] = [];
  const contradicted: ReportedSource[] = [];
  for (const { path: generatedPath, isElsewhere } of (await files.find(path)).slice(
    0,
    MOST_NAMESAKES,
  )) {
    const file = await workspace.generated.find(generatedPath);
    if (!file) continue;
    const contradiction = claim && contradictionOf(file, line - 1, claim);
    if (contradiction) {
      files.distrust(generatedPath);
      contradicted.push({
        generatedPath,
        source: await sourceByMessage(workspace, file, claim, contradiction),
      });
    } else if (line <= file.lineCount) {
      const { scope, doubt: ofScope } = claim?.scope
        ? await instanceOfScope(workspace, file, line - 1, claim.scope)
        : {};
      const source = scope
        ? await sourceOf(workspace, file, line - 1, { scope })
        : await sourceOfLineOrCell(workspace, file, line - 1);
      const isDoubted = isElsewhere || files.isDistrusted(generatedPath);
      const doubt = [
        ofScope ?? (isDoubted && otherBuildDoubt(workspace, generatedPath)),
        source.doubt,
      ]
        .filter(Boolean)
        .join(' ');
      if (source.origins.length > 0)
        believed.push({ generatedPath, source: doubt ? { ...source, doubt } : source });
    }
  }
  const found =
    believed.length > 0 ? believed : contradicted.filter(({ source }) => source.origins.length > 0);
  return found.length > 0
    ? uniqueBy(found, ({ source }) => sourceLineKey(source.origins[0]))
    : contradicted.slice(0, 1);
}

/** Where the line is not to be believed, the message may still be found: in the file, or in its Scala. */
async function sourceByMessage(
  workspace: Workspace,
  file: GeneratedFile,
  { message }: Claim,
  contradiction: string,
): Promise<LineSource> {
  const line = message === undefined ? undefined : lineOfMessage(file, message);
  const inFile = line === undefined ? undefined : await sourceOf(workspace, file, line);
  const origins =
    inFile?.origins ??
    (message === undefined ? [] : await originsOfMessage(workspace, file, message));
  return {
    basis: 'line',
    origins,
    doubt: `Found by its message. ${contradiction}`,
    absence: contradiction,
  };
}

export function otherBuildDoubt({ roots }: Workspace, path: string): string {
  const root = roots.find((folder) => isInside(folder, path));
  return `Read from ${root ? shortPath(root, path) : path}, which may be of another build than the file named.`;
}
