import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { leavesIn, readCircuit } from '../support/firrtl.mjs';
import { FIXTURES } from '../support/paths.mjs';

const read = (name) => readFileSync(join(FIXTURES, name), 'utf8');

async function body(text, preamble = 'FIRRTL version 4.0.0\ncircuit M :') {
  const { modules, typeOf } = await readCircuit(
    `${preamble}\n  module M :\n${text.replace(/^/gm, '    ')}`,
  );
  const [module] = modules;
  return { ...module, typeOf: (name) => typeOf(module, name) };
}

/** `sink if a and not b` for each connect. */
function connectsIn({ statements }) {
  return statements
    .filter(({ kind }) => kind === 'connect')
    .map(({ sink, block }) => {
      const conditions = [];
      for (let at = block; at; at = at.head.block) {
        const { name, texts } = at.head.condition ?? { name: '?' };
        conditions.unshift(`${at.isTaken ? '' : 'not '}${name ?? texts[0]}`);
      }
      return [sink.name, conditions.join(' and ')].filter(Boolean).join(' if ');
    });
}

test('no statement that Chisel 3.5, 6 or 7 wrote is skipped', async () => {
  const names = readdirSync(FIXTURES, { recursive: true }).filter((name) => name.endsWith('.fir'));
  expect(names.length).toBeGreaterThan(20);
  for (const name of names) {
    const { modules } = await readCircuit(read(name));
    expect([name, modules.flatMap(({ skipped }) => skipped)]).toEqual([name, []]);
  }
});

test.each(['chisel3/Widths.v', 'chisel6/Widths.sv', 'chisel7/Widths.sv'])(
  'the inferred widths are those of the registers in %s',
  async (name) => {
    const path = `widths/generated/${name}`;
    const { modules, typeOf } = await readCircuit(read(path.replace(/\w+$/, 'fir')));
    const top = modules.find((module) => module.name === 'Widths');
    const inferred = top.statements
      .filter(({ kind }) => kind === 'register')
      .flatMap((register) => leavesIn(typeOf(top, register.name), register.name));
    const declared = new Map(
      [...read(path).matchAll(/^ +reg +(?:\[(\d+):0\])? *(\w+);/gm)].map(([, high = 0, reg]) => [
        reg,
        Number(high) + 1,
      ]),
    );
    expect(inferred).toHaveLength(39);
    expect(inferred.map(([reg, { width }]) => [reg, width])).toEqual(
      inferred.map(([reg]) => [reg, declared.get(reg)]),
    );
  },
);

describe('the blocks around a connect', () => {
  test.each([
    ['when a : connect x, y\nconnect z, y', ['x if a', 'z']],
    ['when a : connect x, y else : connect z, y', ['x if a', 'z if not a']],
    ['when a : connect x, y else :\n  connect z, y', ['x if a', 'z if not a']],
    ['when a : connect x, y\nelse : connect z, y\nconnect w, y', ['x if a', 'z if not a', 'w']],
    [
      'when a :\n  skip\nelse when b :\n  x <= y\nelse :\n  z is invalid',
      ['x if not a and b', 'z if not a and not b'],
    ],
    ['when a :\n  when b :\n    x <- y\nelse :\n  z <= y', ['x if a and b', 'z if not a']],
    ['when a :\n  layerblock L :\n    connect x, y\n  connect z, y', ['x if a', 'z if a']],
    [
      'match e :\n  some(v) :\n    connect x, v\n  none :\n    connect z, y',
      ['x if some', 'z if none'],
    ],
    ['when a : ; a comment\n\n  ; another\n  connect x,\n    add(y,\n   y)', ['x if a']],
    ['reg <= y\nwhen.a <= y\nnode is invalid\nelse[0] <= y', ['reg', 'when', 'node', 'else']],
  ])('%j', async (text, connects) => {
    const module = await body(text);
    expect([connectsIn(module), module.skipped]).toEqual([connects, []]);
  });

  test('in a chain of thousands', async () => {
    const { statements } = await body(
      `when a :\n  x <= y\n${'else when a :\n  x <= y\n'.repeat(20_000)}`,
    );
    expect(statements).toHaveLength(40_002);
  });
});

test.each([
  ['connect x, add(y,\nconnect z, y', 'expected a name, not the end of the statement', ['z']],
  ['wire w : { a : UInt<8>\nconnect z, y', 'expected a name, not the end of the statement', ['z']],
  ['teleport x, y\nconnect z, y', 'expected a statement, not "teleport"', ['z']],
  ['connect x, y y\nconnect z, y', 'expected the end of the statement, not "y"', ['z']],
  ['unless a :\n  connect z, y', 'expected a statement, not "unless"', ['z if ?']],
  ['else :\n  connect z, y', 'this "else" has no "when"', ['z if ?']],
  [`node n = ${'not('.repeat(9000)}\nconnect z, y`, 'it is nested more than 200 deep', ['z']],
])('a statement that cannot be read costs no other: %#', async (text, reason, connects) => {
  const module = await body(text);
  expect([module.skipped, connectsIn(module)]).toEqual([[{ line: 3, reason }], connects]);
});

