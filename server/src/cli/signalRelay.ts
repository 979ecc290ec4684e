import { spawn, type ChildProcess } from 'node:child_process';

const SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'];
const ECHO_UNTIL_SIGNALLED = `trap exit ${SIGNALS.map((name) => name.slice(3)).join(' ')}; while read line; do echo; done`;

/**
 * Passes signals on to a command, once. Ctrl+C goes to the whole process group, so the command has
 * it already, while `kill` comes to us alone. Node cannot tell them apart, so an idle shell in the
 * same group stands witness: if it still answers, the signal was ours alone.
 */
export class SignalRelay {
  target?: ChildProcess;
  private witness?: ChildProcess;
  private relayed = Promise.resolve();
  private isStopped = false;

  static async start(): Promise<SignalRelay> {
    const relay = new SignalRelay();
    if (process.platform === 'win32') {
      // The console tells every process of Ctrl+C, and `kill` would end the command at once.
      process.on('SIGINT', () => {});
      return relay;
    }
    await relay.summonWitness();
    for (const signal of SIGNALS)
      process.on(signal, () => (relay.relayed = relay.relayed.then(() => relay.pass(signal))));
    return relay;
  }

  stop(): void {
    this.isStopped = true;
    this.witness?.stdin?.end();
  }

  private async pass(signal: NodeJS.Signals): Promise<void> {
    if (!this.witness || (await answers(this.witness))) this.target?.kill(signal);
    else await this.summonWitness();
  }

  private async summonWitness(): Promise<void> {
    this.witness = undefined;
    if (this.isStopped) return;
    const shell = spawn('/bin/sh', ['-c', ECHO_UNTIL_SIGNALLED], {
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    shell.on('error', () => {}).stdin.on('error', () => {});
    if (await answers(shell)) this.witness = shell;
    if (this.isStopped) this.stop();
  }
}

function answers({ stdin, stdout }: ChildProcess): Promise<boolean> {
  return new Promise((resolve) => {
    if (!stdin || !stdout || stdout.closed) return resolve(false);
    const onClose = (): void => resolve(false);
    stdout.once('close', onClose).once('data', () => {
      stdout.off('close', onClose);
      resolve(true);
    });
    stdin.write('\n');
  });
}
