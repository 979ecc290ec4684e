import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { run } from '../support/cli.mjs';
import { Project, TIMER_SV } from '../support/project.mjs';
import { ADDER, adderVerilog } from '../support/samples.mjs';

describe("the editor's path mappings", () => {
  const files = {
    'gen/Adder.v': adderVerilog('old/Former.scala'),
    'a/Latter.scala': ADDER,
    'b/Other.scala': ADDER,
  };
  const MAPPING =
    '{ "hdlLocator.pathMappings": { "old/Former.scala": "a/Latter.scala", }, /* ours */ }';
  const source = (project, ...flags) => run(project, ['source', 'gen/Adder.v:3', ...flags]);

  test.each([
    ['.vscode/settings.json', MAPPING],
    ['hw.code-workspace', `{ "settings": ${MAPPING} }`],
  ])('are read from %s, and flags win', (name, content) => {
    const project = new Project({ ...files, [name]: content });
    expect(source(project).lines[0]).toMatch(/^a\/Latter.scala:6/);
    expect(source(project, '--path-mapping', 'old/Former.scala=b/Other.scala').lines[0]).toMatch(
      /^b\/Other/,
    );
  });

  test('that cannot be read are named, and stop nothing', () => {
    const project = new Project({
      ...files,
      '.vscode/settings.json': `{\n"x" 1, ${MAPPING.slice(1)}`,
    });
    expect(source(project).stderr).toMatch(/settings\.json: ColonExpected on line 2/);
  });

  test('cannot show a file that is no source', () => {
    const outside = new Project({ secret: 'hidden\n' });
    const project = new Project({
      'gen/Adder.v': '\n\nwire a; // @[x/secret 1:1]\n',
      '.vscode/settings.json': JSON.stringify({ 'hdlLocator.pathMappings': { x: outside.root } }),
    });
    const { stdout } = source(project);
    expect(stdout).toContain('not a source file');
    expect(stdout).not.toContain('hidden');
  });
});

test.runIf(existsSync('/proc/self'))('a cache folder that cannot be made holds nothing up', () => {
  const env = { ...process.env, HDL_LOCATOR_CACHE: '/proc/hdl-locator/cache' };
  const { status, lines } = run(Project.copyOf(), ['source', `${TIMER_SV}:23`], {
    env,
    timeout: 30_000,
  });
  expect([status, lines[0]]).toEqual([0, expect.stringContaining('count := count + step')]);
});

test('a glob may have backslashes, and one that matches nothing is named', () => {
  const check = (glob) => run(Project.copyOf(), ['check', '--generated-files', glob]);
  expect(check('generated\\Timer*.sv').lines.at(-1)).toMatch(/in 1 file:/);
  expect(check('build/*.sv').stderr).toContain('no HDL file matches build/*.sv');
});
