import {
  CodeActionKind,
  DiagnosticSeverity,
  type CodeAction,
  type Diagnostic,
} from 'vscode-languageserver';
import type { GeneratedFile } from '../index/generatedFile';
import { isHdlPath } from '../locators/fileKinds';
import { healthOf, type PathHealth } from '../queries/health';
import { unlocatedAmong } from '../queries/unlocated';
import { count, printable } from '../support/wording';
import { DIAGNOSTIC_SOURCE } from './customProtocol';
import { describeProblem, summaryOf } from './fileSummary';
import { rangeOn } from './locations';
import { displayPath } from './places';
import type { Session } from './session';

const MOST_DIAGNOSTICS = 100;
const MOST_OFFERED_FILES = 5;

/** Keeps at most one diagnostic for each written path of each open file, and the status with it. */
export function serveDiagnostics(session: Session): void {
  const { connection, workspace } = session;
  const published = new WeakMap<GeneratedFile, string>();
  const publish = async (path: string): Promise<void> => {
    await session.ready();
    const file = await workspace.generated.find(path);
    const state = `${workspace.epoch} ${workspace.linker.definitions.changes} ${file?.edits?.editedLineCount}`;
    if (!file || published.get(file) === state) return;
    published.set(file, state);
    const health = await healthOf(workspace, [file]);
    const { paths, locators, found, ambiguous, missing, moved, stale } = health;
    const uri = session.openUris.get(path);
    if (uri === undefined) return;
    const problems = paths.filter(isWorthSaying);
    await connection.sendDiagnostics({
      uri,
      diagnostics: diagnosticsOf(file, problems, found + ambiguous === 0),
    });
    const [unlocated] = await unlocatedAmong(workspace, [file]);
    if (published.get(file) !== state) return;
    session.notify('hdlLocator/status', {
      uri,
      locators,
      found,
      ambiguous,
      missing,
      moved,
      stale,
      problems: problems.length,
      summary: summaryOf(path, health, problems, unlocated),
      withoutLocators: unlocated && {
        modules: unlocated.modules,
        matched: unlocated.matched,
        fix: unlocated.fix,
      },
    });
  };
  session.onChange(() => {
    for (const path of workspace.generated.openPaths) session.inBackground(publish(path));
  });
  connection.onCodeAction(({ context }) =>
    context.diagnostics.flatMap((diagnostic) => fixesFor(session, diagnostic)),
  );
}

/** A project that is in sync may well lack the library's sources and the `.fir`. */
function isWorthSaying({ state, kind, path }: PathHealth): boolean {
  if (state === 'missing') return kind !== 'library' && kind !== 'not-a-file' && !isHdlPath(path);
  return state === 'stale' || state === 'ambiguous';
}

interface FixData {
  readonly written: string;
  readonly candidates: readonly string[];
}

/** Where no source at all is here, one diagnostic says it for all. */
function diagnosticsOf(
  file: GeneratedFile,
  problems: readonly PathHealth[],
  hasNoSources: boolean,
): Diagnostic[] {
  const others = hasNoSources && problems.length > 3 ? problems.length - 1 : 0;
  return problems.slice(0, others > 0 ? 1 : MOST_DIAGNOSTICS).flatMap((health) => {
    const { path, state, example, targets, guesses } = health;
    const position = example?.position ?? 0;
    const [line] = file.someLinesOf(position, 0, file.lineCount, 4);
    const locator =
      line === undefined
        ? undefined
        : file.parse(line).locators.find((at) => file.positionOf(at) === position);
    if (!locator) return [];
    const more = others > 0 ? ` Nor were this file's ${count(others, 'other source')} found.` : '';
    return {
      range: rangeOn(line, locator),
      severity: state === 'stale' ? DiagnosticSeverity.Warning : DiagnosticSeverity.Information,
      source: DIAGNOSTIC_SOURCE,
      code: state,
      message: printable(`${describeProblem(file.path, health)}${more}`),
      data: {
        written: path,
        candidates: health.ambiguous > 0 ? [...targets] : guesses,
      } satisfies FixData,
    };
  });
}

function fixesFor(session: Session, diagnostic: Diagnostic): CodeAction[] {
  const data = diagnostic.data as FixData | undefined;
  // Only our extension has the command.
  if (!session.extension || diagnostic.source !== DIAGNOSTIC_SOURCE || !data?.written) return [];
  const fix = (title: string, ...args: string[]): CodeAction => ({
    title,
    kind: CodeActionKind.QuickFix,
    diagnostics: [diagnostic],
    command: { title, command: 'hdlLocator.locateFile', arguments: [data.written, ...args] },
  });
  const offered = data.candidates
    .filter((path) => !path.includes('!/'))
    .slice(0, MOST_OFFERED_FILES);
  return [
    fix('Locate file…'),
    ...offered.map((path) => fix(printable(`Use ${displayPath(session, path)}`), path)),
  ];
}
