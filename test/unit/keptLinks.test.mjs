import {
  cpSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join, relative } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { generatedFrom } from '../../server/src/queries/generatedFrom';
import { unlocatedAmong } from '../../server/src/queries/unlocated';
import { ClassRun } from '../../server/src/scala/running/classRun';
import { KeptValues } from '../../server/src/support/keptValues';
import { built, EVERY_FORM, scalaOf } from '../support/engine.mjs';
import { linkHelper, newFolder, openWorkspace } from '../support/workspace.mjs';

const ASKED = ['PostOffice', 'Parcel', 'Sorter'].map(scalaOf);
const OTHER_SOURCES = ['Wiring'].map(scalaOf);

/** All that is kept: each jump back from some sources, and how many modules were matched. */
async function answersOf(project, options) {
  const workspace = openWorkspace(project, options);
  await workspace.refreshIndex();
  const answers = [];
  for (const name of ASKED) {
    const lines = project.read(name).split('\n').length;
    for (let line = 0; line < lines; line++) {
      const found = await generatedFrom(workspace, project.path(name), { first: line, last: line });
      for (const { file, lines: own } of found)
        answers.push(`${name}:${line} ${relative(project.root, file.path)} ${[...own].sort()}`);
    }
  }
  const matched = await unlocatedAmong(workspace, workspace.index.files());
  answers.push(...matched.map(({ path, matched: count }) => `${path} ${count}`).sort());
  await workspace.tables.written;
  workspace.dispose();
  return answers;
}

/** The snapshots of sources stay: they are history, which an empty cache cannot know. */
function withoutLinks(cacheFolder) {
  const copy = newFolder();
  cpSync(cacheFolder, copy, { recursive: true });
  for (const name of ['links', 'tables'])
    rmSync(join(copy, name), { recursive: true, force: true });
  return copy;
}

function keptFiles(cacheFolder) {
  const folder = join(cacheFolder, 'links');
  return readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));
}

function countRuns() {
  const start = vi.spyOn(ClassRun.prototype, 'start');
  start.mockClear();
  return () => start.mock.contexts.map(({ name, site }) => `${name} ${site.at}`);
}

const swapped = (text, [a, b]) =>
  text.replace(new RegExp(`${a}|${b}`, 'g'), (one) => (one === a ? b : a));
/** Of equal lengths. */
const pairs = fc.constantFrom(
  ['franker', 'stamper'],
  ['weigher', 'stamper'],
  ['send', 'back'],
  ['valid', 'ready'],
  ['street', 'signed'],
);
const CHANGES = {
  rename: (project, _, at, pair) =>
    project.edit([...ASKED, ...OTHER_SOURCES][at % 4], (text) => swapped(text, pair)),
  addLine: (project, _, at) =>
    project.edit(ASKED[at % 3], (text) =>
      text
        .split('\n')
        .toSpliced(2 + (at % 20), 0, '// a note')
        .join('\n'),
    ),
  addNamesake: (project, _, at) =>
    project.write(
      `gen/Copy${at % 2}.scala`,
      project.read(ASKED[at % 3]).replace('grams', 'ounces'),
    ),
  rebuildUnseen(project, _, at, pair) {
    const name = `gen/${['PostOffice', 'Weigher', 'Franker'][at % 3]}.sv`;
    const { atime, mtime } = statSync(project.path(name));
    project.edit(name, (text) => swapped(text, pair));
    utimesSync(project.path(name), atime, mtime);
  },
  damage(_, { cacheFolder }, at) {
    const files = keptFiles(cacheFolder);
    for (const [number, path] of files.entries()) {
      const text = readFileSync(path, 'utf8');
      const other = readFileSync(files[(number + 1) % files.length]);
      writeFileSync(
        path,
        [text.slice(0, at), text.replace(/\d(?=\])/g, '7'), other, ''][(at + number) % 4],
      );
    }
  },
  anotherVersion: (_, options, at) => (options.build = `${at % 2}`),
};

