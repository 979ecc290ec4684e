import { existsSync, renameSync, symlinkSync, truncateSync } from 'node:fs';
import { relative } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { EditedText } from '../../server/src/index/editedText';
import { generatedFrom } from '../../server/src/queries/generatedFrom';
import { fatesOf } from '../../server/src/queries/fates';
import { sourceOf } from '../../server/src/queries/sourceOf';
import { modulesByClass } from '../../server/src/queries/hardware';
import {
  moduleText,
  sourceLine,
  sourcePath,
  writeSources,
  writeVerilog,
} from '../support/design.mjs';
import { CHISEL, EXAMPLE, root } from '../support/paths.mjs';
import { Project, TIMER } from '../support/project.mjs';
import { adderVerilog } from '../support/samples.mjs';
import { openWorkspace, originsIn } from '../support/workspace.mjs';

async function indexed(project, options) {
  const workspace = openWorkspace(project, options);
  await workspace.index.ready();
  return workspace;
}

const namesIn = (project, { index }) =>
  index.files().map(({ path }) => relative(project.root, path));
const contentsOf = ({ index }) => index.files().map(({ path, table }) => [path, table.packed]);

async function reverse(workspace, source, line) {
  const found = await generatedFrom(workspace, source, { first: line, last: line });
  return found.flatMap(({ file, lines }) => [...lines.keys()].map((at) => `${file.path}:${at}`));
}

describe.each([
  ['the fixtures', CHISEL],
  ['the example', EXAMPLE],
])('on %s', (_, folder) => {
  test.each([
    ['in sync', (text) => text],
    ['after edits', (text) => `\n\n${text.replace(/^.*:= .*\n/m, '')}`],
  ])('reverse answers are the forward answers inverted, %s', async (__, change) => {
    const project = Project.copyOf(folder);
    const workspace = await indexed(project);
    const forwardAnswers = async () =>
      (
        await Promise.all(workspace.index.files().map(({ path }) => originsIn(workspace, path)))
      ).flat();
    const sources = new Set(
      (await forwardAnswers()).flatMap(({ resolution }) =>
        resolution.targets.map(({ source }) => source.path),
      ),
    );
    for (const source of sources) project.edit(relative(project.root, source), change);

    const forward = (await forwardAnswers()).flatMap(({ file, line, resolution }) =>
      resolution.targets.map(
        (target) => `${target.source.path}:${target.line} ${file.path}:${line}`,
      ),
    );
    const backward = [];
    for (const source of sources) {
      for (let line = 0; line < 50; line++)
        backward.push(
          ...(await reverse(workspace, source, line)).map((place) => `${source}:${line} ${place}`),
        );
    }
    expect(backward.length).toBeGreaterThan(100);
    expect(forward.filter((pair) => !backward.includes(pair))).toEqual([]);

    const linked = [];
    for (const file of workspace.index.files()) {
      for (let line = 0; line < file.lineCount; line++) {
        for (const { resolution } of (await sourceOf(workspace, file, line)).origins)
          linked.push(
            ...resolution.targets.map((to) => `${to.source.path}:${to.line} ${file.path}:${line}`),
          );
      }
    }
    // A statement answers from each of its lines, and is reached at the one that the comment names.
    const isReached = (pair) =>
      [-2, -1, 0, 1].some((by) =>
        linked.includes(pair.replace(/:(\d+) /, (_, line) => `:${Number(line) + by} `)),
      );
    expect(backward.filter((pair) => !isReached(pair))).toEqual([]);
  });
});

test.each([
  ['a watcher', (workspace, paths) => workspace.noticeChanges(paths)],
  ['polling', (workspace) => workspace.refreshIndex()],
])('an index updated by %s equals a fresh one after random changes', async (_, update) => {
  const folder = fc.constantFrom('a', 'b', 'a/deep');
  const file = fc
    .tuple(folder, fc.constantFrom('X.sv', 'Y.v', 'Z.fir'))
    .map((parts) => parts.join('/'));
  const change = fc.oneof(
    fc.tuple(fc.constant('write'), file, fc.nat(400)),
    fc.tuple(fc.constant('write'), file, fc.nat(400)),
    fc.tuple(fc.constant('remove'), fc.oneof(file, folder)),
    fc.tuple(fc.constant('rename'), fc.constantFrom('a', 'b'), fc.constantFrom('a', 'b', 'c')),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.array(change, { maxLength: 5 }), { maxLength: 5 }),
      async (rounds) => {
        const project = new Project();
        const workspace = await indexed(project);
        let writes = 0;
        for (const changes of rounds) {
          const reported = changes.flatMap(([kind, name, other]) => {
            // Cut anywhere, as a half-written file is.
            if (kind === 'write')
              project.write(
                name,
                `${' '.repeat(400 * writes++)}${adderVerilog(`S${other}.scala`).slice(0, other)}`,
              );
            else if (
              !existsSync(project.path(name)) ||
              (kind === 'rename' && existsSync(project.path(other)))
            )
              return [];
            else if (kind === 'remove') project.remove(name);
            else renameSync(project.path(name), project.path(other));
            return (kind === 'rename' ? [name, other] : [name]).map((path) => project.path(path));
          });
          await update(workspace, reported);
          expect(contentsOf(workspace)).toEqual(contentsOf(await indexed(project)));
        }
      },
    ),
    { numRuns: 60 },
  );
});

