import type { Command } from 'commander';
import { resolve } from 'node:path';
import type { Origin } from '../queries/origin';
import { Recording } from '../queries/values/recording';
import type { Shown } from '../queries/values/shown';
import { topsOf, valuesOn } from '../queries/values/valuesOn';
import { why, type Why } from '../queries/values/why';
import { uniqueBy } from '../support/collections';
import { InputError } from '../support/errors';
import { printable } from '../support/wording';
import type { Workspace } from '../workspace';
import { awaitIndex, ExitStatus, parsePlace, withWorkspace, type CommonOptions } from './context';
import { printLines, toJson, warn } from './output';
import { Records } from './records';

interface WaveOptions extends CommonOptions {
  readonly at: string;
  readonly instance?: string;
}

const MOST_LISTED = 10;

export function addValueCommands(program: Command): void {
  const add = (name: string, description: string): Command =>
    program
      .command(name)
      .description(description)
      .argument('<WAVE>', 'a VCD or an FST')
      .requiredOption('--at <time>', "in the waveform's own unit, or with one: 125ns")
      .option('--json', 'print JSON Lines');
  const withWave =
    (run: typeof printValues) =>
    (wave: string, subject: string, own: unknown, command: Command): Promise<void> =>
      withWorkspace(async (workspace, path: string, options: WaveOptions) => {
        const recording = await open(workspace, path);
        return run(recording, subject, recording.timeOf(options.at), options);
      })(wave, own, command);
  add('values', 'print the values of the names on some lines of Scala, at one time of a waveform')
    .argument('<SRC:LINE>', 'a line of a source file, or a range as SRC:FIRST-LAST')
    .option('--instance <path>', 'as the waveform names it, where the class has several')
    .action(withWave(printValues));
  add('why', 'print the statement that gave a signal its value, with its conditions and inputs')
    .argument('<SIGNAL>', 'as a viewer or the Scala has it: TOP.Top.timer.count, timer.io.fired')
    .action(withWave(printWhy));
}

async function open(workspace: Workspace, path: string): Promise<Recording> {
  const recording = await Recording.open(workspace, resolve(path));
  await awaitIndex(workspace);
  await topsOf(recording);
  if (recording.faultNote) warn(recording.faultNote);
  return recording;
}

function describe({ name, text, basis, reason }: Shown): string {
  return `${name} = ${text}${basis === 'recorded' ? '' : `  [${[basis, reason].filter(Boolean).join(': ')}]`}`;
}

async function printValues(
  recording: Recording,
  place: string,
  time: number,
  { instance, json }: WaveOptions,
): Promise<number> {
  const { path, ...range } = parsePlace(place);
  const { lines, instances, isGuessed, note } = await valuesOn(recording, path, range, {
    time,
    instance,
  });
  const listed = `${instances.slice(0, MOST_LISTED).join(', ')}${instances.length > MOST_LISTED ? ', …' : ''}`;
  if (instance !== undefined && instances.length > 0 && !instances.includes(instance))
    throw new InputError(`${place} is not in ${instance}; give --instance one of ${listed}`);
  if (isGuessed && instance === undefined)
    throw new InputError(`${place} is in several instances; give --instance one of ${listed}`);
  const records = new Records(recording.workspace, json);
  const printed = lines.flatMap(({ line, names }) =>
    uniqueBy(
      names.flatMap(({ leaves }) => leaves),
      ({ name }) => name,
    ).map(({ name, ...shown }) =>
      json
        ? toJson({ name, line: line + 1, ...shown })
        : printable(
            `${records.place(path, line, 0).replace(/:1$/, '')}: ${describe({ name, ...shown })}`,
          ),
    ),
  );
  await printLines(printed);
  if (note) warn(note);
  if (printed.length === 0) warn(`${place} names no signal of the design in the waveform`);
  return printed.length > 0 ? ExitStatus.Answered : ExitStatus.NothingFound;
}

async function printWhy(
  recording: Recording,
  signal: string,
  time: number,
  { json }: WaveOptions,
): Promise<number> {
  const answer = await why(recording, signal, time);
  if (typeof answer === 'string') {
    warn(answer);
    return ExitStatus.NothingFound;
  }
  const records = new Records(recording.workspace, json);
  await printLines(json ? [asJson(answer, records)] : asText(answer, recording, records));
  return answer.origin ? ExitStatus.Answered : ExitStatus.NothingFound;
}

function asJson(
  { asked, time, origin, conditions, inputs, remark }: Why,
  records: Records,
): string {
  const targetsOf = (one?: Origin): object[] =>
    one?.resolution.targets.map((target) => records.jsonTarget(target)) ?? [];
  return toJson({
    ...asked,
    time: `${time}`,
    targets: targetsOf(origin),
    freshness: origin?.resolution.freshness,
    conditions: conditions.map((one) => ({
      holds: one.holds,
      targets: targetsOf(one.origin),
      inputs: one.inputs,
    })),
    inputs,
    remark,
  });
}

function asText(
  { asked, time, before, origin, conditions, inputs, remark }: Why,
  recording: Recording,
  records: Records,
): string[] {
  const since = before < time ? `, since the clock edge at ${recording.describe(time)}` : '';
  const read = (all: readonly Shown[]): string[] =>
    all.map((one) => printable(`  ${describe(one)}`));
  return [
    printable(
      `${describe({ ...asked, name: asked.signal })}${since}${remark ? `. ${remark}` : ''}`,
    ),
    ...(origin ? records.text(origin) : []),
    ...read(inputs),
    ...conditions.flatMap((one) => [
      ...(one.origin
        ? records.text(one.origin, [`${one.holds}`])
        : [`a condition  [${one.holds}]`]),
      ...read(one.inputs),
    ]),
  ];
}
