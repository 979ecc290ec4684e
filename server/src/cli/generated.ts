import type { Command } from 'commander';
import { statSync } from 'node:fs';
import { whyNotInVerilog } from '../queries/fates';
import { generatedFrom, originsOn, wantedTargets } from '../queries/generatedFrom';
import {
  statementsAmong,
  type GeneratedStatement,
  type Relation,
} from '../queries/generatedStatements';
import { nothingGenerated } from '../queries/nothingGenerated';
import type { Origin } from '../queries/origin';
import type { Target } from '../sources/placing/placement';
import type { Workspace } from '../workspace';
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

const RELATION_REMARKS: Record<Relation, string | undefined> = {
  made: undefined,
  related: 'related',
  library: 'library',
  temporary: 'temporary',
  random: 'random start value',
};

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
        const statements = statementsAmong(files);
        await printStatements(workspace, statements, wantedTargets(path, first, last), json);
        if (statements.length === 0)
          warn(
            nothingGenerated(workspace) ??
              `no generated line comes from ${place}; try the statement that uses it, or a range of lines`,
          );
        const note = await whyNotInVerilog(workspace, path, { first, last }, files);
        if (note) warn(note);
        for (const obstacle of await obstaclesFor(workspace, path, { first, last })) warn(obstacle);
        return statements.length > 0 ? ExitStatus.Answered : ExitStatus.NothingFound;
      }),
    );
}

/** Text has a line for each statement, and JSON a record for each of its locators and links. */
async function printStatements(
  workspace: Workspace,
  statements: readonly GeneratedStatement[],
  isWanted: (target: Target) => boolean,
  json?: boolean,
): Promise<void> {
  const records = new Records(workspace, json);
  const printer = new Printer();
  for (const { found, line, character, lines, text, module, relation, isDoubtful } of statements) {
    const origins: Origin[] = [];
    for (const own of lines) origins.push(...(await originsOn(workspace, found, own, isWanted)));
    if (origins.length === 0) continue;
    const column = origins.find((origin) => origin.line === line)?.locator.start ?? character;
    const remarks = [RELATION_REMARKS[relation], isDoubtful ? doubtAbout(origins[0]) : undefined];
    await printer.print(
      json
        ? origins.flatMap((origin) => records.of(origin, { module, relation }))
        : [records.line(records.place(found.file.path, line, column), text, remarks)],
    );
  }
  await printer.flush();
}

function doubtAbout({ resolution: { status, freshness } }: Origin): string {
  if (freshness === 'stale') return 'the Scala has changed since';
  return status === 'found' ? 'a guess' : 'may be from another file of this name';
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
