import { InvalidArgumentError, type Command } from 'commander';
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { bundleOptions } from '../bundle';
import { readSettings } from '../settings';
import { gitTopLevel } from '../sources/finding/projectRoot';
import { InputError } from '../support/errors';
import { statOf } from '../support/paths';
import { Workspace } from '../workspace';
import { editorMappings } from './editorSettings';
import { warn } from './output';

export enum ExitStatus {
  Answered = 0,
  NothingFound = 1,
  BadCall = 2,
}

export interface CommonOptions {
  readonly root?: string[];
  readonly sourceRoot?: string[];
  readonly pathMapping?: string[];
  readonly generatedFiles?: string[];
  readonly exclude?: string[];
  readonly libraryJar?: string[];
  readonly git: boolean;
  readonly json?: boolean;
}

const MOST_THREADS = 8;

function collect(value: string, previous: string[] = []): string[] {
  return [...previous, value];
}

function collectMapping(value: string, previous?: string[]): string[] {
  if (!value.includes('=')) throw new InvalidArgumentError('Expected PREFIX=FOLDER.');
  return collect(value, previous);
}

/** They belong to the program, so that they can stand before or after the subcommand. */
export function addWorkspaceOptions(program: Command): void {
  program
    .option(
      '--root <dir>',
      'a workspace folder; repeatable (default: the git top level, else here)',
      collect,
    )
    .option('--source-root <dir>', 'a folder of sources, preferred to others; repeatable', collect)
    .option(
      '--path-mapping <prefix=dir>',
      'send paths with this prefix to a folder; repeatable',
      collectMapping,
    )
    .option('--generated-files <glob>', 'index only these files; repeatable', collect)
    .option('--exclude <glob>', 'leave these generated files out; repeatable', collect)
    .option('--library-jar <jar>', 'a sources jar, or a folder of them; repeatable', collect)
    .option('--no-git', 'do not run git to follow edits');
}

export function openWorkspace(options: CommonOptions): Workspace {
  const here = process.cwd();
  const roots = options.root?.map((root) => resolve(root)) ?? [gitTopLevel(here) ?? here];
  const mappings = (options.pathMapping ?? []).map(
    (mapping) => /^([^=]*)=(.*)$/s.exec(mapping)?.slice(1) ?? [],
  );
  const settings = readSettings(
    {
      sourceRoots: options.sourceRoot,
      pathMappings: Object.fromEntries(mappings),
      generatedFiles: options.generatedFiles,
      exclude: options.exclude,
      libraryJars: options.libraryJar,
    },
    [here, ...roots],
  );
  const notAFolder = [...roots, ...settings.sourceRoots].find(
    (root) => !statOf(root)?.isDirectory(),
  );
  if (notAFolder) throw new InputError(`${notAFolder} is not a folder`);
  const bundle = bundleOptions(Math.min(MOST_THREADS, availableParallelism()), warn);
  const untrustedMappings = editorMappings(here, roots);
  return new Workspace({
    roots,
    settings: { ...settings, untrustedMappings },
    isTrusted: options.git,
    ...bundle,
  });
}

/** Makes a commander action from a function that answers with an exit status. */
export function withWorkspace<Argument, Options extends CommonOptions>(
  run: (workspace: Workspace, argument: Argument, options: Options) => Promise<number>,
): (argument: Argument, ownOptions: unknown, command: Command) => Promise<void> {
  return async (argument, _, command) => {
    const options = command.optsWithGlobals<Options>();
    const workspace = openWorkspace(options);
    try {
      process.exitCode = await run(workspace, argument, options);
    } finally {
      workspace.dispose();
    }
  };
}

/** `FILE:LINE`, with an optional `:COLUMN` that is ignored, or `FILE:FIRST-LAST`. Lines become 0-based. */
export function parsePlace(text: string): { path: string; first: number; last: number } {
  const [, path, first, last = first] = /^(.+?):(\d+)(?:-(\d+)|:\d+)?:?$/s.exec(text) ?? [];
  if (path === undefined || Number(first) < 1 || Number(last) < Number(first)) {
    throw new InputError(`expected FILE:LINE, with lines counted from 1, not "${text}"`);
  }
  return { path: resolve(path), first: Number(first) - 1, last: Number(last) - 1 };
}

export async function awaitIndex({ index, settings }: Workspace): Promise<void> {
  await index.ready();
  if (index.size === 0 && settings.generatedFiles.length > 0)
    warn(`no HDL file matches ${settings.generatedFiles.join(' or ')}`);
  if (index.partial) warn(`some generated files were not read: ${index.partial}`);
}