test('each statement of a line has its own locator', async () => {
  const text =
    'when a : @[A.scala 1:1] connect x, y @[A.scala 2:2] else : connect z, y @[B\\].scala 3:3]';
  const { statements } = await body(text);
  expect(statements.map(({ info }) => `    ${text}`.slice(info.start, info.end))).toEqual([
    '@[A.scala 1:1]',
    '@[A.scala 2:2]',
    '@[B\\].scala 3:3]',
  ]);
});

test.each([
  ['reg r : UInt<8>, clock', undefined],
  ['regreset r : UInt<8>, clock, reset, UInt<8>(0h2a)', 42n],
  ['reg r : SInt<8>, clock with : (reset => (reset, SInt<8>("h-2a")))', -42n],
  ['reg r : SInt<8>, clock with :\n  reset => (reset, SInt(-0b11)) @[A.scala 1:1]', -3n],
  ['reg r : UInt<8>, clock with :\n  reset => (UInt<1>("h0"), r)', undefined],
])('the reset value of %j', async (text, value) => {
  const [register] = (await body(text)).statements;
  expect([register.kind, register.reset?.value.value]).toEqual(['register', value]);
});

const MEMORY =
  'mem m : @[A.scala 1:1]\n  data-type => UInt\n  depth => 12\n  read-latency => 1\n  write-latency => 1\n  reader => r\n  writer => w';

test.each([
  ['node x = UInt(0)', 'UInt', 1],
  ['node x = SInt(-128)', 'SInt', 8],
  ['node x = shr(UInt<4>(1), 9)', 'UInt', 0],
  ['node x = cat(UInt<4>(1), UInt<2>(1), UInt<3>(1))', 'UInt', 9],
  ['wire `0` : const { flip : UInt<3>, flip b : SInt<2>[4] }\nnode x = `0`.b[1]', 'SInt', 2],
  ['wire p : Probe<{ a : UInt<5> }, L.M>\nnode x = read(p).a', 'UInt', 5],
  ['wire a : UInt<7>\nwire p : RWProbe<UInt>\ndefine p = rwprobe(a)\nnode x = read(p)', 'UInt', 7],
  ['node x = intrinsic(circt_plusargs_value<FORMAT = "a>b"> : UInt<32>, y)', 'UInt', 32],
  ['wire e : {|some : UInt<9>, none|}\nmatch e :\n  some(x) :\n    skip', 'UInt', 9],
  [`${MEMORY}\nconnect m.w.data, UInt<6>(0)\nnode x = m.r.data`, 'UInt', 6],
  [`${MEMORY}\nnode x = m.w.addr`, 'UInt', 4],
  [
    'wire a : { flip r : UInt<3> }\nwire b : { flip r : UInt }\nconnect a, b\nnode x = b.r',
    'UInt',
    3,
  ],
  ['input a : AsyncReset\nwire b : Reset\nwire x : Reset\nx <= b\nb <= a', 'AsyncReset', 1],
  ['input x : Reset', 'UInt', 1],
  ['reg x : UInt, clock\nx <= rem(add(x, UInt(1)), UInt(100))', 'UInt', 7],
  ['reg x : UInt, clock\nx <= add(x, UInt(1))', 'UInt', undefined],
  ['input a : UInt\nwire x : UInt\nx <= UInt(1)\nx <= not(a)', 'UInt', undefined],
  ['inst i of Elsewhere\nwire x : UInt\nx <= i.out', 'UInt', undefined],
])('the type of x in %j', async (text, kind, width) => {
  const { typeOf, skipped } = await body(text);
  expect([typeOf('x'), skipped]).toEqual([{ kind, width }, []]);
});

test('before version 4, a shift leaves at least one bit', async () => {
  expect((await body('node x = shr(UInt<4>(1), 9)', 'circuit M :')).typeOf('x').width).toBe(1);
});

test('an alias stands for its type, and one that holds itself ends', async () => {
  const preamble = 'circuit M :\n  type Word = UInt<9>\n  type Pair = { a : Word, b : Pair }';
  const { typeOf } = await body('wire w : Pair\nnode x = w.b.a', preamble);
  expect(typeOf('x').width).toBe(9);
});
