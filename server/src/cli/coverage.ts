import type { Command } from 'commander';
import { randomUUID } from 'node:crypto';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { coverageOnSources } from '../queries/coverage';
import { ReportedFiles } from '../queries/reportedFiles';
import { formatLcov, LcovReader, type Coverage } from '../reports/lcov';
import { InputError, reasonOf } from '../support/errors';
import { realPathOf, statOf } from '../support/paths';
import { linesIn } from '../support/streams';
import { count, formatNumber } from '../support/wording';
import type { Workspace } from '../workspace';
import { ExitStatus, withWorkspace, type CommonOptions } from './context';
import { warn, write } from './output';

interface CoverageOptions extends CommonOptions {
  readonly output?: string;
}

export function addCoverageCommand(program: Command): void {
  program
    .command('coverage')
    .description('rewrite LCOV of the generated HDL as LCOV of its sources')
    .argument(
      '<FILE>',
      'an LCOV tracefile, as from verilator_coverage --write-info; - for standard input',
    )
    .option('-o, --output <file>', 'write here, atomically, instead of to standard output')
    .action(withWorkspace(coverage));
}

async function coverage(
  workspace: Workspace,
  path: string,
  { output }: CoverageOptions,
): Promise<number> {
  const files = new ReportedFiles(workspace, [process.cwd(), dirname(resolve(path))]);
  const result = await coverageOnSources(workspace, files, await readLcov(path));
  if (result.measured === 0) {
    warn(`${path} has no line counts; was the model built with --coverage-line?`);
    return ExitStatus.NothingFound;
  }
  result.doubts.forEach(warn);
  const unmapped = [...result.unmapped.values()].reduce((sum, lines) => sum + lines, 0);
  const reasons = [...result.unmapped].map(([reason, lines]) => `${formatNumber(lines)} ${reason}`);
  warn(
    `${formatNumber(unmapped)} of ${count(result.measured, 'measured line')} could not be mapped${unmapped > 0 ? `: ${reasons.join('; ')}` : ''}`,
  );
  if (result.coverage.size === 0) return ExitStatus.NothingFound;
  const text = formatLcov(result.coverage);
  if (output === undefined) await write(process.stdout, text);
  else writeAtomically(output, text);
  return ExitStatus.Answered;
}

async function readLcov(path: string): Promise<Coverage> {
  const reader = new LcovReader(path === '-' ? '<stdin>' : path);
  for await (const lines of linesIn(path, 'LCOV')) for (const line of lines) reader.read(line);
  return reader.finish();
}

function writeAtomically(path: string, text: string): void {
  const target = realPathOf(path);
  const existing = statOf(target);
  const draft = join(dirname(target), `.${randomUUID()}.tmp`);
  try {
    // Renaming onto /dev/null or a pipe would replace it.
    if (existing && !existing.isFile()) return writeFileSync(target, text);
    writeFileSync(draft, text, { mode: existing?.mode });
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new InputError(`cannot write ${path}: ${reasonOf(error)}`);
  }
}
