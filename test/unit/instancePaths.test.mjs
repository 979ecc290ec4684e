// One Verilog module may stand for several classes, branches or memories.
import { describe, expect, test } from 'vitest';
import { signalPathsOf } from '../../server/src/queries/signals/signalPaths';
import { generatedFrom } from '../../server/src/queries/generatedFrom';
import { findSignal } from '../../server/src/queries/signals/signal';
import { bestOf, clearlyBest, sourceOf } from '../../server/src/queries/sourceOf';
import { spellPath } from '../../server/src/reports/signalPath';
import { run } from '../support/cli.mjs';
import { GARAGE, garage } from '../support/garage.mjs';
import { EVERY_FORM } from '../support/engine.mjs';
import { openWorkspace } from '../support/workspace.mjs';

const textsOf = (source) =>
  bestOf(source).map(
    ({ resolution }) =>
      resolution.targets.map(({ source: { text }, line }) => text.line(line).trim())[0],
  );

describe.each(
  ['chisel3', 'chisel7'].flatMap((version) => EVERY_FORM.map((form) => [version, form])),
)('%s, %s', (version, form) => {
  async function opened(change = () => {}) {
    const project = garage(version, form);
    change(project);
    const workspace = openWorkspace(project);
    await workspace.refreshIndex();
    const signal = async (name) => {
      const { signals } = await findSignal(workspace, `TOP.Garage.${name}`);
      return [
        ...new Set(signals.flatMap(({ lines }) => lines.flatMap(({ source }) => textsOf(source)))),
      ];
    };
    const lineOf = (text) => ({
      first: project.lineOf(GARAGE, text),
      last: project.lineOf(GARAGE, text),
    });
    return { project, workspace, signal, lineOf };
  }

  test('a path leads to the class, the memory or the queue of its own instance', async () => {
    const { signal } = await opened();
    for (const name of ['arrivals', 'departures'])
      expect(await signal(`${name}.seen`)).toEqual([
        `val seen = RegInit(0.U(8.W)) // ${name}`,
        `seen := seen + 1.U // ${name}`,
      ]);
    expect(await signal('guests')).toEqual([
      'val guests = SyncReadMem(16, UInt(8.W))',
      'guests.write(io.bay, io.plate)',
    ]);
    expect(await signal('unpaid.maybe_full')).toEqual([
      'val unpaid = Module(new Queue(UInt(8.W), 2))',
    ]);
  });

  test('only the .fir tells which branch an instance took, and without it both are offered', async () => {
    const drivers = (await (await opened()).signal('exit.arm')).slice(1).sort();
    const [entry, exit] = ['entry', 'exit'].map((name) => `arm := lift + 3.U // ${name}`);
    expect(drivers).toEqual(form === 'with its .fir' ? [exit] : [entry, exit]);
  });

  test('without a path each is offered, and the jump back from the second finds the shared line', async () => {
    const { project, workspace, lineOf } = await opened();
    for (const [text, first] of [
      ['cars := seen // departures', 'cars := seen // arrivals'],
      ['arm := lift + 3.U // exit', 'arm := lift + 3.U // entry'],
    ]) {
      const [{ file, lines }] = await generatedFrom(workspace, project.path(GARAGE), lineOf(text));
      const source = await sourceOf(workspace, file, [...lines.keys()][0]);
      expect([file.language, textsOf(source).sort(), clearlyBest(source)]).toEqual([
        'verilog',
        [first, text],
        undefined,
      ]);
    }
    const paths = await signalPathsOf(
      workspace,
      project.path(GARAGE),
      lineOf('cars := seen // departures'),
    );
    expect(paths.map((path) => spellPath(path))).toEqual(['Garage.departures.cars']);
  });

  test.each([
    ['absent', () => {}],
    [
      'hand-written',
      (project) =>
        project.write(
          'ip/Sensor.v',
          'module Sensor #(parameter N = 1) (\n  input [7:0] gain,\n  output metal\n);\n  reg coil;\nendmodule\n',
        ),
    ],
  ])('a path goes into a black box that is %s as far as the Scala does', async (_, change) => {
    const { workspace, signal } = await opened(change);
    expect(await signal('sensor.gain')).toEqual([
      'val gain = Input(UInt(8.W))',
      'sensor.io.gain := io.plate + 2.U',
    ]);
    expect(await signal('sensor.coil')).toEqual(['val sensor = Module(new Sensor)']);
    expect((await findSignal(workspace, 'Garage.sensor.coil')).message).toContain('black box');
  });

  test("a timing path's ends are those of their own instances", () => {
    const report = [
      'Startpoint: arrivals/seen_reg[0]',
      'Endpoint: departures/seen_reg[1]',
      '  -0.5 slack (VIOLATED)',
      '',
    ].join('\n');
    const [{ start, end }] = run(garage(version, form), ['timing', '-', '--json'], {
      input: report,
    }).records;
    expect(
      [start, end].map(({ targets }) => targets.map(({ text }) => text.split('// ')[1])),
    ).toEqual([['arrivals'], ['departures']]);
  });
});
