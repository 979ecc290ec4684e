import { carriedToToday } from '../queries/origin';
import { readGateNetlist } from '../queries/timing/netlists';
import { Placer, type Placed } from '../queries/timing/placer';
import { timingOf, type Timing } from '../queries/timing/timing';
import { describeStretch } from '../queries/timing/timingText';
import type { GateNetlist } from '../reports/timing/gateNetlist';
import { breathe } from '../support/pacing';
import { stampOf, statOf } from '../support/paths';
import { printable } from '../support/wording';
import type { Places, TimingEntry, TimingStep } from './customProtocol';
import { HoverWriter, MOST_CANDIDATES } from './hoverWriter';
import { partialNote, sourcePlaces } from './places';
import type { Session } from './session';

const MOST_ROWS = 1000;

/** The last answer, which is kept until its key changes. */
class Kept<T> {
  private last?: { readonly key: readonly unknown[]; readonly value: T };

  get(key: readonly unknown[], make: () => T): T {
    if (!this.last || key.some((part, at) => part !== this.last?.key[at]))
      this.last = { key, value: make() };
    return this.last.value;
  }
}

/** Timing reports: the rows of one, and the end under the cursor in another. */
export function serveTiming(session: Session): void {
  const { workspace } = session;
  const timings = new Kept<Promise<Timing>>();
  const netlists = new Kept<Promise<GateNetlist | undefined>>();
  const identityOf = (path?: string): string => `${path} ${path && stampOf(statOf(path))}`;
  const netlistAt = (path?: string): Promise<GateNetlist | undefined> =>
    netlists.get([identityOf(path)], async () =>
      path === undefined ? undefined : readGateNetlist(path),
    );

  session.onRequest('hdlLocator/timing', async ({ report, netlist }) => {
    await session.indexed();
    // A report may take minutes to read, so neither an edit of the Scala nor an opened file counts.
    const builds = workspace.index
      .files()
      .map(({ stamp }) => stamp)
      .join();
    const key = [
      identityOf(report),
      identityOf(netlist),
      builds,
      workspace.choices,
      workspace.settings,
    ];
    const { rows, fault, omission } = await timings.get(key, async () =>
      timingOf(workspace, { report, netlist: await netlistAt(netlist), mostRows: MOST_ROWS }),
    );
    const entries: TimingEntry[] = [];
    for (const { check, slack, isViolated, paths, line, start, end, route } of rows) {
      const steps = [await stepOf(session, 'start', start, start.name)];
      for (const step of route) {
        steps.push(
          'cells' in step
            ? {
                kind: 'logic',
                label: describeStretch(step),
                description: '',
                target: { places: [], isClear: false },
              }
            : await stepOf(session, 'stop', step, ''),
        );
      }
      entries.push({
        check,
        slack,
        isViolated,
        paths,
        line,
        steps: [...steps, await stepOf(session, 'end', end, end.name)],
      });
      await breathe();
    }
    const message = [fault, omission, partialNote(session)].filter(Boolean).join(' ');
    return { rows: entries, message: printable(message) || undefined };
  });

  session.onRequest('hdlLocator/pathEnd', async ({ report, netlist, name }) => {
    await session.indexed();
    const placed = await new Placer(workspace, report, await netlistAt(netlist)).end(name);
    const hover = new HoverWriter(session);
    for (const origin of placed.origins.slice(0, MOST_CANDIDATES)) hover.entry(origin);
    if (placed.reason)
      hover.markdown.strong('Its Scala was not found.').text(` ${placed.reason}`).paragraph();
    if (placed.remark) hover.markdown.text(placed.remark);
    return { ...placesOf(session, placed), hover: hover.markdown.toString() };
  });
}

async function stepOf(
  session: Session,
  kind: TimingStep['kind'],
  placed: Placed,
  name: string,
): Promise<TimingStep> {
  const origins = await Promise.all(
    placed.origins.map((origin) => carriedToToday(session.workspace, origin)),
  );
  const target = placesOf(session, { ...placed, origins });
  const [place] = target.places;
  return {
    kind,
    label: printable(placed.signal ?? name),
    description: place ? `${place.label}  ${place.text}` : printable(placed.reason ?? ''),
    target,
  };
}

function placesOf(session: Session, { origins, reason, remark, isDoubtful }: Placed): Places {
  const { places, isClear } = sourcePlaces(session, {
    basis: 'line',
    origins,
    doubt: isDoubtful ? remark : undefined,
  });
  const message = reason ?? remark;
  return {
    places,
    isClear: isClear && places.length === 1,
    message: message && printable(message),
  };
}
