import { execFileSync } from 'node:child_process';
import { mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Project } from '../support/project.mjs';
import { ADDER, adderVerilog, UNRELATED } from '../support/samples.mjs';
import { answersIn, openWorkspace, originsIn, summary } from '../support/workspace.mjs';

const SOURCE = 'hw/src/main/scala/Adder.scala';
const GENERATED = 'hw/build/Adder.v';
const at = (...paths) =>
  `${paths.length > 1 ? 'ambiguous' : 'found'} current ${paths.map((path) => `${path}:6:24`).join(' ')}`;

async function answer(written, files, options) {
  const project = new Project({ [GENERATED]: adderVerilog(written), ...files });
  return (await answersIn(project, GENERATED, options))[2];
}

async function resolutionOf(project, options, index = 0) {
  return (await originsIn(openWorkspace(project, options), project.path(GENERATED)))[index]
    .resolution;
}

test.each([
  ['relative to the workspace', SOURCE],
  ['relative to a sub-project', 'src/main/scala/Adder.scala'],
  ['bare', 'Adder.scala'],
  ["another machine's", '/home/dev/chip/src/main/scala/Adder.scala'],
  ['without its leading slash', 'home/dev/chip/src/main/scala/Adder.scala'],
  ['Windows, project-relative', String.raw`\\src\\main\\scala\\Adder.scala`],
  ['Windows, with a drive', String.raw`C:\\My Drive\\chip\\src\\main\\scala\\Adder.scala`],
  ['in another letter case', 'SRC/main/scala/adder.scala'],
  ['bare, in another letter case', 'adder.scala'],
  ['with dots', '../hw/./src/main/scala/Adder.scala'],
])('a path that is %s', async (_, written) => {
  expect(await answer(written, { [SOURCE]: ADDER })).toBe(at(SOURCE));
});

test('an absolute path outside the workspace, with and without its slash', async () => {
  const project = new Project({ 'elsewhere/Adder.scala': ADDER, 'hw/build.sbt': '' });
  const absolute = project.path('elsewhere/Adder.scala');
  for (const written of [absolute, absolute.slice(1)]) {
    project.write(GENERATED, adderVerilog(written));
    expect((await answersIn(project, GENERATED, { roots: ['hw'] }))[2]).toBe(
      at('elsewhere/Adder.scala'),
    );
  }
});