describe.each(EVERY_FORM)('%s', (form) => {
  test('kept links give the answers of an empty cache, whatever changes and however many write them', async () => {
    const change = fc.tuple(fc.constantFrom(...Object.keys(CHANGES)), fc.nat(500), pairs);
    await fc.assert(
      fc.asyncProperty(fc.array(change, { minLength: 2, maxLength: 3 }), async (changes) => {
        const { project } = built('post-office', form);
        const options = { cacheFolder: newFolder() };
        const helper = linkHelper();
        await answersOf(project, { ...options, helper });
        for (const [kind, ...details] of changes) {
          CHANGES[kind](project, options, ...details);
          const expected = await answersOf(project, {
            cacheFolder: withoutLinks(options.cacheFolder),
          });
          const both = await Promise.all([
            answersOf(project, options),
            answersOf(project, { ...options, helper }),
          ]);
          expect(both).toEqual([expected, expected]);
        }
      }),
      { numRuns: Number(process.env.RUNS ?? 4) },
    );
  });

  test('a second start runs no class', async () => {
    const { project } = built('post-office', form);
    // A `.fir` is known by its stamp, once that has rested.
    await new Promise((resolve) => setTimeout(resolve, form === 'with its .fir' ? 2100 : 0));
    const options = { cacheFolder: newFolder() };
    const first = await answersOf(project, options);
    const runs = countRuns();
    expect([await answersOf(project, options), runs()]).toEqual([first, []]);
    expect(first.length).toBeGreaterThan(20);
  });
});

describe.each(['with locators', 'stripped'])('in several builds, %s', (form) => {
  function tenBuilds(change) {
    const { project, workspace, back } = built('blender', form);
    for (let copy = 1; copy < 10; copy++)
      project.write(`gen/${copy}/Blender.sv`, change(project.read('gen/Blender.sv'), copy));
    return {
      workspace,
      ask: () => back('Blender', 'io.glass := 0.U').then(() => back('Blender', 'val recipe')),
    };
  }

  test('equal modules are linked once', async () => {
    const { workspace, ask } = tenBuilds((text, copy) =>
      text.replace('module', `${'\n'.repeat(copy)}module`),
    );
    const linked = vi.spyOn(workspace.linker, 'linksOf');
    expect(await ask()).toEqual(Array(10).fill('input [1:0] io_recipe,'));
    expect(linked).toHaveBeenCalledTimes(1);
  });

  test('a class is run once for modules that differ', async () => {
    const { ask } = tenBuilds((text, copy) => text.replace("16'h0", `16'h${copy}`));
    await tenBuilds(String).ask();
    const runs = countRuns();
    expect(await ask()).toHaveLength(10);
    expect(new Set(runs()).size).toBe(1);
    expect(runs().length).toBeLessThan(3);
  });
});

test('the folder of kept values stays within its room', () => {
  const folder = newFolder();
  const values = new KeptValues(folder, 'build', 100_000);
  for (let key = 0; key < 400; key++) values.write(`${key}`, 'x'.repeat(2000));
  const bytes = readdirSync(folder).reduce(
    (sum, name) => sum + statSync(join(folder, name)).size,
    0,
  );
  expect(bytes).toBeLessThan(120_000);
  expect(bytes).toBeGreaterThan(50_000);
});

test('a cache that cannot be written costs only time', async () => {
  const { project } = built('post-office');
  const cacheFolder = newFolder();
  writeFileSync(join(cacheFolder, 'links'), 'a file');
  expect(await answersOf(project, { cacheFolder })).toEqual(await answersOf(project));
});

test('among many Scala files, a later process scans only those that changed, and sees the change', async () => {
  const { project } = built('post-office', 'stripped');
  const options = { cacheFolder: newFolder() };
  const matchedModules = async () => {
    const workspace = openWorkspace(project, options);
    await workspace.refreshIndex();
    const files = await unlocatedAmong(workspace, workspace.index.files());
    return files.reduce((sum, { matched }) => sum + matched, 0);
  };
  for (let at = 0; at < 50; at++) project.write(`src/Spare${at}.scala`, `class Spare${at}`);
  const before = await matchedModules();
  const writes = vi.spyOn(KeptValues.prototype, 'write');
  const scansWritten = () => writes.mock.calls.filter(([key]) => key.startsWith('scans')).length;
  expect([await matchedModules(), scansWritten()]).toEqual([before, 0]);

  project.edit(scalaOf('PostOffice'), (text) => text.replace('class Weigher', 'class Weighed'));
  expect([await matchedModules(), scansWritten()]).toEqual([before - 1, 1]);
  writes.mockRestore();
});
