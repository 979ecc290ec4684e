import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Recording } from '../../server/src/queries/values/recording';
import { stepChange, stepCycle } from '../../server/src/queries/values/steps';
import { valuesOn } from '../../server/src/queries/values/valuesOn';
import { why } from '../../server/src/queries/values/why';
import { WAVES } from '../support/paths.mjs';
import { Project } from '../support/project.mjs';
import { compareWithTruth } from '../support/valueTruth.mjs';
import { openWorkspace } from '../support/workspace.mjs';

const MIXER = 'src/main/scala/Mixer.scala';
const FIR = 'generated/Mixer.fir';
const DUT = 'TOP.bench.dut';

async function opened({ wave = 'verilator.vcd', change } = {}) {
  const project = Project.copyOf(WAVES);
  change?.(project);
  const workspace = openWorkspace(project);
  await workspace.index.ready();
  const recording = await Recording.open(workspace, project.path(wave));
  const on = async (code, time, instance) => {
    const line = project.lineOf(MIXER, code);
    const values = await valuesOn(
      recording,
      project.path(MIXER),
      { first: line, last: line },
      { time, instance },
    );
    const leaves = values.lines.flatMap(({ names }) => names.flatMap((named) => named.leaves));
    return {
      ...values,
      ...values.lines[0],
      of: Object.fromEntries(leaves.map((leaf) => [leaf.name, leaf])),
    };
  };
  return { project, recording, on };
}

const codeOf = (origin) => {
  const [{ source, line }] = origin.resolution.targets;
  return source.text.line(line).trim();
};

test('recomputed values are those of a build that keeps every name', async () => {
  const [fir, wave, truth] = [FIR, 'verilator.vcd', 'truth.vcd'].map((name) => join(WAVES, name));
  const { wrong, recomputed } = await compareWithTruth(fir, 'Mixer', DUT, wave, truth);
  expect(wrong).toEqual([]);
  expect(recomputed).toBeGreaterThan(3000);
});

test('enums have their names, also in the field of a class', async () => {
  const { on } = await opened();
  const seen = { phase: new Map(), turn: new Map(), 'fresh.phase': new Map() };
  for (let time = 25; time < 200; time += 10) {
    const shown = {
      ...(await on('fresh.phase := phase', time)).of,
      ...(await on('val turn', time)).of,
    };
    for (const [name, texts] of Object.entries(seen))
      texts.set(shown[name].value, shown[name].text);
  }
  const phases = { 0: 'Idle', 1: 'Loading', 5: 'Draining' };
  expect(Object.values(seen).map(Object.fromEntries)).toEqual([
    phases,
    { 0: 'sEven', 1: 'sOdd', 2: 'sThird' },
    phases,
  ]);
});

test('an SInt has its sign, in the instance that was asked for', async () => {
  const { on } = await opened();
  const left = await on('val negated', 200, `${DUT}.left`);
  expect(BigInt(left.of.negated.value)).toBe(BigInt.asIntN(6, -BigInt(left.of['io.in'].value)));
  expect(Number((await on('io.sum := sum', 200, `${DUT}.right`)).of.sum.value)).toBeLessThan(0);
  expect(await on('val negated', 200)).toMatchObject({
    isGuessed: true,
    instances: [`${DUT}.left`, `${DUT}.right`],
  });
});

test('DontCare is unknown, and a branch that is not taken is idle', async () => {
  const { on } = await opened();
  const seen = new Set();
  for (let time = 25; time < 200; time += 10) {
    const { isIdle, of } = await on('undecided := 9.U', time);
    seen.add(`${isIdle} ${of.undecided.value} ${of.undecided.basis}`);
  }
  expect([...seen].sort()).toEqual(['false 9 recomputed', 'true null unknown']);
});

test('x stays unknown through what depends on it', async () => {
  const { on } = await opened({ wave: 'icarus.vcd' });
  expect((await on('val squared', 3)).of.squared).toMatchObject({
    value: null,
    reason: expect.stringContaining('x or z'),
  });
  expect((await on('val squared', 100)).of.squared.value).toMatch(/^\d{40,}$/);
});

