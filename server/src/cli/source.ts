import type { Command } from 'commander';
import { sourceOfLineOrCell } from '../queries/signals/flipFlops';
import { InputError } from '../support/errors';
import { count } from '../support/wording';
import { ExitStatus, parsePlace, withWorkspace } from './context';
import { printLines, warn } from './output';
import { Records } from './records';

export function addSourceCommand(program: Command): void {
  program
    .command('source')
    .description('print the source of a generated line, best first')
    .argument('<GEN:LINE>', 'a line of a Verilog or FIRRTL file')
    .option('--json', 'print JSON Lines')
    .action(
      withWorkspace(async (workspace, place: string, { json }) => {
        const { path, first: line } = parsePlace(place);
        const file = await workspace.generated.get(path);
        const lineCount = file.lineCount - Number(file.line(file.lineCount - 1) === '');
        if (line >= file.lineCount) {
          throw new InputError(
            `line ${line + 1} is past the end of ${path}, which has ${count(lineCount, 'line')}`,
          );
        }
        const source = await sourceOfLineOrCell(workspace, file, line);
        const records = new Records(workspace, json);
        await printLines(source.origins.flatMap((origin) => records.ofLine(source, origin)));
        if (source.origins.length === 0) warn(source.absence ?? `no locator on or around ${place}`);
        if (source.obstacle) warn(source.obstacle);
        const isAnswered = source.origins.some(({ resolution }) => resolution.status !== 'missing');
        return isAnswered ? ExitStatus.Answered : ExitStatus.NothingFound;
      }),
    );
}
