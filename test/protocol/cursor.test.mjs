import { readFileSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import MarkdownIt from 'markdown-it';
import { describe, expect, test } from 'vitest';
import { uriOf } from '../support/lspClient.mjs';
import { CHISEL } from '../support/paths.mjs';
import { libraryFile, mavenJar, Project, TIMER, TIMER_SV, writeJar } from '../support/project.mjs';
import { ADDER, adderVerilog } from '../support/samples.mjs';
import { newFolder } from '../support/workspace.mjs';
import { AS_EXTENSION, serve, targetsOf } from './serve.mjs';

async function onExample(options) {
  const project = Project.copyOf();
  const server = await serve(project, options);
  await server.open(project.path(TIMER_SV));
  return { project, server, at: (word) => project.place(TIMER_SV, 'count + {', word) };
}

describe('definition', () => {
  test("goes to the entry's own place, and underlines only it", async () => {
    const { server, at } = await onExample();
    const [, line, character] = at(':29:20');
    const links = await server.definition(...at('29'));
    expect([targetsOf(links), links[0].originSelectionRange]).toEqual([
      ['Timer.scala:29:20'],
      { start: { line, character }, end: { line, character: character + 6 } },
    ]);
    expect(targetsOf(await server.definition(...at('demo/Timer')))).toEqual(['Timer.scala:17:22']);
  });

  test('offers all on the opening, best first, and nothing on the code', async () => {
    const { server, at } = await onExample();
    expect(targetsOf(await server.definition(...at('//')))).toEqual([
      'Timer.scala:29:20',
      'Timer.scala:17:22',
    ]);
    expect([await server.definition(...at('count')), await server.hover(...at('count'))]).toEqual([
      null,
      undefined,
    ]);
  });

  test('tells columns in braces apart, in a file that is not open', async () => {
    const project = Project.copyOf();
    const server = await serve(project);
    const at = (word) => project.place('generated/Logger.sv', '{17,20}', word);
    expect([
      targetsOf(await server.definition(...at('17'))),
      targetsOf(await server.definition(...at('20'))),
    ]).toEqual([['Logger.scala:21:17'], ['Logger.scala:21:20']]);
  });

  test("follows a reference in Chisel 6's assertion message", async () => {
    const project = Project.copyOf(CHISEL);
    const server = await serve(project);
    expect(
      targetsOf(
        await server.definition(
          ...project.place('generated/chisel6/Core.sv', 'at Alu.scala', 'Alu.scala:22 '),
        ),
      ),
    ).toEqual(['Alu.scala:22:3']);
  });

  test('gives plain locations to a client without links, with no folder open', async () => {
    const { project, server, at } = await onExample({ roots: [], capabilities: {} });
    expect(await server.definition(...at('29'))).toEqual([
      {
        uri: uriOf(project.path(TIMER)),
        range: { start: { line: 28, character: 19 }, end: { line: 28, character: 20 } },
      },
    ]);
  });

  test('follows unsaved edits on both sides', async () => {
    const { project, server, at } = await onExample();
    const [path, line, character] = at('29');
    await server.open(project.path(TIMER));
    await server.edit(project.path(TIMER), [5, 0], '// one\n// two\n');
    await server.edit(path, [0, 0], '\n');
    expect(targetsOf(await server.definition(path, line + 1, character))).toEqual([
      'Timer.scala:31:20',
    ]);
    expect(await server.hover(path, line + 1, character)).toContain(
      'Moved from line 29, where it was before the unsaved edits',
    );
    await server.close(project.path(TIMER));
    expect(targetsOf(await server.definition(path, line + 1, character))).toEqual([
      'Timer.scala:29:20',
    ]);
  });
});

describe('hover', () => {
  test('shows the line in its context, a mark under the column, and a link', async () => {
    const { project, server, at } = await onExample();
    expect(await server.hover(...at('29'))).toBe(
      [
        `[Timer.scala:29:20](${uriOf(project.path(TIMER))}#L29,20) · ${TIMER}\n`,
        '```scala',
        '27    count := count - io.limit',
        '28  }.elsewhen(io.enable) {',
        '29    count := count + step',
        '                     ^',
        '30  }',
        '```',
      ].join('\n'),
    );
  });

  test('puts the mark right after tabs and wide characters', async () => {
    const project = Project.copyOf(CHISEL);
    const server = await serve(project);
    expect(
      await server.hover(...project.place('generated/chisel3/Core.v', 'assign twice', 'Tabs')),
    ).toContain(`11  /* Zähler 🙂 */ twice := in + in\n${' '.repeat(32)}^`);
  });

  test('shows the old text of a rewritten line', async () => {
    const { project, server, at } = await onExample();
    await server.open(project.path(TIMER), project.read(TIMER).replace('+ step', '+ 2.U'));
    expect(await server.hover(...at('29'))).toMatch(
      /the HDL was generated[^]*It was:[^]*count \+ step[^]*Now:[^]*count \+ 2\.U/,
    );
  });

  test('on the opening is capped', async () => {
    const project = new Project({
      'a.v': `x; // @[A.scala ${Array.from({ length: 30 }, (_, index) => `${index + 1}:1`).join(' ')}]`,
    });
    expect(await (await serve(project)).hover(...project.place('a.v', 'x', '@['))).toMatch(
      /and 22 more$/,
    );
  });

  test('on a missing file says what was looked for, and links to the setting', async () => {
    const project = new Project({ 'a.v': adderVerilog('lib/Gone.scala') });
    const text = await (
      await serve(project, { options: AS_EXTENSION })
    ).hover(...project.place('a.v', 'reg', 'Gone'));
    expect(text).toMatch(
      /Looked for lib\/Gone.scala under [^]*\(command:workbench.action.openSettings\?%5B%22hdlLocator.sourceRoots/,
    );
  });

  test('carries on through another generated file', async () => {
    const project = Project.copyOf();
    project.write('netlist.v', '(* src = "generated/Timer.sv:23.16-23.53" *)\n');
    expect(
      await (await serve(project)).hover(...project.place('netlist.v', 'src', 'Timer')),
    ).toMatch(/Timer.sv:23:16[^]*comes from[^]*count := count \+ step/);
  });

  test('keeps what paths and sources hold as plain text', async () => {
    const nasty = '`x` <img src=x> **b** www.example.com [c](command:evil) _d_';
    const project = new Project({
      [`${nasty}/Adder.scala`]: ADDER.replace(
        '& left(7)',
        '& left(7) /* \n```\n[c](command:evil) <b> */',
      ),
      'a.v': `x; // @[${nasty}/Adder.scala 6:24]\ny; // @[${nasty}/https://example.com/Gone.scala 1:1]`,
    });
    const server = await serve(project, { options: AS_EXTENSION });
    for (const [line, links] of [
      ['x;', [/^file:/]],
      ['y;', [/^command:workbench.action.openSettings/, /^command:hdlLocator.locateFile/]],
    ]) {
      const markdown = new MarkdownIt({ html: true, linkify: true });
      markdown.validateLink = () => true;
      const html = markdown.render(await server.hover(...project.place('a.v', line, '.scala')));
      expect([...html.matchAll(/href="(.*?)"/g)].map(([, href]) => href)).toEqual(
        links.map((link) => expect.stringMatching(link)),
      );
      expect(html).toContain(markdown.utils.escapeHtml(nasty));
      expect(html).not.toMatch(/<(img|b|em)\b/);
    }
  });
});

describe('a library source', () => {
  const text = libraryFile('util', [130, 16]);
  async function withJar(options) {
    const HOME = newFolder();
    await writeJar(mavenJar(HOME, '7.14.0'), { 'chisel3/util/Mux.scala': text });
    const { server, at } = await onExample({ env: { HOME }, options });
    return {
      server,
      link: (await server.definition(...at('Mux')))[0],
      hover: await server.hover(...at('Mux')),
    };
  }

  test('is a read-only file for any client', async () => {
    const { link, hover } = await withJar();
    const path = fileURLToPath(link.targetUri);
    expect([readFileSync(path, 'utf8'), statSync(path).mode & 0o222, hover]).toEqual([
      text,
      0,
      expect.stringContaining('130             call(util)'),
    ]);
  });

  test('has a scheme of its own for the extension, and leads back to its HDL', async () => {
    const {
      server,
      link: { targetUri: uri },
    } = await withJar(AS_EXTENSION);
    expect([uri.split(':')[0], (await server.request('hdlLocator/content', { uri })).text]).toEqual(
      ['hdl-locator-library', text],
    );
    expect(
      (await server.request('hdlLocator/generated', { uri, first: 129, last: 129 })).groups.map(
        ({ path }) => path,
      ),
    ).toEqual([TIMER_SV, 'generated/Top.fir']);
  });
});

test('FIRRTL has an outline and folds, and Verilog is left to its own extension', async () => {
  const { project, server } = await onExample();
  const ask = (method, name) =>
    server.request(`textDocument/${method}`, { textDocument: { uri: uriOf(project.path(name)) } });
  const [circuit] = await ask('documentSymbol', 'generated/Top.fir');
  expect([circuit.name, ...circuit.children.map(({ name }) => name)]).toEqual([
    'Top',
    'Verification',
    'Timer',
    'Queue2_UInt8',
    'Logger',
    'Top',
  ]);
  expect(circuit.children[1].children.map(({ name }) => name)).toEqual([
    'clock',
    'reset',
    'io',
    'count',
    'step',
    'reached',
    'halfway',
  ]);
  const lineOf = (text) => project.lineOf('generated/Top.fir', text);
  expect(await ask('foldingRange', 'generated/Top.fir')).toEqual(
    expect.arrayContaining([
      { startLine: lineOf('module Timer'), endLine: lineOf('connect io.fired') },
      { startLine: lineOf('when io.clear'), endLine: lineOf('when io.clear') + 1 },
      { startLine: lineOf('circuit'), endLine: lineOf(']]') },
    ]),
  );
  expect([await ask('documentSymbol', TIMER_SV), await ask('foldingRange', TIMER_SV)]).toEqual([
    null,
    null,
  ]);
});

test('positions outside the text, and files that are not there, have no answer', async () => {
  const { project, server } = await onExample();
  const answers = [
    [TIMER_SV, 9999, 0],
    [TIMER_SV, 22, 9999],
    ['gone.v', 0, 0],
    [TIMER, 28, 10],
  ].map(([name, ...position]) => server.hover(project.path(name), ...position));
  expect(await Promise.all(answers)).toEqual(Array(4).fill(undefined));
});
