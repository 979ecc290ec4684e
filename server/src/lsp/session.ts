import { basename, join } from 'node:path';
import {
  LSPErrorCodes,
  ResponseError,
  type ClientCapabilities,
  type Connection,
} from 'vscode-languageserver';
import { URI } from 'vscode-uri';
import type { GeneratedFile } from '../index/generatedFile';
import { languageOf } from '../locators/fileKinds';
import { InputError } from '../support/errors';
import { breathe, Cancelled, type Cancellation } from '../support/pacing';
import type { Workspace } from '../workspace';
import {
  LIBRARY_SCHEME,
  MODULE_SCHEME,
  type InitializationOptions,
  type Requests,
  type ServerNotifications,
} from './customProtocol';
import { libraryIdOf } from './libraryUris';
import { moduleViewOf, parseModuleUri } from './moduleViews';

/** A document that shows a generated file, from `firstLine` on. */
export interface View {
  readonly file: GeneratedFile;
  readonly firstLine: number;
}

const CHANGE_DELAY_MS = 250;

/** What every feature needs: the workspace, the client, and the way between URIs and files. */
export class Session {
  /** Requests wait for this, so that none is answered with settings about to be replaced. */
  configured: Promise<void> = Promise.resolve();
  /** The switches among the settings. */
  switches: Record<string, unknown> = {};
  /** As the client spells them, by path. */
  readonly openUris = new Map<string, string>();
  private readonly changeListeners: (() => void)[] = [];
  private readonly awaited = new Set<Promise<unknown>>();
  private changeTimer?: NodeJS.Timeout;

  constructor(
    readonly connection: Connection,
    readonly workspace: Workspace,
    readonly capabilities: ClientCapabilities,
    readonly extension: InitializationOptions['extension'],
  ) {}

  get takesPlainTextOnly(): boolean {
    return this.capabilities.textDocument?.hover?.contentFormat?.includes('markdown') === false;
  }

  pathOf(uri: string): string {
    const parsed = URI.parse(uri);
    if (parsed.scheme === 'file') return parsed.fsPath;
    if (parsed.scheme === LIBRARY_SCHEME) return libraryIdOf(parsed);
    // Text pasted into a new tab resolves as if it lay in the workspace.
    return join(
      this.workspace.roots[0] ?? process.cwd(),
      `${parsed.scheme} ${basename(parsed.path)}`,
    );
  }

  uriOf(path: string): string {
    return this.openUris.get(path) ?? URI.file(path).toString();
  }

  isGenerated(uri: string): boolean {
    if (uri.startsWith(`${MODULE_SCHEME}:`)) return true;
    const path = this.pathOf(uri);
    return this.workspace.generated.openText(path) !== undefined || languageOf(path) !== undefined;
  }

  async viewOf(uri: string): Promise<View> {
    const address = parseModuleUri(uri);
    const file = await this.workspace.generated.get(address?.path ?? this.pathOf(uri));
    return { file, firstLine: address ? moduleViewOf(file, address).first : 0 };
  }

  /** Before a request at a cursor, which never waits for the index. */
  async ready(): Promise<void> {
    await this.configured;
    await this.workspace.refresh();
  }

  async indexed(): Promise<void> {
    await this.configured;
    await this.workspace.refreshIndex();
  }

  /** Resolving a file that has just appeared keeps a snapshot of its sources as they are now. */
  async study(paths: readonly string[]): Promise<void> {
    const { generated, resolver } = this.workspace;
    await this.ready();
    for (const path of paths) {
      const file =
        generated.openText(path) || generated.known(path) ? await generated.find(path) : undefined;
      // The verdicts on thousands of files that nobody opens are not worth their memory.
      if (file) await (file.edits ? resolver.sourceVerdicts(file) : resolver.decideSources(file));
      await breathe();
      // A snapshot can wait for a user's question.
      await Promise.allSettled(this.awaited);
    }
  }

  /** Ends with the request, or when a file that is open now is closed. */
  whileOpen(path: string, request: Cancellation): Cancellation {
    const { openUris } = this;
    const wasOpen = openUris.has(path);
    return {
      get isCancellationRequested() {
        return request.isCancellationRequested || (wasOpen && !openUris.has(path));
      },
    };
  }

  /** For requests that an editor sends unasked: an unreadable file has no answer, and is no error. */
  async quietly<T>(answer: () => Promise<T>): Promise<T | null> {
    try {
      return await answer();
    } catch (error) {
      if (error instanceof InputError) return null;
      throw error;
    }
  }

  onRequest<M extends keyof Requests>(
    method: M,
    answer: (params: Requests[M][0], cancellation: Cancellation) => Promise<Requests[M][1]>,
  ): void {
    this.connection.onRequest(method, async (params: Requests[M][0], token: Cancellation) => {
      const answered = answer(params, token);
      this.awaited.add(answered);
      try {
        return await answered;
      } catch (error) {
        return asProtocolError(error);
      } finally {
        this.awaited.delete(answered);
      }
    });
  }

  /** Only our extension knows these. */
  notify<M extends keyof ServerNotifications>(method: M, params: ServerNotifications[M]): void {
    if (this.extension) this.inBackground(this.connection.sendNotification(method, params));
  }

  inBackground(work: Promise<unknown>): void {
    work.catch((error: unknown) =>
      this.connection.console.error(String((error as Error)?.stack ?? error)),
    );
  }

  onChange(listener: () => void): void {
    this.changeListeners.push(listener);
  }

  /** Tells the listeners once things have been quiet for a moment. */
  changed(): void {
    clearTimeout(this.changeTimer);
    this.changeTimer = setTimeout(() => {
      this.notify('hdlLocator/changed', {});
      for (const listener of this.changeListeners) listener();
    }, CHANGE_DELAY_MS);
  }
}

/** Throws what a client should be told of an error. */
export function asProtocolError(error: unknown): never {
  if (error instanceof Cancelled)
    throw new ResponseError(LSPErrorCodes.RequestCancelled, 'Cancelled.');
  throw error instanceof InputError
    ? new ResponseError(LSPErrorCodes.RequestFailed, error.message)
    : error;
}
