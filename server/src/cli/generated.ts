import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { withoutComment } from '../hdl/lines';
import { describeLines, generatedFrom, originsOn, wantedTargets } from '../queries/generatedFrom';
import { whyNotInVerilog } from '../queries/fates';
import { InputError, reasonOf, requireRegularFile } from '../support/errors';
import { awaitIndex, ExitStatus, parsePlace, withWorkspace } from './context';
import { Printer, warn } from './output';
import { Records } from './records';

export function addGeneratedCommand(program: Command): void {
  program
    .command('generated')
    .description('print the generated lines that came from a source line')
    .argument('<SRC:LINE>', 'a line of a source file, or a range as SRC:FIRST-LAST')
    .option('--json', 'print JSON Lines')
    .action(
      withWorkspace(async (workspace, place: string, { json }) => {
        const { path, first, last } = parsePlace(place);
        try {
          requireRegularFile(statSync(path));
        } catch (error) {
          throw new InputError(`cannot read ${path}: ${reasonOf(error)}`);
        }
        await awaitIndex(workspace);
        const files = await generatedFrom(workspace, path, { first, last });
        const lines = files.flatMap((found) =>
          describeLines(found).map((line) => ({ ...line, file: found.file })),
        );
        const isWanted = wantedTargets(path, first, last);
        const records = new Records(workspace, json);
        const printer = new Printer();
        for (const { file, line, text, module, isDoubtful } of lines) {
          const origins = await originsOn(workspace, file, line, isWanted);
          if (origins.length === 0) continue;
          const [{ locator, resolution }] = origins;
          const doubt = resolution.freshness === 'stale' ? 'stale' : resolution.status;
          await printer.print(
            json
              ? origins.flatMap((origin) => records.of(origin, { module }))
              : [
                  records.line(
                    records.place(file.path, line, locator.start),
                    withoutComment(text),
                    [isDoubtful ? doubt : undefined],
                  ),
                ],
          );
        }
        await printer.flush();

        if (lines.length === 0) warn(`no generated line names ${place}`);
        const note = await whyNotInVerilog(workspace, path, { first, last }, files);
        if (note) warn(note);
        return lines.length > 0 ? ExitStatus.Answered : ExitStatus.NothingFound;
      }),
    );
}
