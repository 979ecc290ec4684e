import {
  type CancellationToken,
  EventEmitter,
  workspace,
  type Disposable,
  type ExtensionContext,
} from 'vscode';
import {
  LanguageClient,
  type Middleware,
  RevealOutputChannelOn,
  TransportKind,
} from 'vscode-languageclient/node';
import type {
  Choice,
  ClientNotifications,
  FileStatus,
  InitializationOptions,
  Notice,
  Requests,
  ServerNotifications,
} from '../../server/src/lsp/customProtocol';
import { SYNCED_DOCUMENTS } from '../../server/src/lsp/documentKinds';
import { scalaLanguage } from './colours';

/** Every other command link in a hover is inert. */
export const HOVER_COMMANDS = [
  'workbench.action.openSettings',
  'hdlLocator.locateFile',
  'hdlLocator.forgetChoice',
  'hdlLocator.openLocation',
  'hdlLocator.jumpToSource',
];

/** The language server, which starts when something first needs it. */
export class Server implements Disposable {
  private readonly changes = new EventEmitter<void>();
  private readonly statuses = new EventEmitter<FileStatus>();
  private readonly notices = new EventEmitter<Notice>();
  private readonly starts = new EventEmitter<void>();
  /** Earlier answers may be out of date. */
  readonly onDidChange = this.changes.event;
  readonly onStatus = this.statuses.event;
  readonly onNotice = this.notices.event;
  readonly onDidStart = this.starts.event;
  private client?: Promise<LanguageClient>;

  constructor(
    private readonly context: ExtensionContext,
    private readonly choices: () => readonly Choice[],
    private readonly middleware: Middleware,
  ) {
    context.subscriptions.push(
      workspace.onDidGrantWorkspaceTrust(() => this.notify('hdlLocator/trusted', {})),
    );
  }

  get isStarted(): boolean {
    return this.client !== undefined;
  }

  start(): Promise<LanguageClient> {
    return (this.client ??= this.launch());
  }

  async request<M extends keyof Requests>(
    method: M,
    params: Requests[M][0],
    token?: CancellationToken,
  ): Promise<Requests[M][1]> {
    const client = await this.start();
    return token ? client.sendRequest(method, params, token) : client.sendRequest(method, params);
  }

  /** For what the user did not ask for: it neither starts the server nor reports a failure. */
  async ask<M extends keyof Requests>(
    method: M,
    params: Requests[M][0],
    token?: CancellationToken,
  ): Promise<Requests[M][1] | undefined> {
    return this.isStarted ? this.request(method, params, token).catch(() => undefined) : undefined;
  }

  async notify<M extends keyof ClientNotifications>(
    method: M,
    params: ClientNotifications[M],
  ): Promise<void> {
    await (await this.client)?.sendNotification(method, params);
  }

  async dispose(): Promise<void> {
    await (await this.client)?.stop();
  }

  private async launch(): Promise<LanguageClient> {
    const language = await scalaLanguage();
    const client = new LanguageClient(
      'hdlLocator',
      'HDL Source Locator',
      { module: this.context.asAbsolutePath('dist/server.js'), transport: TransportKind.ipc },
      {
        documentSelector: SYNCED_DOCUMENTS,
        middleware: this.middleware,
        markdown: { isTrusted: { enabledCommands: HOVER_COMMANDS } },
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        initializationOptions: (): InitializationOptions => ({
          trusted: workspace.isTrusted,
          extension: { scalaLanguage: language, choices: this.choices() },
        }),
      },
    );
    const on = <M extends keyof ServerNotifications>(
      method: M,
      handle: (params: ServerNotifications[M]) => void,
    ): void => void client.onNotification(method, handle);
    on('hdlLocator/changed', () => this.changes.fire());
    on('hdlLocator/status', (status) => this.statuses.fire(status));
    on('hdlLocator/notice', (notice) => this.notices.fire(notice));
    await client.start();
    this.starts.fire();
    return client;
  }
}