describe('namesakes', () => {
  test.each([
    [
      'the longer suffix wins',
      'lib/alu/Adder.scala',
      { 'hw/Adder.scala': ADDER, 'far/lib/alu/Adder.scala': ADDER },
      ['far/lib/alu/Adder.scala'],
    ],
    [
      'then the nearer file',
      'Adder.scala',
      { [SOURCE]: ADDER, 'other/src/Adder.scala': ADDER },
      [SOURCE],
    ],
    [
      'a tie is offered',
      'Adder.scala',
      { 'a/Adder.scala': ADDER, 'b/Adder.scala': ADDER },
      ['a/Adder.scala', 'b/Adder.scala'],
    ],
    [
      'evidence beats nearness',
      'Adder.scala',
      { [SOURCE]: UNRELATED, 'far/Adder.scala': ADDER },
      ['far/Adder.scala'],
    ],
    [
      'a copy in a build folder loses',
      'Adder.scala',
      { 'src/Adder.scala': ADDER, 'hw/build/copy/Adder.scala': ADDER },
      ['src/Adder.scala'],
    ],
    [
      'names decide where columns cannot',
      'Adder.scala',
      {
        [SOURCE]: ADDER.replaceAll('total', 'other')
          .replaceAll('carry', 'spill')
          .replace('Adder', 'Thing'),
        'far/Adder.scala': ADDER,
      },
      ['far/Adder.scala'],
    ],
  ])('%s', async (_, written, files, expected) => {
    expect(await answer(written, files)).toBe(at(...expected));
  });

  test('an edited original beats its copy, which shows what moved', async () => {
    expect(
      await answer('Adder.scala', { [SOURCE]: `\n\n${ADDER}`, 'hw/build/copy/Adder.scala': ADDER }),
    ).toBe(`found moved ${SOURCE}:8:24`);
  });

  test("another project's twin is not taken for the project's own edited file", async () => {
    expect(
      await answer('Adder.scala', {
        'hw/build.sbt': '',
        [SOURCE]: `\n\n${ADDER}`,
        'other/Adder.scala': ADDER,
      }),
    ).toMatch(/^ambiguous/);
  });

  test.each(['Adder.scala', 'generators/rocket/src/main/scala/Adder.scala'])(
    'a lone stranger is only a guess for %s',
    async (written) => {
      const project = new Project({ [GENERATED]: adderVerilog(written), [SOURCE]: UNRELATED });
      const { status, targets, guesses, problem } = await resolutionOf(project);
      expect([status, targets, guesses[0].source.path]).toEqual([
        'missing',
        [],
        project.path(SOURCE),
      ]);
      expect(problem.reason).toMatch(/none of 4 locators fit/);
    },
  );

  test('a file in another letter case that only partly fits is a relative, not the file', async () => {
    const long = ADDER.replace('}', '  total := total + left\n'.repeat(8));
    const extra = [8, 9, 10, 11, 12, 40, 41, 42]
      .map((line) => `x <= y; // @[ADDER.scala ${line}:18]\n`)
      .join('');
    const project = new Project({
      [GENERATED]: adderVerilog('ADDER.scala') + extra,
      [SOURCE]: long,
    });
    expect(new Set(await answersIn(project, GENERATED))).toEqual(new Set(['missing']));
  });

  test('one chance landing in a common name does not count where the other sources are absent', async () => {
    const lone = 'wire _T_1; // @[package.scala 6:24]\n';
    const project = new Project({ [GENERATED]: lone, 'hw/package.scala': ADDER });
    expect(await answersIn(project, GENERATED)).toEqual([at('hw/package.scala')]);
    project.write(GENERATED, lone + adderVerilog('Monitor.scala'));
    expect((await answersIn(project, GENERATED))[0]).toBe('missing');
  });

  test('one stray position does not claim a namesake in another workspace folder', async () => {
    const project = new Project({
      [GENERATED]: 'wire _T; // @[Decode.scala 90:9]',
      'lib/Decode.scala': UNRELATED,
    });
    expect(await answersIn(project, GENERATED, { roots: ['hw', 'lib'] })).toEqual(['missing']);
  });

  test('one landing is not trusted where the other sources are of another version', async () => {
    const names = ['hw/A.scala', 'hw/B.scala', 'hw/C.scala'];
    const project = new Project({
      [GENERATED]: `wire _T; // @[${SOURCE} 6:24]\n${names.map(adderVerilog).join('')}`,
      [SOURCE]: ADDER,
    });
    for (const name of names) project.write(name, `\n${ADDER}`);
    expect((await answersIn(project, GENERATED))[0]).toBe(`found stale ${SOURCE}:6:24`);
  });

  test('a moved tree is learned from the paths that resolve', async () => {
    const files = {
      'Moved/Adder.scala': ADDER,
      'Moved/Util.scala': UNRELATED,
      'hw/Util.scala': UNRELATED,
    };
    const project = new Project({
      ...files,
      [GENERATED]: `${adderVerilog('generators/x/Adder.scala')}x; // @[generators/x/Util.scala 1:3]\n`,
    });
    expect((await answersIn(project, GENERATED)).at(-1)).toBe('found stale Moved/Util.scala:1:3');
  });

  test('SpinalHDL never means a Chisel file, and its names pick among the rest', async () => {
    const spinal = ADDER.replace('chisel3', 'spinal.core');
    const project = new Project({
      [GENERATED]: [5, 6, 7]
        .map(
          (line, index) =>
            `assign ${['total', 'carry', 'total'][index]} = 0; // @ Adder.scala l${line}\n`,
        )
        .join(''),
      'hw/build/Adder.scala.d/Adder.scala': ADDER,
      'hw/old/Adder.scala': spinal.replace('\n\n', '\n\nclass A\nclass B\nclass C\n'),
      'far/Adder.scala': spinal,
    });
    expect((await answersIn(project, GENERATED))[1]).toBe('found current far/Adder.scala:6:3');
  });

  test("a bare name can be the project's file and the library's at once", async () => {
    const project = new Project({
      [GENERATED]: `${adderVerilog('Counter.scala')}reg value; // @[Counter.scala 61:40]\n`,
      'hw/Counter.scala': ADDER,
    });
    expect((await answersIn(project, GENERATED)).slice(2)).toEqual([
      at('hw/Counter.scala'),
      'found current hw/Counter.scala:7:18',
      'missing',
    ]);
    expect((await resolutionOf(project, {}, 4)).problem.kind).toBe('library');
  });

  test('a pick settles a tie until it is undone', async () => {
    const project = new Project({
      [GENERATED]: adderVerilog('Adder.scala'),
      'a/Adder.scala': ADDER,
      'b/Adder.scala': ADDER,
    });
    const workspace = openWorkspace(project);
    const now = async () =>
      summary(project, (await originsIn(workspace, project.path(GENERATED)))[2]);
    workspace.setChoices([
      {
        folder: project.path('hw/build'),
        written: 'Adder.scala',
        target: project.path('b/Adder.scala'),
      },
    ]);
    expect(await now()).toBe(at('b/Adder.scala'));
    workspace.setChoices([]);
    expect(await now()).toBe(at('a/Adder.scala', 'b/Adder.scala'));
  });
});

