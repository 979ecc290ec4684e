import {
  CodeLens,
  Disposable,
  EventEmitter,
  languages,
  Range,
  Uri,
  window,
  workspace,
  type TextDocument,
} from 'vscode';
import { LIBRARY_SCHEME, MODULE_SCHEME, type Requests } from '../../server/src/lsp/customProtocol';
import type { Server } from './server';

const HEALTH_URI = Uri.from({ scheme: 'hdl-locator-health', path: '/Locator Health.txt' });

type Layout = Omit<Requests['hdlLocator/content'][1], 'text'>;

/** Library sources, single modules and the health report, as documents. */
export class ReadOnlyDocuments implements Disposable {
  private readonly changes = new EventEmitter<Uri>();
  private readonly layouts = new Map<string, Layout>();
  private readonly subscriptions: Disposable;

  constructor(server: Server) {
    const provideTextDocumentContent = async (uri: Uri): Promise<string> => {
      if (uri.scheme === HEALTH_URI.scheme) return server.request('hdlLocator/health', {});
      const { text, ...layout } = await server.request('hdlLocator/content', {
        uri: uri.toString(),
      });
      this.layouts.set(uri.toString(), layout);
      return text;
    };
    const provider = { onDidChange: this.changes.event, provideTextDocumentContent };
    this.subscriptions = Disposable.from(
      ...[LIBRARY_SCHEME, MODULE_SCHEME, HEALTH_URI.scheme].map((scheme) =>
        workspace.registerTextDocumentContentProvider(scheme, provider),
      ),
      languages.registerCodeLensProvider(
        { scheme: MODULE_SCHEME },
        { provideCodeLenses: (document) => this.linksToOtherParts(document) },
      ),
      workspace.onDidCloseTextDocument(
        ({ uri }) => uri.scheme === MODULE_SCHEME && this.layouts.delete(uri.toString()),
      ),
      server.onDidChange(() => {
        for (const { uri } of workspace.textDocuments) {
          if (uri.scheme === MODULE_SCHEME || uri.scheme === HEALTH_URI.scheme)
            this.changes.fire(uri);
        }
      }),
    );
  }

  /** The line of the whole file at which a module's document starts. */
  firstLineOf({ uri }: TextDocument): number | undefined {
    return uri.scheme === MODULE_SCHEME ? this.layouts.get(uri.toString())?.firstLine : undefined;
  }

  async showHealth(): Promise<void> {
    this.changes.fire(HEALTH_URI);
    await window.showTextDocument(HEALTH_URI, { preview: false });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private linksToOtherParts({ uri, lineCount }: TextDocument): CodeLens[] {
    const parts = this.layouts.get(uri.toString())?.parts.map((part) => Uri.parse(part)) ?? [];
    const index = parts.findIndex((part) => part.query === uri.query);
    const link = (part: number, line: number): CodeLens[] =>
      part in parts
        ? [
            new CodeLens(new Range(line, 0, line, 0), {
              title: `Open part ${part + 1} of ${parts.length}`,
              command: 'vscode.open',
              arguments: [parts[part]],
            }),
          ]
        : [];
    return [...link(index - 1, 0), ...link(index + 1, 0), ...link(index + 1, lineCount - 1)];
  }
}
