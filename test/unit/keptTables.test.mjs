import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { stampOf } from '../../server/src/support/paths';
import { KeptTables } from '../../server/src/index/keptTables';
import { runScanJob } from '../../server/src/index/scanJob';
import { moduleText, writeVerilog } from '../support/design.mjs';
import { Project } from '../support/project.mjs';
import { adderVerilog } from '../support/samples.mjs';
import { newFolder, openWorkspace } from '../support/workspace.mjs';

const LONG_AGO = '2020-01-01T00:00:00Z';

afterEach(() => vi.useRealTimers());

/** Lets the file system's clock tick, and then makes all that was written seem long settled. */
async function settle() {
  await sleep(12);
  vi.setSystemTime(vi.getRealSystemTime() + 10_000);
}

/** One run of the product: its index, and the files that it had to scan for it. */
async function start(project, options) {
  const workspace = openWorkspace(project, options);
  const scanLater = vi.spyOn(workspace.pool, 'scanLater');
  await workspace.index.ready();
  await workspace.tables.written;
  return {
    tables: workspace.index.files().map(({ path, table, mtimeMs }) => {
      const { numbers, names, ...facts } = table.packed;
      return { path, mtimeMs, facts, numbers: numbers.join(), names: names.join() };
    }),
    scanned: scanLater.mock.calls.map(([{ path }]) => relative(project.root, path)),
  };
}

async function keptExample() {
  const [project, cacheFolder] = [Project.copyOf(), newFolder()];
  await settle();
  const first = await start(project, { cacheFolder });
  const folder = join(cacheFolder, 'tables');
  const packs = readdirSync(folder).map((name) => join(folder, name));
  return { project, cacheFolder, first, packs };
}

test('a second start scans nothing, and a third only what changed', async () => {
  const { project, cacheFolder, first } = await keptExample();
  expect(first.scanned.length).toBeGreaterThan(5);
  expect(await start(project, { cacheFolder })).toEqual({ tables: first.tables, scanned: [] });
  project.edit('generated/Timer.sv', (text) => `\n${text}`);
  expect((await start(project, { cacheFolder })).scanned).toEqual(['generated/Timer.sv']);
  expect((await start(project, { cacheFolder })).scanned).toEqual([]);
});

const NAMES = ['A.sv', 'B.sv', 'C.fir', 'sub/A.sv', 'sub/D.v'];
const name = fc.constantFrom(...NAMES);
const digit = fc.integer({ min: 1, max: 9 });
const change = fc.oneof(
  fc.tuple(fc.constantFrom('write', 'forge'), name, digit),
  fc.tuple(fc.constantFrom('rename', 'link'), name, name),
  fc.tuple(fc.constantFrom('remove', 'empty'), name),
);

/** Every text has one size, and a forged one also the same time. */
function apply(project, [kind, target, detail]) {
  const path = project.path(target);
  if (kind === 'write' || kind === 'forge') {
    project.write(
      target,
      adderVerilog(`Adder${detail}.scala`).replaceAll('total', `tota${detail}`),
    );
    if (kind === 'forge') project.touch(target, LONG_AGO);
  } else if (kind === 'empty') {
    project.write(target, '');
  } else if (kind === 'rename') {
    if (existsSync(path)) renameSync(path, project.path(detail));
  } else {
    rmSync(path, { force: true });
    if (kind === 'link') symlinkSync(project.path(`../outside/${detail}`), path);
  }
}

test('a kept index is a fresh one, after any changes', async () => {
  let served = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.array(change, { maxLength: 4 }), { maxLength: 4 }),
      async (runs) => {
        const [project, cacheFolder] = [new Project({}, newFolder()), newFolder()];
        for (const [at, target] of NAMES.entries()) {
          apply(project, ['forge', target, at + 1]);
          apply(project, ['forge', `../outside/${target}`, at + 5]);
        }
        for (const changes of [[], ...runs]) {
          for (const one of changes) apply(project, one);
          await settle();
          const kept = await start(project, { cacheFolder });
          expect(kept.tables).toEqual((await start(project)).tables);
          served += kept.tables.length - kept.scanned.length;
        }
      },
    ),
    { numRuns: fc.readConfigureGlobal().numRuns / 4 },
  );
  expect(served).toBeGreaterThan(50);
});

test('a rebuild that keeps the size and the modification time is seen', async () => {
  const [project, cacheFolder] = [new Project(), newFolder()];
  for (const version of [1, 2]) {
    apply(project, ['forge', 'A.sv', version]);
    await settle();
    const { tables } = await start(project, { cacheFolder });
    expect(tables[0].facts.paths).toEqual([`Adder${version}.scala`]);
  }
});

