import {
  ErrorCodes,
  Message,
  ResponseError,
  type Connection,
  type MessageStrategy,
} from 'vscode-languageserver';

const REFUSED = '$/hdlLocator/refused';

/** Lets requests through only between `initialize` and `shutdown`, as the protocol says. */
export class Lifecycle implements MessageStrategy {
  private stage: 'new' | 'running' | 'ended' = 'new';

  /** The library sends every response, so a refusal is a request that always fails. */
  attachTo(connection: Connection): void {
    connection.onRequest(
      REFUSED,
      ({ code, message }: ResponseError) => new ResponseError(code, message),
    );
  }

  handleMessage(
    message: Message,
    next: (message: Message) => void | Promise<void>,
  ): void | Promise<void> {
    if (Message.isNotification(message) && this.stage !== 'running' && message.method !== 'exit')
      return;
    if (!Message.isRequest(message)) return next(message);
    const refusal = this.refusalOf(message.method);
    if (refusal) return next({ ...message, method: REFUSED, params: refusal } as Message);
    this.stage = message.method === 'shutdown' ? 'ended' : 'running';
    return next(message);
  }

  private refusalOf(method: string): { code: number; message: string } | undefined {
    if (this.stage === 'ended')
      return { code: ErrorCodes.InvalidRequest, message: 'The server has been shut down.' };
    if ((method === 'initialize') === (this.stage === 'new')) return undefined;
    return this.stage === 'new'
      ? { code: ErrorCodes.ServerNotInitialized, message: 'The server has not been initialized.' }
      : { code: ErrorCodes.InvalidRequest, message: 'The server is initialized already.' };
  }
}
