import { resolve } from 'node:path';
import type { GateNetlist } from '../../reports/timing/gateNetlist';
import type { Check, Stage, TimingPath } from '../../reports/timing/timingPath';
import { ReportReader, stagesOf } from '../../reports/timing/timingReport';
import { breathe } from '../../support/pacing';
import { linesIn } from '../../support/streams';
import { count } from '../../support/wording';
import type { Workspace } from '../../workspace';
import { Groups, keyOf, type Group } from './groups';
import { requireSameRun } from './netlists';
import { Placer, type Placed } from './placer';

export interface PathEnd extends Placed {
  /** As the report prints it. */
  readonly name: string;
}

/** Logic that has no name in the Scala. */
export interface Stretch {
  readonly cells: number;
  readonly delay: number;
}

/** The paths that start and end at the same lines of Scala. All but `paths` is the worst one's. */
export interface TimingRow {
  readonly check: Check;
  readonly slack: number | null;
  readonly isViolated: boolean;
  readonly paths: number;
  readonly start: PathEnd;
  readonly end: PathEnd;
  readonly route: readonly (Stretch | Placed)[];
  /** In the report. */
  readonly line: number;
}

export interface Timing {
  /** Setup before hold, the worst first. */
  readonly rows: readonly TimingRow[];
  /** Why the report could not be read to its end, as a sentence. */
  readonly fault?: string;
  /** Which paths and violations no row counts, as sentences. */
  readonly omission?: string;
}

export interface TimingQuestion {
  /** `-` for standard input. */
  readonly report: string;
  readonly netlist?: GateNetlist;
  readonly mostRows: number;
}

const PATHS_CHECKED_AGAINST_NETLIST = 20;

export async function timingOf(
  workspace: Workspace,
  { report, netlist, mostRows }: TimingQuestion,
): Promise<Timing> {
  const placer = new Placer(workspace, resolve(report), netlist);
  const groups = new Groups(mostRows);
  let checked = 0;
  const add = async (paths: readonly TimingPath[]): Promise<void> => {
    for (const path of paths) {
      if (netlist && checked++ < PATHS_CHECKED_AGAINST_NETLIST)
        requireSameRun(netlist, stagesOf(path));
      const start =
        placer.known(path.start) ?? (await placer.end(path.start, stagesOf(path)[0]?.net));
      groups.add(path, start, placer.known(path.end) ?? (await placer.end(path.end)));
    }
  };
  const reader = new ReportReader();
  for await (const lines of linesIn(report, 'a timing report')) await add(reader.read(lines));
  const { paths, fault, unread } = reader.finish();
  await add(paths);

  const rows: TimingRow[] = [];
  for (const group of groups.worstFirst()) {
    rows.push(await rowOf(group, placer));
    await breathe();
  }
  const subject = report === '-' ? 'The input' : report;
  const omissions = [
    unread && `${subject} ${unread}.`,
    groups.omitted > 0 &&
      `Only the worst ${count(mostRows, 'row')} of each check are shown; ${count(groups.omitted, 'path')} with more slack are left out${groups.hasOmittedViolations ? ', and some of those fail too' : ''}.`,
  ];
  return {
    rows,
    fault: fault && `${subject} ${fault}${fault.endsWith('?') ? '' : '.'}`,
    omission: omissions.filter(Boolean).join(' ') || undefined,
  };
}

async function rowOf({ worst, paths, start, end }: Group, placer: Placer): Promise<TimingRow> {
  const { check, slack, isViolated, line } = worst;
  return {
    check,
    slack: slack === null ? null : rounded(slack),
    isViolated,
    paths,
    line,
    start: { ...start, name: worst.start },
    end: { ...end, name: worst.end },
    route: await routeOf(stagesOf(worst), [start, end], placer),
  };
}

/** The stops that are surely signals of the design, and the stretches between them. */
async function routeOf(
  stages: readonly Stage[],
  ends: readonly Placed[],
  placer: Placer,
): Promise<(Stretch | Placed)[]> {
  const route: (Stretch | Placed)[] = [];
  const seen = new Set(ends.map((end) => keyOf(end, '')));
  let [cells, since] = [0, stages[0]?.time ?? 0];
  const endStretch = (time: number): void => {
    if (cells > 0) route.push({ cells, delay: rounded(time - since) });
    [cells, since] = [0, time];
  };
  for (const [at, stage] of stages.slice(0, -1).entries()) {
    if (at > 0 && stage.cell !== undefined && !placer.isModule(stage.cellType)) cells++;
    // The first net is the start's own.
    const stop = at > 0 ? await placer.stop(stage) : undefined;
    if (!stop || seen.size === seen.add(keyOf(stop, '')).size) continue;
    if (cells > 0) endStretch(stage.time);
    route.push(stop);
  }
  endStretch(stages.at(-1)?.time ?? 0);
  return route;
}

function rounded(nanoseconds: number): number {
  return Number(nanoseconds.toFixed(3));
}