test('a rebuild reads only the files that changed', async () => {
  const project = new Project({ 'a.v': adderVerilog('A.scala'), 'b.v': adderVerilog('B.scala') });
  const workspace = await indexed(project);
  const [a, b] = workspace.index.files();
  project.write('b.v', adderVerilog('Other.scala'));
  await workspace.noticeChanges([project.path('a.v'), project.path('b.v')]);
  expect(workspace.index.files().map((file) => [a, b].includes(file))).toEqual([true, false]);
});

test.each([
  [{}, ['build/x/B.fir', 'gen/A.sv', 'gen/old/C.v']],
  [{ generatedFiles: ['gen/**'] }, ['gen/A.sv', 'gen/old/C.v']],
  [{ generatedFiles: ['*.fir'] }, ['build/x/B.fir']],
  [{ exclude: ['old', 'build/'] }, ['gen/A.sv']],
])('with %j it holds ignored files too, and each once', async (settings, expected) => {
  const project = new Project({
    '.gitignore': 'build\ngen\n',
    'gen/A.sv': '',
    'gen/old/C.v': '',
    'build/x/B.fir': '',
    'node_modules/D.v': '',
  });
  symlinkSync(project.path('gen/A.sv'), project.path('A.sv'));
  symlinkSync(project.path('nowhere'), project.path('Dangling.v'));
  expect(namesIn(project, await indexed(project, { settings }))).toEqual(expected);
});

describe('on worker threads', () => {
  const pool = { workerScript: `${root}/dist/worker.js`, threads: 2 };
  const manyFiles = () =>
    new Project(
      Object.fromEntries(
        Array.from({ length: 300 }, (_, index) => [`f${index}.v`, adderVerilog(`S${index}.scala`)]),
      ),
    );

  test('the index is the same', async () => {
    const project = manyFiles();
    expect(contentsOf(await indexed(project, { pool }))).toEqual(
      contentsOf(await indexed(project)),
    );
  });

  test('a cancelled index says that it is partial, and can be finished', async () => {
    const { index } = openWorkspace(manyFiles(), { pool });
    index.observer.progressed = (done) => done === 1 && index.cancel();
    await index.ready();
    expect([index.partial, index.files().length < 300]).toEqual([
      expect.stringContaining('was cancelled'),
      true,
    ]);
    index.observer = {};
    await index.update();
    expect([index.partial, index.files().length]).toEqual([undefined, 300]);
  });
});

test('a file beyond the limit, or a binary one, is refused with the reason', async () => {
  const project = new Project({
    'huge.fir': '',
    'noise.v': Buffer.from([0x7f, 0x45, 0, 0, 0, 0, 9, 9]),
  });
  truncateSync(project.path('huge.fir'), 17 * 2 ** 30);
  expect((await indexed(project)).index.unreadable().map(({ failure }) => failure)).toEqual([
    'it is above the limit of 16 GiB',
    'it is a binary file',
  ]);
});

test('every line of a file of many chunks can be read back, also around a very long one', async () => {
  const text = `${[0, 1, 2, 3, 4, 5, 6, 7].map((index) => moduleText(index, 1)).join('')}// ${'é'.repeat(700_000)}\r\n${moduleText(8, 1)}`;
  const project = new Project({ 'big.sv': text });
  const file = await openWorkspace(project).generated.get(project.path('big.sv'));
  const lines = text.split(/\r?\n/);
  expect(Array.from({ length: file.lineCount }, (_, line) => file.line(line))).toEqual(lines);
  expect([...file.linesHolding('endmodule')]).toEqual(file.modules().map(({ last }) => last));
  expect(file.modules().map(({ first }) => lines[first].slice(0, 14))).toEqual(
    [0, 1, 2, 3, 4, 5, 6, 7, 8].map((index) => `module Unit0_${index}`),
  );
});

