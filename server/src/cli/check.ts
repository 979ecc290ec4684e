import { resolve } from 'node:path';
import type { Command } from 'commander';
import { HealthSurvey, needsAttention, type Health } from '../queries/health';
import { describeHealth } from '../queries/healthText';
import { nothingGenerated } from '../queries/nothingGenerated';
import { unlocatedAmong, type UnlocatedFile } from '../queries/unlocated';
import { InputError } from '../support/errors';
import { shortPath, statOf } from '../support/paths';
import { listOf, printable } from '../support/wording';
import type { Workspace } from '../workspace';
import { awaitIndex, ExitStatus, withWorkspace, type CommonOptions } from './context';
import { printLines, toJson, warn, withFlags } from './output';

interface CheckOptions extends CommonOptions {
  readonly strict?: boolean;
}

export function addCheckCommand(program: Command): void {
  program
    .command('check')
    .description(
      'name the generated files that are out of date, and the sources that cannot be found',
    )
    .argument('[PATH...]', 'generated files, or folders of them (default: the whole workspace)')
    .option('--strict', 'exit with 1 if a source is not found, or a locator is out of date')
    .option('--json', 'print one JSON object')
    .action(withWorkspace(check));
}

async function check(
  workspace: Workspace,
  typed: string[],
  options: CheckOptions,
): Promise<number> {
  const paths = typed.map((path) => resolve(path));
  const absent = paths.find((path) => !statOf(path));
  if (absent) throw new InputError(`cannot read ${absent}: no such file`);
  if (paths.length > 0) workspace.indexOnly(paths);
  const health = await surveyWhileIndexing(workspace);
  const unreadable = workspace.index
    .unreadable()
    .map(({ path, failure }) => ({ path, reason: failure }));
  for (const { path, reason } of unreadable) warn(`cannot read ${path}: ${reason}`);
  const unlocated = await unlocatedAmong(workspace, workspace.index.files());
  const absence =
    paths.length === 0
      ? nothingGenerated(workspace)
      : workspace.index.size === 0 && `There is no Verilog or FIRRTL in ${listOf(typed)} yet.`;
  if (options.json) await printLines([asJson(health, unreadable, unlocated)]);
  else await printLines(absence ? [printable(absence)] : asText(health, unlocated));

  if (unreadable.some(({ path }) => options.strict || paths.includes(path)))
    return ExitStatus.BadCall;
  const fails = health.locators === 0 || (options.strict && health.paths.some(needsAttention));
  return fails ? ExitStatus.NothingFound : ExitStatus.Answered;
}

/** Each file is resolved while the threads scan the next. */
async function surveyWhileIndexing(workspace: Workspace): Promise<Health> {
  const survey = new HealthSurvey();
  let surveyed = Promise.resolve();
  workspace.index.observer.scanned = (file) => {
    surveyed = surveyed.then(async () =>
      survey.add(file, await workspace.resolver.verdictsOnce(file)),
    );
  };
  await awaitIndex(workspace);
  await surveyed;
  return survey.result();
}

function asJson(
  health: Health,
  unreadable: readonly object[],
  unlocated: readonly UnlocatedFile[],
): string {
  const paths = health.paths.map((path) => ({
    ...path,
    targets: [...path.targets],
    example: undefined,
    searched: undefined,
  }));
  return toJson({ ...health, paths, unreadable, withoutLocators: unlocated });
}

function asText(health: Health, unlocated: readonly UnlocatedFile[]): string[] {
  const paragraphs = describeHealth(health, unlocated, (path) => shortPath(process.cwd(), path));
  return paragraphs.flatMap((lines, at) => (at > 0 ? ['', ...lines] : lines)).map(withFlags);
}
