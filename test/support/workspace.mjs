import { mkdtempSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, relative } from 'node:path';
import { onTestFinished } from 'vitest';
import { ErrandRunner } from '../../server/src/linkThread/errandRunner';
import { listOrigins } from '../../server/src/queries/origin';
import { readSettings } from '../../server/src/settings';
import { jarCachesOf } from '../../server/src/sources/libraries/jarCaches';
import { Workspace } from '../../server/src/workspace';
import { parser } from './parser.mjs';

export function newFolder() {
  return mkdtempSync(join(homedir(), 'folder-'));
}

/** With an empty cache and no jars, unless the options give some. */
export function openWorkspace(
  project,
  { roots = [''], settings = {}, home = newFolder(), ...options } = {},
) {
  const folders = roots.map((root) => project.path(root));
  const workspace = new Workspace({
    roots: folders,
    settings: readSettings(settings, [project.root]),
    parser,
    cacheFolder: newFolder(),
    jarCaches: jarCachesOf({}, home),
    ...options,
  });
  workspace.tables.needsNames = true;
  onTestFinished(() => workspace.dispose());
  return workspace;
}

export async function originsIn(workspace, path) {
  await workspace.refresh();
  const origins = [];
  for await (const onLine of listOrigins(workspace, await workspace.generated.get(path)))
    origins.push(...onLine);
  return origins;
}

/** `found current src/A.scala:3:5`, with 1-based positions. */
export function summary(project, { resolution: { status, freshness, targets } }) {
  const places = targets.map(({ source, line, character }) => {
    const name = source.library
      ? `${source.library.jar.version}!${source.library.name}`
      : relative(project.root, source.path);
    return `${name.replaceAll('\\', '/')}:${line + 1}:${character + 1}`;
  });
  return status === 'missing' ? status : [status, freshness, ...places].join(' ');
}

export async function answersIn(project, name, options) {
  const origins = await originsIn(openWorkspace(project, options), project.path(name));
  return origins.map((origin) => summary(project, origin));
}

/** What the server's link thread does, on this thread and for a design of any size. It outlives the workspaces that use it. */
export function linkHelper() {
  const runner = new ErrandRunner(() => ({ parser, jarCaches: jarCachesOf({}, newFolder()) }));
  onTestFinished(() => runner.dispose());
  return {
    helpsWith: () => true,
    work: (setup, errand) => runner.work(setup, errand),
    dispose() {},
  };
}
