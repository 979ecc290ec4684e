import type { Command } from 'commander';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { constants } from 'node:os';
import { dirname, resolve } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { readGateNetlist } from '../queries/timing/netlists';
import { InputError, reasonOf } from '../support/errors';
import { annotateStream } from './annotatedStream';
import { ExitStatus, withWorkspace, type CommonOptions } from './context';
import { LogAnnotator } from './logAnnotator';
import { isClosedPipe, onClosedPipe, warn } from './output';
import { SignalRelay } from './signalRelay';
import { startCommand, type Child } from './startCommand';
import { NETLIST_OPTION } from './timing';

type Ending = [status: number | null, signal: NodeJS.Signals];

/** What a shell reports in the same cases. */
const NOT_EXECUTABLE = 126;
const NOT_FOUND = 127;
const SIGNALLED = 128;

/** PowerShell drops a bare `--` on its way to a script, and npm's launcher is one. */
export function withRunAsSeparator(argv: readonly string[]): string[] {
  const at = argv.findIndex((word) => word === '--' || word === '--run');
  const isAnnotating = at >= 0 && argv.slice(0, at).includes('annotate');
  return isAnnotating ? argv.with(at, '--') : [...argv];
}

export function addAnnotateCommand(program: Command, argv: readonly string[]): void {
  program
    .command('annotate')
    .description(
      "copy a tool's output, adding the source after each line that names a generated position or a timing path's end",
    )
    .usage('[options] [LOG] | [options] -- COMMAND... | [options] --run COMMAND...')
    .argument(
      '[LOG...]',
      'a log file (default: standard input), or after -- or --run, a command to run',
    )
    .option(...NETLIST_OPTION)
    .action(
      withWorkspace(
        async (workspace, words: string[], options: CommonOptions & { netlist?: string }) => {
          const commandLength = argv.includes('--')
            ? argv.length - argv.indexOf('--') - 1
            : undefined;
          if (commandLength === 0) throw new InputError('a command must follow -- or --run');
          const netlist =
            options.netlist === undefined ? undefined : await readGateNetlist(options.netlist);
          const annotatorFor = (...logFolders: string[]): LogAnnotator =>
            new LogAnnotator(workspace, [process.cwd(), ...logFolders], netlist);
          if (commandLength === words.length) return annotateCommand(annotatorFor(), words);
          if (words.length > 1) throw new InputError('give one log, or a command after --');
          const [log = '-'] = words;
          return log === '-'
            ? annotateLog(annotatorFor())
            : annotateLog(annotatorFor(dirname(resolve(log))), log);
        },
      ),
    );
}

async function annotateLog(annotator: LogAnnotator, path?: string): Promise<number> {
  const input = path === undefined ? process.stdin : createReadStream(path);
  try {
    await annotateStream(input, process.stdout, annotator);
  } catch (error) {
    if (error !== input.errored) throw error;
    throw new InputError(`cannot read ${path ?? 'standard input'}: ${reasonOf(error)}`);
  }
  return ExitStatus.Answered;
}

async function annotateCommand(
  annotator: LogAnnotator,
  [command, ...args]: string[],
): Promise<number> {
  const relay = await SignalRelay.start();
  try {
    const child = startCommand(command, args);
    relay.target = child;
    const copied = copyOutput(child, annotator);
    const [[status, signal]] = await Promise.all([once(child, 'exit') as Promise<Ending>, copied]);
    return status ?? SIGNALLED + constants.signals[signal];
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (!syscall?.startsWith('spawn')) throw error;
    warn(`cannot run ${command}: ${code === 'ENOENT' ? 'command not found' : reasonOf(error)}`);
    return code === 'ENOENT' ? NOT_FOUND : NOT_EXECUTABLE;
  } finally {
    relay.stop();
  }
}

async function copyOutput(child: Child, annotator: LogAnnotator): Promise<void> {
  // The command's pipes are sockets, on which it would see an error and not the usual signal.
  let isPipeClosed = false;
  onClosedPipe(() => {
    isPipeClosed = true;
    child.kill(process.platform === 'win32' ? 'SIGTERM' : 'SIGPIPE');
    child.stdout.destroy();
    child.stderr.destroy();
  });
  const copy = (input: Readable, output: Writable): Promise<void> =>
    annotateStream(input, output, annotator).catch((error: unknown) => {
      if (!isPipeClosed && !isClosedPipe(error)) throw error;
    });
  await Promise.all([copy(child.stdout, process.stdout), copy(child.stderr, process.stderr)]);
}
