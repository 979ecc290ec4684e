import { expect } from 'vitest';
import { TIMER_SV } from './project.mjs';
import { openWorkspace, originsIn } from './workspace.mjs';

export const shifted = (text) => `// one\n// two\n// three\n${text}`;
export const MOVED = { line: 31, character: 19, freshness: 'moved' };
export const STALE = {
  freshness: 'stale',
  note: expect.stringContaining('the HDL was generated'),
};

/** Where the `+` of `count + step`, written as 29:20, leads. */
export async function plusIn(project, workspace = openWorkspace(project)) {
  const origins = await originsIn(workspace, project.path(TIMER_SV));
  return origins.find(({ locator }) => locator.line === 29).resolution.targets[0];
}
