import { execFile } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { run } from '../support/cli.mjs';
import { BIN, root } from '../support/paths.mjs';
import { Project } from '../support/project.mjs';
import { newFolder } from '../support/workspace.mjs';

const CHECK = ['check', '--json'];
let project;
let expected;

const using = (cache, env) => ({ env: { ...process.env, HDL_LOCATOR_CACHE: cache, ...env } });
/** A pack that is written again is another file. */
const packsIn = (cache) =>
  readdirSync(join(cache, 'tables')).map(
    (name) => `${name} ${statSync(join(cache, 'tables', name)).ino}`,
  );

beforeAll(async () => {
  project = Project.copyOf();
  // A file is kept only once it has rested, which on a coarse clock takes this long.
  await sleep(2100);
  expected = run(project, CHECK, using(newFolder())).stdout;
});

function expectServedFrom(cache) {
  const packs = packsIn(cache);
  expect(packs.filter((name) => !name.startsWith('.'))).not.toEqual([]);
  expect(run(project, CHECK, using(cache))).toMatchObject({ stdout: expected, stderr: '' });
  expect(packsIn(cache)).toEqual(packs);
}

test('a writer that is killed half way costs the next run only its scan', () => {
  const cache = newFolder();
  const NODE_OPTIONS = `--require ${JSON.stringify(join(root, 'test/support/killWriter.cjs'))}`;
  expect(run(project, CHECK, using(cache, { NODE_OPTIONS })).status).not.toBe(0);
  expect(packsIn(cache)).toEqual([expect.stringMatching(/^\./)]);
  expect(run(project, CHECK, using(cache))).toMatchObject({ stdout: expected, stderr: '' });
  expectServedFrom(cache);
});

test('processes that write one cache at once all answer, and leave it whole', async () => {
  const cache = newFolder();
  const check = () =>
    promisify(execFile)(process.execPath, [BIN, ...CHECK], { cwd: project.root, ...using(cache) });
  const results = await Promise.all([check(), check(), check(), check()]);
  expect(results).toEqual(Array(4).fill({ stdout: expected, stderr: '' }));
  expectServedFrom(cache);
});

test.each([
  ['signal', 'dropped'],
  ['signal', 'droped'],
  ['generated', 'src/main/scala/demo/Timer.scala:29'],
])('%s %s answers the same from kept tables, whoever kept them', (...args) => {
  const answer = (cache) => {
    const { status, stdout, stderr } = run(project, args, using(cache));
    return { status, text: stdout + stderr };
  };
  const [own, checks] = [newFolder(), newFolder()];
  const fresh = answer(own);
  expect(fresh.text).toMatch(/dropped|Timer\.sv/);
  run(project, CHECK, using(checks));
  expect([answer(own), answer(checks)]).toEqual([fresh, fresh]);
});
