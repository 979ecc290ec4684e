import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { failureTimeIn } from '../../server/src/reports/failureTime';
import { InputError } from '../../server/src/support/errors';
import { bytesInMemory } from '../../server/src/waves/fileBytes';
import { readWave } from '../../server/src/waves/openWave';
import { describeTime, parseTime } from '../../server/src/waves/time';
import { WAVES } from '../support/paths.mjs';

const bytesOf = (name) => readFileSync(join(WAVES, name));
const read = (bytes) => readWave(bytesInMemory(Buffer.from(bytes)), async () => {});

function variablesIn(scope) {
  return [
    ...[...scope.variables].map(([name, variable]) => [`${scope.path}.${name}`, variable]),
    ...[...scope.children.values()].flatMap(variablesIn),
  ];
}

function everyValue(wave, end = wave.end, stride = 1) {
  const times = Array.from(
    { length: Math.floor(Math.min(end, 500) / stride) + 1 },
    (_, at) => at * stride,
  );
  return Object.fromEntries(
    variablesIn(wave.root).map(([path, variable]) => [
      path,
      times.map((time) => wave.valueAt(variable, time)).join(),
    ]),
  );
}

test.each([
  ['verilator.fst', 'verilator.vcd'],
  ['fastlz.fst', 'verilator.vcd'],
  ['zlib.fst', 'verilator.vcd'],
  ['icarus.fst', 'icarus.vcd'],
])('%s has the values of %s', async (fst, vcd) => {
  const [ours, wanted] = await Promise.all([fst, vcd].map((name) => read(bytesOf(name))));
  expect(variablesIn(wanted.root).length).toBeGreaterThan(40);
  expect(everyValue(ours, 399)).toEqual(everyValue(wanted, 399));
  expect(ours.exponent).toBe(wanted.exponent);
});

test('any VCD gives the last change up to a time, over many segments and with any line end', async () => {
  const change = fc.tuple(
    fc.nat(3),
    fc.nat(2),
    fc.option(fc.bigInt(0n, 2n ** 70n - 1n), { nil: undefined }),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(change, { minLength: 1, maxLength: 40 }),
      fc.constantFrom('\n', '\r\n', '\r'),
      async (changes, end) => {
        const codes = ['#', '$end', 'b~"!x'];
        const lines = [
          '$scope module t $end',
          ...codes.map((code, at) => `$var wire 70 ${code} s${at} [69:0] $end`),
          '$upscope $end',
          '$enddefinitions $end',
        ];
        let time = 0;
        const timed = changes.map(([wait, signal, value]) => {
          lines.push(
            `#${(time += wait)}`,
            `b${value?.toString(2) ?? '1x'} ${codes[signal]}`,
            `$comment ${'#9 '.repeat(5000)}$end`,
          );
          return { time, signal, value };
        });
        const wave = await read(lines.join(end) + end);
        const { variables } = wave.root.children.get('t');
        for (const signal of codes.keys())
          for (let at = 0; at <= time; at += 2)
            expect(wave.valueAt(variables.get(`s${signal}`), at)).toBe(
              timed.findLast((one) => one.signal === signal && one.time <= at)?.value,
            );
      },
    ),
    { numRuns: 15 },
  );
});

test('a VCD that is cut anywhere has the right values as far as it goes', async () => {
  const bytes = bytesOf('verilator.vcd');
  const whole = await read(bytes);
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: bytes.indexOf('#20'), max: bytes.length }),
      async (length) => {
        const part = bytes.subarray(0, length);
        const cut = await read(part);
        // Nothing shows a cut at the end of a line, so the last time may lack some changes.
        const end = part.at(-1) === 10 ? cut.end - 1 : cut.end;
        expect(everyValue(cut, end, 5)).toEqual(everyValue(whole, end, 5));
      },
    ),
    { numRuns: 25 },
  );
});

test.each(['verilator.vcd', 'verilator.fst', 'fastlz.fst', 'icarus.fst'])(
  'damage to %s gives values or a message',
  async (name) => {
    const original = bytesOf(name);
    const damage = fc.array(fc.tuple(fc.nat(original.length - 1), fc.nat(255)), {
      minLength: 1,
      maxLength: 6,
    });
    await fc.assert(
      fc.asyncProperty(damage, fc.option(fc.nat(original.length)), async (writes, length) => {
        const bytes = Buffer.from(original);
        for (const [at, byte] of writes) bytes[at] = byte;
        const outcome = await read(bytes.subarray(0, length ?? bytes.length))
          .then((wave) => everyValue(wave, wave.end, 100))
          .catch((error) => error);
        if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
        else expect(outcome).toBeTypeOf('object');
      }),
      { numRuns: 150 },
    );
  },
);

test.each([
  ['', 'it is empty'],
  ['module Top;', 'neither a VCD nor an FST'],
  ['$scope module t $end $var wire 1 ! a', 'ends before its list of signals'],
  ['$scope module t $end $enddefinitions $end\n', 'no values'],
])('%j is refused', (text, message) => expect(read(text)).rejects.toThrow(message));

test('times have units', () => {
  expect(['125', '125ns', '0.5 us', '1,000ps'].map((text) => parseTime(text, -11))).toEqual([
    125, 12500, 50000, 100,
  ]);
  expect(describeTime(125, -11)).toBe('1250 ps');
  expect(() => parseTime('soon', 0)).toThrow('is no time');
});

test.each([
  [
    '[405] %Error: T.sv:25: Assertion failed in TOP.Top.timer.check: ran away',
    '405',
    'TOP.Top.timer.check',
  ],
  ['       Time: 4050 Scope: bench.dut', '4050', 'bench.dut'],
  ['#    Time: 40 ns  Scope: tb.dut File: T.sv', '40 ns', 'tb.dut'],
  ['[405] hello', undefined, undefined],
])('the time of the failure in %j', (line, time, scope) => {
  const found = failureTimeIn(line);
  expect([found?.time, found?.scope]).toEqual([time, scope]);
});