test.each([
  ['no .fir', (project) => project.remove(FIR), /whole \.fir/],
  [
    'the .fir of another build',
    (project) => project.edit(FIR, (text) => text.replace('xor(shifted', 'or(shifted')),
    /another build than Mixer.fir: at .* it has TOP.bench.dut.wide = /,
  ],
])('with %s, only recorded values show', async (_, change, message) => {
  const { on, recording } = await opened({ change });
  const { of, note } = await on('io.ticks := ticks', 100);
  expect(of.ticks).toMatchObject({ value: '6', basis: 'recorded' });
  expect(note).toMatch(message);
  expect((await on('val negated', 100)).of.negated).toBeUndefined();
  expect(await why(recording, 'wide', 100)).toMatch(message);
  expect(await stepCycle(recording, DUT, 100, false)).toBe(105);
});

test('a register of another clock was written at its own edge, or reset between two', async () => {
  const { recording } = await opened();
  const counted = await why(recording, 'ticks', 100);
  expect([counted.time, codeOf(counted.origin), counted.inputs[0].value]).toEqual([
    85,
    'ticks := ticks + 1.U',
    '5',
  ]);
  const reset = await why(recording, 'Mixer.ticks', 170);
  expect([reset.time, codeOf(reset.origin), reset.asked.value]).toEqual([
    162,
    'val ticks = RegInit(3.U(8.W))',
    '3',
  ]);
});

test("why follows a memory's read to its word, and the word to its last write", async () => {
  const { recording, on } = await opened();
  const writes = [];
  for (let time = 100; time < 200; time += 10) {
    const read = await why(recording, 'other.level', time);
    const word = read.inputs.find(({ name }) => name.startsWith('history('));
    expect(word.value).toBe(read.asked.value);
    const write = await why(recording, word.signal, time);
    if (!write.origin) expect(write.remark).toMatch('nothing has been written to this word');
    else {
      expect(codeOf(write.origin)).toBe('history(turn) := fresh');
      expect(write.inputs).toContainEqual(
        expect.objectContaining({ name: 'fresh.level', value: word.value }),
      );
      expect(word.name).toBe(
        `history(${(await on('val turn', write.before)).of.turn.value}).level`,
      );
      writes.push(write.time);
    }
  }
  expect(new Set(writes).size).toBeGreaterThan(2);
});

test('a copy of an enum has its names', async () => {
  const { on } = await opened({
    change(project) {
      // Only the names of a declaration are read from the Scala.
      project.write(
        MIXER,
        project.read(MIXER).replace('val phase = Phase()', 'val phase = other()'),
      );
    },
  });
  const { of } = await on('fresh.phase := phase', 45);
  expect(of['fresh.phase'].text).toBe(of.phase.text);
  expect(of.phase.text).toMatch(/^(?:Idle|Loading|Draining)$/);
});

test('why crosses into the parent, and asks which of several instances is meant', async () => {
  const { recording } = await opened();
  const { origin, inputs, instance } = await why(recording, 'right.io.in', 100);
  expect([codeOf(origin), inputs[0].name, instance]).toEqual([
    'right.io.in := other.level',
    'other.level',
    DUT,
  ]);
  expect(await why(recording, 'sum', 100)).toMatch(/dut.left.sum.*dut.right.sum/);
  expect(await why(recording, 'tickz', 100)).toMatch('Did you mean ticks');
});

test('a step finds the change of a signal that was not recorded', async () => {
  const { recording, on } = await opened();
  const valueAt = async (time) => (await on('val undecided', time)).of.undecided.value;
  const next = await stepChange(recording, `${DUT}.undecided`, 100, false);
  expect(await valueAt(next)).not.toBe(await valueAt(100));
  expect(await valueAt(next - 1)).toBe(await valueAt(100));
  expect(await stepChange(recording, `${DUT}.undecided`, next + 1, true)).toBe(next);
});
