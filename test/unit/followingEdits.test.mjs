import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Snapshots } from '../../server/src/sources/history/snapshots';
import { SourceText } from '../../server/src/sources/texts/sourceText';
import { Project, TIMER, TIMER_SV } from '../support/project.mjs';
import { MOVED, plusIn, shifted, STALE } from '../support/timer.mjs';
import { newFolder, openWorkspace, originsIn } from '../support/workspace.mjs';

/** Resolves once while in sync, then edits, and starts anew with the same cache. */
async function afterEdit(change) {
  const project = Project.copyOf();
  // The edit must be later than the HDL, also where the clock is coarse.
  project.touch(TIMER_SV, Date.now() - 5000);
  const cacheFolder = newFolder();
  await plusIn(project, openWorkspace(project, { cacheFolder }));
  project.edit(TIMER, change);
  return plusIn(project, openWorkspace(project, { cacheFolder }));
}

describe('from a snapshot', () => {
  test.each([
    ['inserted lines', shifted, { ...MOVED, note: expect.stringContaining('Moved from line 29') }],
    [
      're-indenting',
      (text) => text.replace(/^ +/gm, '\t'),
      { line: 28, character: 16, freshness: 'current' },
    ],
    ['CRLF', (text) => shifted(text).replaceAll('\n', '\r\n'), MOVED],
    ['a comment after the line', (text) => shifted(text).replace('+ step', '+ step // up'), MOVED],
    [
      'a block that moved',
      (text) => text.replace(/( {2}val count = Reg[^]*?)( {2}when[^]*?\n {2}}\n)/, '$2$1'),
      { line: 21, character: 19, freshness: 'moved' },
    ],
    [
      'a rewritten line',
      (text) => shifted(text).replace('+ step', '+ step * 2.U'),
      { ...STALE, line: 31, oldText: '    count := count + step' },
    ],
    [
      'a line rewritten in place',
      (text) => text.replace('+ step', '- step'),
      { ...STALE, line: 28 },
    ],
    ['a line commented out', (text) => text.replace('count := count + step', '// $&'), STALE],
    [
      'a deleted line',
      (text) => text.replace('    count := count + step\n', ''),
      { ...STALE, line: 28, oldText: '    count := count + step' },
    ],
    ['an emptied file', () => '', { ...STALE, line: 0 }],
  ])('%s', async (_, change, expected) => expect(await afterEdit(change)).toMatchObject(expected));

  test('a new build replaces the old baseline', async () => {
    const project = Project.copyOf();
    const workspace = openWorkspace(project);
    await plusIn(project, workspace);
    project.edit(TIMER, (text) => text.replace('+ step', '- step'));
    project.edit(TIMER_SV, (text) => text.replace('count + {', 'count - {'));
    expect(await plusIn(project, workspace)).toMatchObject({ line: 28, freshness: 'current' });
    project.edit(TIMER, shifted);
    expect(await plusIn(project, workspace)).toMatchObject(MOVED);
  });

  test('a cache that is lost or damaged costs only precision', async () => {
    const project = Project.copyOf();
    const cacheFolder = newFolder();
    await plusIn(project, openWorkspace(project, { cacheFolder }));
    for (const file of filesUnder(cacheFolder)) writeFileSync(file, 'damaged');
    project.edit(TIMER, shifted);
    expect(await plusIn(project, openWorkspace(project, { cacheFolder }))).toMatchObject(STALE);
    expect(
      await plusIn(project, openWorkspace(project, { cacheFolder: project.path(TIMER) })),
    ).toMatchObject(STALE);
  });

  test('the cache keeps to its size', () => {
    const folder = newFolder();
    const snapshots = new Snapshots(folder, 80_000);
    for (let index = 0; index < 100; index++)
      snapshots.keep({
        id: `/${index}`,
        mtimeMs: index,
        saved: new SourceText(String(index).repeat(2000), 'A.scala'),
      });
    const bytes = filesUnder(folder).reduce((sum, file) => sum + statSync(file).size, 0);
    expect(bytes).toBeGreaterThan(40_000);
    expect(bytes).toBeLessThanOrEqual(80_000);
  });
});

function filesUnder(folder) {
  return readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());
}

test('with no baseline, every position in an edited file is stale, even one that lands', async () => {
  const project = Project.copyOf();
  project.edit(TIMER, (text) => text.replace('  when(', '\n  when('));
  const origins = await originsIn(openWorkspace(project), project.path(TIMER_SV));
  expect(
    new Set(
      origins
        .filter(({ locator }) => locator.path === TIMER)
        .map(({ resolution }) => resolution.freshness),
    ),
  ).toEqual(new Set(['stale']));
});

test("after random edits to the example's sources, every locator follows its token or is stale", async () => {
  const project = Project.copyOf();
  const workspace = openWorkspace(project);
  const names = ['Timer', 'Logger', 'Top'].map((name) => `src/main/scala/demo/${name}.scala`);
  const generated = ['Top.fir', 'Timer.sv', 'Logger.sv', 'Top.sv'].map((name) =>
    project.path(`generated/${name}`),
  );
  const resolveAll = async () =>
    (await Promise.all(generated.map((path) => originsIn(workspace, path))))
      .flat()
      .filter(({ locator }) => names.includes(locator.path));
  const before = await resolveAll();

  // Each line keeps the number that it had, unless it is new or rewritten.
  const EDITS = {
    insert: (lines, at, other) =>
      lines.splice(at, 0, { text: `  val extra${other} = Wire(Bool())` }),
    blank: (lines, at) => lines.splice(at, 0, { text: '' }),
    duplicate: (lines, at, other) => lines.splice(at, 0, { text: lines[other].text }),
    delete: (lines, at) => lines.splice(at, 1),
    rewrite: (lines, at) => (lines[at] = { text: lines[at].text.replace(/\w+/, '$&X') }),
    indent: (lines, at) => (lines[at] = { ...lines[at], text: `\t ${lines[at].text}` }),
    move: (lines, at, other) => lines.splice(other, 0, ...lines.splice(at, 3)),
  };
  const edits = fc.array(fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(99), fc.nat(99)), {
    maxLength: 8,
  });
  let [untouched, followed] = [0, 0];
  await fc.assert(
    fc.asyncProperty(fc.tuple(edits, edits, edits), async (plans) => {
      const edited = names.map((name, index) => {
        const lines = project
          .read(name)
          .split('\n')
          .map((text, was) => ({ text, was }));
        for (const [kind, at, other] of plans[index])
          EDITS[kind](lines, at % lines.length, other % lines.length);
        workspace.sources.setBuffer(project.path(name), () =>
          lines.map(({ text }) => text).join('\n'),
        );
        return lines;
      });
      for (const [index, { locator, resolution }] of (await resolveAll()).entries()) {
        const lines = edited[names.indexOf(locator.path)];
        const [[old], [now]] = [before[index].resolution.targets, resolution.targets];
        const survivor = lines.find(({ was }) => was === old.line);
        untouched += Number(survivor !== undefined);
        if (now.freshness === 'stale') continue;
        followed += Number(survivor !== undefined);
        // A line and its exact copy cannot be told apart.
        const oldText = old.source.text.line(old.line);
        expect(lines[now.line].text.trim()).toBe(oldText.trim());
        expect(lines[now.line].text.slice(now.character)).toBe(oldText.slice(old.character));
      }
    }),
  );
  expect(followed / untouched).toBeGreaterThan(0.99);
});
