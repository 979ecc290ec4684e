import type { Command } from 'commander';
import type { Origin } from '../queries/origin';
import { readGateNetlist } from '../queries/timing/netlists';
import type { Placed } from '../queries/timing/placer';
import { timingOf, type PathEnd, type TimingRow } from '../queries/timing/timing';
import { describeSlack, describeStretch } from '../queries/timing/timingText';
import { InputError } from '../support/errors';
import { count, printable } from '../support/wording';
import type { Workspace } from '../workspace';
import { awaitIndex, ExitStatus, withWorkspace, type CommonOptions } from './context';
import { Printer, toJson, warn } from './output';
import { Records } from './records';

interface TimingOptions extends CommonOptions {
  readonly netlist?: string;
}

const MOST_ROWS = 5000;
export const NETLIST_OPTION = [
  '--netlist <file>',
  "the timed netlist, in Verilog or Yosys's JSON, to name anonymous cells through their outputs",
] as const;

export function addTimingCommand(program: Command): void {
  program
    .command('timing')
    .description("group a timing report's paths by the Scala lines at their ends, the worst first")
    .argument(
      '<REPORT>',
      'of OpenSTA, OpenROAD, Vivado, nextpnr, PrimeTime or Design Compiler; - for standard input',
    )
    .option(...NETLIST_OPTION)
    .option('--json', 'print JSON Lines')
    .action(withWorkspace(timing));
}

async function timing(
  workspace: Workspace,
  report: string,
  { netlist, json }: TimingOptions,
): Promise<number> {
  await awaitIndex(workspace);
  const { rows, fault, omission } = await timingOf(workspace, {
    report,
    netlist: netlist === undefined ? undefined : await readGateNetlist(netlist),
    mostRows: MOST_ROWS,
  });
  const records = new Records(workspace, json);
  const printer = new Printer();
  for (const row of rows) await printer.print(json ? [asJson(row, records)] : asText(row, records));
  await printer.flush();
  if (omission) warn(omission);
  if (fault) throw new InputError(fault);
  const isPlaced = rows.some(({ start, end }) => start.origins.length + end.origins.length > 0);
  if (!isPlaced) warn('the Scala was found for no start or end of any path');
  return isPlaced ? ExitStatus.Answered : ExitStatus.NothingFound;
}

function asJson(
  { slack, isViolated, check, paths, start, end, route }: TimingRow,
  records: Records,
): string {
  const targetsOf = (origins: readonly Origin[]): object[] =>
    origins.flatMap(({ resolution }) =>
      resolution.targets.map((target) => records.jsonTarget(target)),
    );
  const placed = ({ signal, origins, reason, remark, isDoubtful, hints }: Placed): object => {
    const [target] = origins[0]?.resolution.targets ?? [];
    return {
      targets: targetsOf(origins),
      signal,
      freshness: target?.freshness,
      reason: reason ?? target?.note,
      [isDoubtful ? 'doubt' : 'remark']: remark,
      hints: hints && targetsOf(hints),
    };
  };
  return toJson({
    slack,
    violated: isViolated,
    check,
    paths,
    start: { name: start.name, ...placed(start) },
    end: { name: end.name, ...placed(end) },
    route: route.map((step) => ('cells' in step ? step : placed(step))),
  });
}

function asText(row: TimingRow, records: Records): string[] {
  const { check, paths, start, end, route } = row;
  const labelled = (label: string, lines: readonly string[]): string[] =>
    lines.map((line, at) => `  ${(at === 0 ? label : 'or').padEnd(4)} ${line}`);
  const endLines = (placed: PathEnd): string[] =>
    placed.origins.length > 0
      ? records.placed(placed, placed.name)
      : [printable(`${placed.name}: its Scala was not found. ${placed.reason}`)];
  return [
    `${describeSlack(row)}  ${check}, ${count(paths, 'path')}`,
    ...labelled('from', endLines(start)),
    ...route.flatMap((step) =>
      'cells' in step
        ? labelled('', [describeStretch(step)])
        : labelled('via', records.placed(step, step.signal)),
    ),
    ...labelled('to', endLines(end)),
    '',
  ];
}
