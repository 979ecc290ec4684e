import {
  Disposable,
  Hover,
  languages,
  MarkdownString,
  Range,
  Uri,
  type Position,
  type TextDocument,
} from 'vscode';
import type { Requests } from '../../../server/src/lsp/customProtocol';
import { pathEndIn } from '../../../server/src/reports/timing/timingReport';
import { rangeOf } from '../documents';
import { showNotice } from '../messages';
import { HOVER_COMMANDS, type Server } from '../server';
import type { OpenReport } from './openReport';

const REPORTS = { scheme: 'file', pattern: '**/*.{rpt,rep,log,txt,timing,sta}' };

/** Hover and ctrl-click on the ends of paths, in any report that is open as text. */
export function linkReports(server: Server, report: OpenReport): Disposable {
  const endAt = async (
    document: TextDocument,
    { line, character }: Position,
  ): Promise<(Requests['hdlLocator/pathEnd'][1] & { range: Range }) | undefined> => {
    const end = pathEndIn(document.lineAt(line).text);
    if (!end || character < end.start || character > end.end) return undefined;
    const path = document.uri.fsPath;
    const question = report.question?.report === path ? report.question : { report: path };
    const answer = await server.ask('hdlLocator/pathEnd', { ...question, name: end.name });
    return answer && { ...answer, range: new Range(line, end.start, line, end.end) };
  };
  return Disposable.from(
    languages.registerHoverProvider(REPORTS, {
      async provideHover(document, position) {
        const end = await endAt(document, position);
        const isTrusted = { enabledCommands: HOVER_COMMANDS };
        return (
          end && new Hover(Object.assign(new MarkdownString(end.hover), { isTrusted }), end.range)
        );
      },
    }),
    languages.registerDefinitionProvider(REPORTS, {
      async provideDefinition(document, position) {
        const end = await endAt(document, position);
        const doubt = end?.places[0]?.doubt;
        if (doubt) showNotice(doubt);
        return end?.places.map(({ location }) => ({
          originSelectionRange: end.range,
          targetUri: Uri.parse(location.uri),
          targetRange: rangeOf(location.range),
        }));
      },
    }),
  );
}
