import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';
import { manifest, root } from '../../scripts/project.mjs';
import { CHISEL, FIXTURES } from '../support/paths.mjs';

await oniguruma.loadWASM(
  readFileSync(createRequire(import.meta.url).resolve('vscode-oniguruma/release/onig.wasm')),
);

const { grammars } = manifest.contributes;
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  getInjections: (scope) =>
    grammars.filter(({ injectTo }) => injectTo?.includes(scope)).map(({ scopeName }) => scopeName),
  async loadGrammar(scope) {
    const own = grammars.find(({ scopeName }) => scopeName === scope);
    if (own) return JSON.parse(readFileSync(join(root, own.path), 'utf8'));
    // All that the injection needs of a Verilog extension's grammar.
    return {
      scopeName: scope,
      patterns: [
        { begin: '//', end: '$\\n?', name: scope.replace('source', 'comment.line.double-slash') },
      ],
    };
  },
});

async function tokenize(scope, text) {
  const grammar = await registry.loadGrammar(scope);
  let stack = textmate.INITIAL;
  const tokens = text.split('\n').flatMap((line) => {
    const result = grammar.tokenizeLine(line, stack);
    stack = result.ruleStack;
    return result.tokens.map(({ startIndex, endIndex, scopes }) => ({
      text: line.slice(startIndex, endIndex).trim(),
      scopes: scopes.join(' '),
    }));
  });
  return {
    depth: stack.depth,
    withScope: (part) =>
      tokens
        .filter(({ scopes, text: word }) => word && scopes.includes(part))
        .map((token) => token.text),
  };
}

describe('FIRRTL', () => {
  test.each([
    ['FIRRTL version 7.0.0', 'constant.numeric', ['7.0.0']],
    ['  public module Top enablelayer A :', 'entity.name.type', ['Top']],
    ['  extmodule `0box` :', 'entity.name.type', ['`0box`']],
    ['  layer Assert, bind, "a/b" :', 'constant.language', ['bind']],
    ['    inst q of Queue', 'storage.type', ['inst']],
    [
      '    output io : { flip a : const UInt<1>, p : Probe<Clock>}',
      'support.type',
      ['UInt', 'Probe', 'Clock'],
    ],
    ['    output io : { flip a : const UInt<1>}', 'storage.modifier', ['flip', 'const']],
    [
      '    regreset r : SInt<8>, clock, reset, SInt<8>(-0h1f)',
      'constant.numeric',
      ['8', '8', '-0h1f'],
    ],
    ['    node add = add(io.mux, mux(a1, b, c))', 'support.function', ['add', 'mux']],
    ['    infer mport p = ram[a], clock', 'variable.other.definition', ['p']],
    ['    else when a : skip', 'keyword.control', ['else when', 'skip']],
    ['    match x :', 'keyword.control', ['match']],
    ['    connect connect, when', 'keyword', ['connect']],
    ['    define p = probe(x)', 'keyword.other', ['define']],
    ['      read-under-write => undefined', 'support.type.property-name', ['read-under-write']],
    ['    io.out <= UInt<1>("h01")', 'keyword.operator', ['<=']],
    ['    io.out <= UInt<1>("h01")', 'constant.numeric', ['1', '"h01"']],
    ['    when <= a', 'keyword.control', []],
    ['    reg is invalid', 'keyword.other', ['is invalid']],
    ['    reg r : UInt, clock with : (reset => (reset, r))', 'keyword.other', ['with', 'reset']],
    ['    printf(clock, en, "a ; @[b] %d\\n", t) : p', 'comment', []],
    ['    printf(clock, en, "%d\\n", t)', 'constant', ['%d', '\\n']],
    ['    skip @[a\\].scala 1:2] ; note', 'comment.line', ['; note']],
    [
      'circuit A :%[[{"class":"a[]]", "n":[1]}]] ; end',
      'support.type.property-name',
      ['"class"', '"n"'],
    ],
  ])('%s has %s', async (line, scope, expected) => {
    expect((await tokenize('source.firrtl', line)).withScope(scope)).toEqual(expected);
  });

  test.each(['chisel3', 'chisel6', 'chisel7'])(
    'real output of %s has its modules and locators marked, and nothing left open',
    async (version) => {
      const text = readFileSync(join(CHISEL, 'generated', version, 'Core.fir'), 'utf8');
      const { depth, withScope } = await tokenize('source.firrtl', text);
      expect(withScope('entity.name.type')).toEqual(
        expect.arrayContaining(['Core', 'Alu', 'Tabs']),
      );
      expect([depth, withScope('locator').filter((word) => word === '@[').length]).toEqual([
        1,
        text.split('@[').length - 1,
      ]);
    },
  );
});

describe('the colours for where no extension has any', () => {
  test('claim no file', () => {
    const own = manifest.contributes.languages.filter(({ id }) =>
      /^hdl-locator-(?:verilog|scala)/.test(id),
    );
    expect(own.map((language) => Object.keys(language).sort())).toEqual(
      Array(2).fill(['aliases', 'configuration', 'id']),
    );
  });

  test.each([
    ['verilog', "  else if (reg_a) count <= 8'h1F; // if", 'keyword.control', ['else', 'if']],
    ['verilog', "  wire [7:0] a2 = \\b.if[3] + 8'h1F;", 'constant.numeric', ['7', '0', "8'h1F"]],
    ['scala', 'val count = RegInit(0.U) /* Not */', 'entity.name.type', ['RegInit', 'U']],
    ['scala', 'when(a) { printf("if // \\" ") } else', 'keyword.control', ['when', 'else']],
  ])('%s: %s has %s', async (language, line, scope, expected) => {
    const { depth, withScope } = await tokenize(`source.hdl-locator-${language}`, line);
    expect([depth, withScope(scope)]).toEqual([1, expected]);
  });
});

describe.each(['source.verilog', 'source.systemverilog', 'source.hdl-locator-verilog'])(
  'in %s',
  (scope) => {
    const cases = readFileSync(join(FIXTURES, 'locators.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));

    test.each(cases.filter(({ extension, text }) => extension !== 'fir' && text.includes('//')))(
      '$name',
      async ({ text, written }) => {
        const { depth, withScope } = await tokenize(scope, text);
        expect([depth, withScope('meta.locator').length > 0]).toEqual([1, written.length > 0]);
        expect(withScope('constant.numeric.locator')).toEqual(
          expect.arrayContaining(written.map(([, line]) => String(line))),
        );
      },
    );

    test('paths are links, and a note after them is not', async () => {
      const { withScope } = await tokenize(
        scope,
        'x;\t// src/A.scala:1:2, :3:4, B.scala:5:6 (moved 2 up)',
      );
      expect([withScope('markup.underline.link'), withScope('meta.locator').join('')]).toEqual([
        ['src/A.scala', 'B.scala'],
        'src/A.scala:1:2,:3:4,B.scala:5:6',
      ]);
    });
  },
);
