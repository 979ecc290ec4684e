import { Command, CommanderError } from 'commander';
import { version } from '../../../package.json';
import { InputError } from '../support/errors';
import { addAnnotateCommand, withRunAsSeparator } from './annotate';
import { addCheckCommand } from './check';
import { addWorkspaceOptions, ExitStatus } from './context';
import { addCoverageCommand } from './coverage';
import { addGeneratedCommand } from './generated';
import { addListCommand } from './list';
import { addLspCommand } from './lsp';
import { warn, watchOutput } from './output';
import { addSignalCommand } from './signal';
import { addSourceCommand } from './source';
import { addTimingCommand } from './timing';
import { addValueCommands } from './values';

const argv = withRunAsSeparator(process.argv);
const program = new Command('hdl-locator')
  .description('From generated Verilog and FIRRTL to the Scala that made it, and back.')
  .version(version)
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError('(add --help for usage)')
  .addHelpText(
    'after',
    '\nExit status: 0 answered; 1 nothing found; 2 wrong call or unreadable file.',
  )
  .exitOverride();

addWorkspaceOptions(program);
addSourceCommand(program);
addListCommand(program);
addGeneratedCommand(program);
addCheckCommand(program);
addSignalCommand(program);
addValueCommands(program);
addTimingCommand(program);
addAnnotateCommand(program, argv);
addCoverageCommand(program);
addLspCommand(program);
watchOutput();

program.parseAsync(argv).catch((error: unknown) => {
  const isUsage = error instanceof CommanderError;
  process.exitCode = isUsage && error.exitCode === 0 ? ExitStatus.Answered : ExitStatus.BadCall;
  if (error instanceof InputError) warn(error.message);
  else if (!isUsage) console.error('hdl-locator: internal error:', error);
});