describe('settings override the search', () => {
  const files = { [SOURCE]: ADDER, 'vendor/main/scala/Adder.scala': ADDER };
  test.each([
    [{ sourceRoots: ['vendor'] }],
    [{ pathMappings: { src: 'vendor', '': 'nowhere' } }],
    [{ pathMappings: { 'src/main/scala/Adder.scala': 'vendor/main/scala' } }],
  ])('%j', async (settings) => {
    expect(await answer('src/main/scala/Adder.scala', files, { roots: ['hw'], settings })).toBe(
      at('vendor/main/scala/Adder.scala'),
    );
  });

  test('a prefix matches whole folders, and one that leads nowhere is named', async () => {
    const project = new Project({
      [GENERATED]: adderVerilog('src/main/scala/Adder.scala'),
      ...files,
    });
    expect(
      (await resolutionOf(project, { settings: { pathMappings: { sr: 'vendor' } } })).status,
    ).toBe('found');
    expect(
      (await resolutionOf(project, { settings: { pathMappings: { src: 'gone' } } })).problem.reason,
    ).toMatch(/pathMappings leads to .*gone.*no such file/);
  });
});

describe('the workspace', () => {
  test('may have several folders', async () => {
    expect(
      await answer('Adder.scala', { 'lib/Adder.scala': ADDER }, { roots: ['hw', 'lib'] }),
    ).toBe(at('lib/Adder.scala'));
  });

  test('may have none', async () => {
    expect(await answer('Adder.scala', { [SOURCE]: ADDER }, { roots: [] })).toBe(at(SOURCE));
  });

  test('may hold links, and cycles of them', async () => {
    const project = new Project({
      [GENERATED]: adderVerilog('Adder.scala'),
      'outside/Adder.scala': ADDER,
    });
    for (const [link, target] of [
      ['hw/lib', 'outside'],
      ['hw/same', 'outside'],
      ['outside/back', 'hw'],
      ['hw/build/up', 'hw'],
      ['hw/loop', 'hw/loop'],
    ]) {
      symlinkSync(project.path(target), project.path(link));
    }
    expect((await answersIn(project, GENERATED, { roots: ['hw'] }))[2]).toBe(
      at('hw/lib/Adder.scala'),
    );
  });

  test('notices a source that appears, moves and goes', async () => {
    const project = new Project({ [GENERATED]: adderVerilog('Adder.scala') });
    const workspace = openWorkspace(project);
    const now = async () =>
      summary(project, (await originsIn(workspace, project.path(GENERATED)))[2]);
    expect(await now()).toBe('missing');
    project.write('a/deep/Adder.scala', ADDER);
    expect(await now()).toBe(at('a/deep/Adder.scala'));
    renameSync(project.path('a'), project.path('b'));
    expect(await now()).toBe(at('b/deep/Adder.scala'));
    project.remove('b');
    expect(await now()).toBe('missing');
  });
});

test('FIRRTL positions have 0-based columns, and lead into the .fir', async () => {
  const fir = 'circuit Adder :\n  module Adder :\n    wire t : UInt\n';
  const project = new Project({
    [GENERATED]:
      'module Adder( // @[:@2.2]\nwire t; // @[:soc.fir@3.4]\nwire t; // @[soc.fir 3:4]\nwire t;\t// hw/soc.fir:3:5\n',
    'hw/build/Adder.fir': fir,
    'hw/soc.fir': fir,
  });
  expect(await answersIn(project, GENERATED)).toEqual([
    'found current hw/build/Adder.fir:2:3',
    ...Array(3).fill('found current hw/soc.fir:3:5'),
  ]);
});

describe('what cannot be shown says why', () => {
  test.each([
    ['<stdin>', () => {}, /FIRRTL that Chisel piped/],
    ['cmd3.sc', () => {}, /notebook cell/],
    ['Gone.scala', () => {}, /Looked for Gone.scala under/],
    ['/etc/passwd', () => {}, /outside the workspace/],
    ['/dev/zero', () => {}, /outside the workspace/],
    [
      'hw/Link.scala',
      (project) => symlinkSync('/etc/passwd', project.path('hw/Link.scala')),
      /outside the workspace/,
    ],
    ['hw/Folder.scala', (project) => mkdirSync(project.path('hw/Folder.scala')), /it is a folder/],
    [
      'hw/Pipe.scala',
      (project) => execFileSync('mkfifo', [project.path('hw/Pipe.scala')]),
      /device, pipe or socket/,
    ],
    [
      'hw/Binary.scala',
      (project) => project.write('hw/Binary.scala', Buffer.from([1, 2, 3, 0, 0, 0, 0, 9])),
      /binary file/,
    ],
  ])('%s', async (written, prepare, reason) => {
    const project = new Project({ [GENERATED]: `wire t; // @[${written} 1:1]\n` });
    prepare(project);
    expect(await resolutionOf(project)).toMatchObject({
      status: 'missing',
      guesses: [],
      problem: { reason: expect.stringMatching(reason) },
    });
  });
});
