import type { Command } from 'commander';
import { statSync } from 'node:fs';
import { withoutComment } from '../hdl/lines';
import { whyNotInVerilog } from '../queries/fates';
import { describeLines, generatedFrom, originsOn, wantedTargets } from '../queries/generatedFrom';
import { obstaclesFor } from '../queries/linkedLines';
import { MOST_PATHS, signalPathsOf } from '../queries/signals/signalPaths';
import { spellPath, type SignalPath } from '../reports/signalPath';
import { InputError, reasonOf, requireRegularFile } from '../support/errors';
import { printable } from '../support/wording';
import { awaitIndex, ExitStatus, parsePlace, withWorkspace, type CommonOptions } from './context';
import { Printer, printLines, toJson, warn } from './output';
import { Records } from './records';

interface GeneratedOptions extends CommonOptions {
  readonly signals?: boolean;
  readonly top?: string;
}

export function addGeneratedCommand(program: Command): void {
  program
    .command('generated')
    .description('print the generated lines that came from a source line')
    .argument('<SRC:LINE>', 'a line of a source file, or a range as SRC:FIRST-LAST')
    .option('--json', 'print JSON Lines')
    .option('--signals', 'print the hierarchical names of its signals, for a waveform viewer')
    .option(
      '--top <scope>',
      "with --signals, the top module's path in the waveform, such as TOP.Top",
    )
    .action(
      withWorkspace(async (workspace, place: string, options: GeneratedOptions) => {
        const { json } = options;
        const { path, first, last } = parsePlace(place);
        try {
          requireRegularFile(statSync(path));
        } catch (error) {
          throw new InputError(`cannot read ${path}: ${reasonOf(error)}`);
        }
        await awaitIndex(workspace);
        if (options.signals)
          return printSignals(
            await signalPathsOf(workspace, path, { first, last }),
            place,
            options,
          );
        const files = await generatedFrom(workspace, path, { first, last });
        const lines = files.flatMap((found) =>
          describeLines(found).map((line) => ({ ...line, found })),
        );
        const isWanted = wantedTargets(path, first, last);
        const records = new Records(workspace, json);
        const printer = new Printer();
        for (const { found, line, text, module, isDoubtful } of lines) {
          const origins = await originsOn(workspace, found, line, isWanted);
          if (origins.length === 0) continue;
          const [{ locator, resolution }] = origins;
          const unsure = resolution.status === 'found' ? 'a guess' : resolution.status;
          const doubt = resolution.freshness === 'stale' ? 'stale' : unsure;
          await printer.print(
            json
              ? origins.flatMap((origin) => records.of(origin, { module }))
              : [
                  records.line(
                    records.place(found.file.path, line, locator.start),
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
        for (const obstacle of await obstaclesFor(workspace, path, { first, last })) warn(obstacle);
        return lines.length > 0 ? ExitStatus.Answered : ExitStatus.NothingFound;
      }),
    );
}

async function printSignals(
  paths: readonly SignalPath[],
  place: string,
  { json, top }: GeneratedOptions,
): Promise<number> {
  await printLines(
    paths.map((signal) => {
      const path = spellPath(signal, top);
      return json ? toJson({ path, ...signal }) : printable(path);
    }),
  );
  if (paths.length === MOST_PATHS) warn(`only the first ${MOST_PATHS} signals are shown`);
  if (paths.length === 0) warn(`no signal of the Verilog comes from ${place}`);
  return paths.length > 0 ? ExitStatus.Answered : ExitStatus.NothingFound;
}