describe('an open file', () => {
  test('has the text that a plain document has after the same edits', () => {
    const text = fc
      .array(fc.constantFrom('ab', 'c', '\n', '\n', '🙂'), { maxLength: 12 })
      .map((parts) => parts.join(''));
    fc.assert(
      fc.property(text, fc.array(fc.tuple(fc.nat(30), fc.nat(30), text)), (initial, edits) => {
        const edited = new EditedText(initial);
        let plain = TextDocument.create('', '', 0, initial);
        for (const [from, to, inserted] of edits) {
          const change = {
            range: {
              start: plain.positionAt(Math.min(from, to)),
              end: plain.positionAt(Math.max(from, to)),
            },
            text: inserted,
          };
          edited.apply(change);
          plain = TextDocument.update(plain, [change], 1);
        }
        expect([edited.text(), edited.lineCount]).toEqual([plain.getText(), plain.lineCount]);
        initial.split('\n').forEach((original, base) => {
          const { line, untouched } = edited.fromBase(base);
          if (untouched) expect([edited.line(line), edited.toBase(line)]).toEqual([original, base]);
        });
      }),
      { numRuns: 1000 },
    );
  });

  test('that is large is not scanned again after an edit, and its answers follow', async () => {
    const project = new Project();
    writeSources(project.root, 20);
    writeVerilog(project.path('big.sv'), 400_000, 20);
    const workspace = await indexed(project);
    const [path, source] = [project.path('big.sv'), project.path(sourcePath(3))];
    workspace.generated.open(path, 'verilog', project.read('big.sv'));
    const file = await workspace.generated.get(path);
    const linesNow = async () =>
      (await reverse(workspace, source, sourceLine(150)))
        .map((place) => Number(place.split(':').at(-1)))
        .sort((a, b) => a - b);
    const [first, second] = await linesNow();
    const at = (line) => ({ line, character: 0 });
    workspace.generated.edit(path, [
      { range: { start: at(second), end: at(second + 1) }, text: '' },
      { range: { start: at(0), end: at(0) }, text: `\n${file.line(first)}\n` },
    ]);
    expect(await workspace.generated.get(path)).toBe(file);
    expect(await linesNow()).toEqual([1, first + 2]);
  });
});

describe('what a source became', () => {
  test('line by line', async () => {
    const project = Project.copyOf();
    const fates = await fatesOf(await indexed(project), project.path(TIMER));
    const fateOf = (text) => fates.get(project.lineOf(TIMER, text));
    expect(['count + step', 'val halfway', 'io.count :=', 'import chisel3._'].map(fateOf)).toEqual([
      'hardware',
      'optimised',
      'hardware',
      undefined,
    ]);
  });

  test('nothing is called optimised away where there is no Verilog', async () => {
    const project = Project.copyOf();
    const fates = await fatesOf(
      await indexed(project, { settings: { generatedFiles: ['*.fir'] } }),
      project.path(TIMER),
    );
    expect(new Set(fates.values())).toEqual(new Set(['hardware']));
  });

  test('class by class, in every build, also where a module has no locator', async () => {
    const project = Project.copyOf(CHISEL);
    const name = 'src/main/scala/fixture/Tabs.scala';
    const modules = await modulesByClass(await indexed(project), project.path(name));
    expect([...modules.keys()]).toEqual([project.lineOf(name, 'class Tabs')]);
    expect(
      [...modules.values()][0].map(({ file }) => relative(project.path('generated'), file.path)),
    ).toEqual([
      'chisel3/Core.v',
      'chisel6/Core.sv',
      'chisel7-bracketed/Tabs.sv',
      'chisel7/Tabs.sv',
    ]);
  });
});

test("a table has its file's instances, wherever its chunks end", async () => {
  const instances = `  Plain a (\n    .x (x)\n  );
  Box #(\n    .WIDTH(8),\n    .DEPTH(2)\n  ) b (\t// A.scala:1:1\n    .x (x)\n  );
  Box #(.WIDTH(f(8))) \\c[0]  (\n    .x\n      (x),\n    .y (y)\n  );
`;
  const expected = 'Top Plain a\nTop Box b\nTop Box c[0]\nTop Check d\n';
  await fc.assert(
    fc.asyncProperty(fc.nat(instances.length), async (inFirstChunk) => {
      const head = 'module Top;\n';
      const filler = `//${' '.repeat(256 * 1024 - head.length - inFirstChunk - 3)}\n`;
      const project = new Project({
        'Top.v': `${head}${filler}${instances}endmodule\nbind Top Check d ();\n`,
      });
      const file = await openWorkspace(project).generated.get(project.path('Top.v'));
      expect(file.table.packed.instances).toBe(expected);
    }),
  );
});