test('a file that was scanned in the tick of its last change is not kept', async () => {
  const [project, cacheFolder] = [new Project({ 'A.sv': adderVerilog('A.scala') }), newFolder()];
  vi.setSystemTime(statSync(project.path('A.sv')).ctimeMs + 1);
  await start(project, { cacheFolder });
  await settle();
  expect((await start(project, { cacheFolder })).scanned).toEqual(['A.sv']);
});

test('a pack with any byte changed, or cut short anywhere, costs a scan and is mended', async () => {
  const { project, cacheFolder, first, packs } = await keptExample();
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.boolean(), async (place, isCut) => {
      for (const pack of packs) {
        const bytes = readFileSync(pack);
        const at = place % bytes.length;
        bytes[at] ^= 1;
        writeFileSync(pack, isCut ? bytes.subarray(0, at) : bytes);
      }
      expect(await start(project, { cacheFolder })).toEqual(first);
    }),
    { numRuns: fc.readConfigureGlobal().numRuns / 4, examples: [[0, true]] },
  );
  expect((await start(project, { cacheFolder })).scanned).toEqual([]);
});

test("another build's tables are not used, and not lost", async () => {
  const { project, cacheFolder, first } = await keptExample();
  expect(await start(project, { cacheFolder, build: 'another' })).toEqual(first);
  expect((await start(project, { cacheFolder })).scanned).toEqual([]);
});

// Permissions do not stop root, so something else stands in the way.
test('a cache that cannot be written costs only the scan', async () => {
  const { project, cacheFolder, first, packs } = await keptExample();
  for (const pack of packs) {
    rmSync(pack);
    mkdirSync(join(pack, 'taken'), { recursive: true });
  }
  expect(await start(project, { cacheFolder })).toEqual(first);
  expect(readdirSync(join(cacheFolder, 'tables'))).toHaveLength(packs.length);
  expect(await start(project, { cacheFolder: project.path('build.sbt') })).toEqual(first);
});

async function scannedBy(tables, paths) {
  const scanned = [];
  const scan = async (path) => {
    scanned.push(path);
    return runScanJob({ path, language: 'verilog', listsNames: tables.needsNames });
  };
  await tables.each(paths, scan, () => {});
  await tables.written;
  return scanned;
}

test('a table without names is scanned again for those who need them, and then serves all', async () => {
  const paths = [new Project({ 'A.sv': adderVerilog('A.scala') }).path('A.sv')];
  const tables = new KeptTables(newFolder(), '');
  await settle();
  const counts = [];
  for (tables.needsNames of [false, true, true, false])
    counts.push((await scannedBy(tables, paths)).length);
  expect(counts).toEqual([1, 1, 0, 0]);
});

test.each([1, 4 << 20])('a folder of many files of %d bytes is scanned once', async (size) => {
  const project = new Project({ 'A.sv': adderVerilog('A.scala') });
  const { table } = runScanJob({ path: project.path('A.sv'), language: 'verilog' });
  const paths = Array.from({ length: 70 }, (_, at) => {
    project.write(`${at}.sv`, '');
    truncateSync(project.path(`${at}.sv`), size);
    return project.path(`${at}.sv`);
  });
  const tables = new KeptTables(newFolder(), '');
  let scans = 0;
  const scan = async (path) => {
    scans++;
    return { table, size, stamp: stampOf(statSync(path)), mtimeMs: 0, isSettled: true };
  };
  for (let start = 0; start < 2; start++) {
    await tables.each(paths, scan, () => {});
    await tables.written;
    expect(scans).toBe(70);
  }
});

test('the tables stay within their size, and the ones used last stay', async () => {
  const [project, folder, mostBytes] = [new Project(), newFolder(), 100_000];
  const paths = Array.from({ length: 30 }, (_, at) => {
    project.write(`build${at}/A.sv`, moduleText(at, 1));
    return project.path(`build${at}/A.sv`);
  });
  const tables = new KeptTables(folder, '', mostBytes);
  await settle();
  await scannedBy(tables, [paths[0]]);
  for (const path of paths.slice(1)) {
    expect(await scannedBy(tables, [paths[0], path])).toEqual([path]);
    const sizes = readdirSync(folder).map((name) => statSync(join(folder, name)).size);
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(mostBytes);
  }
  expect(await scannedBy(tables, [paths[1], paths.at(-1)])).toEqual([paths[1]]);
});

test('a large file that is asked for alone is not scanned twice', async () => {
  const [project, cacheFolder] = [new Project(), newFolder()];
  writeVerilog(project.path('Large.sv'), 5_000_000, 1);
  await settle();
  const { tables } = await start(project, { cacheFolder });
  const workspace = openWorkspace(project, { cacheFolder });
  const scanNow = vi.spyOn(workspace.pool, 'scanNow');
  const file = await workspace.generated.get(project.path('Large.sv'));
  expect(file.table.packed.numbers.join()).toBe(tables[0].numbers);
  expect(scanNow).not.toHaveBeenCalled();
});
