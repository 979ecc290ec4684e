import { unwatchFile, watchFile } from 'node:fs';
import { dirname } from 'node:path';
import { commands, EventEmitter, Uri, window, workspace, type Disposable } from 'vscode';
import type { ReportQuestion, TimingEntry } from '../../../server/src/lsp/customProtocol';
import { showAnswer } from '../messages';
import type { Server } from '../server';

/** Build folders are often left out of the editor's own watching. */
const POLL_MS = 500;

/** The timing report that the user has opened, kept in step with the disk and the Scala. */
export class OpenReport implements Disposable {
  question?: ReportQuestion;
  rows: readonly TimingEntry[] = [];
  message?: string;
  private readonly changes = new EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  private readonly following: Disposable;
  private readonly onRewritten = (): void => void this.reload();
  private reloads = 0;

  constructor(private readonly server: Server) {
    this.following = server.onDidChange(this.onRewritten);
  }

  /** A menu passes the file. */
  async open(given?: unknown): Promise<void> {
    const report =
      given instanceof Uri ? given.fsPath : await askForFile('Open Timing Report', activeFile());
    if (report !== undefined) await this.show({ report });
  }

  async chooseNetlist(given?: unknown): Promise<void> {
    const report = this.question?.report;
    if (report === undefined) return showAnswer('Open a timing report first.');
    const near = Uri.file(dirname(report));
    const netlist =
      given instanceof Uri
        ? given.fsPath
        : await askForFile('Choose the Netlist That Was Timed', near);
    if (netlist !== undefined) await this.show({ report, netlist });
  }

  async close(): Promise<void> {
    await this.switchTo(undefined);
    this.changes.fire();
  }

  dispose(): void {
    this.following.dispose();
    void this.switchTo(undefined);
  }

  private async show(question: ReportQuestion): Promise<void> {
    await this.switchTo(question);
    this.message = 'Reading the report…';
    this.changes.fire();
    await commands.executeCommand('hdlLocator.timing.focus');
    await window.withProgress({ location: { viewId: 'hdlLocator.timing' } }, () => this.reload());
  }

  private switchTo(question: ReportQuestion | undefined): Thenable<unknown> {
    for (const path of Object.values(this.question ?? {})) unwatchFile(path, this.onRewritten);
    for (const path of Object.values(question ?? {}))
      watchFile(path, { interval: POLL_MS }, this.onRewritten);
    [this.question, this.rows] = [question, []];
    this.reloads++;
    return commands.executeCommand('setContext', 'hdlLocator.hasTiming', question !== undefined);
  }

  private async reload(): Promise<void> {
    if (!this.question) return;
    const reload = ++this.reloads;
    const { rows, message } = await this.server
      .request('hdlLocator/timing', this.question)
      .catch((error: Error) => ({ rows: [], message: error.message }));
    const isSame = message === this.message && JSON.stringify(rows) === JSON.stringify(this.rows);
    if (reload !== this.reloads || isSame) return;
    [this.rows, this.message] = [rows, message];
    this.changes.fire();
  }
}

function activeFile(): Uri | undefined {
  const uri = window.activeTextEditor?.document.uri;
  return uri?.scheme === 'file' && /\.(?:rpt|log)$/i.test(uri.path)
    ? uri
    : workspace.workspaceFolders?.[0].uri;
}

async function askForFile(title: string, defaultUri?: Uri): Promise<string | undefined> {
  return (await window.showOpenDialog({ title, defaultUri }))?.[0]?.fsPath;
}
