import { basename } from 'node:path';
import type { LineRange } from '../hdl/lines';
import { Recording } from '../queries/values/recording';
import { declaredOn, pathsOn } from '../queries/values/scalaText';
import type { Named, Values } from '../queries/values/shown';
import { topsOf, valuesOn } from '../queries/values/valuesOn';
import { bestBy } from '../support/collections';
import { breathe, Cancelled, type Cancellation } from '../support/pacing';
import { printable } from '../support/wording';
import { spellingOf } from '../values/circuit';
import type { DocumentPosition } from './customProtocol';
import type { Session } from './session';

export const openWaves = new WeakMap<Session, WaveView>();

/** The waveform that a client has opened, and the time and instance that it shows. */
export class WaveView {
  time: number;
  private reopening?: Promise<void>;

  private constructor(
    private readonly session: Session,
    private known: Recording,
    public instance: string,
  ) {
    this.time = known.wave.start;
  }

  static async open(session: Session, path: string, cancellation: Cancellation): Promise<WaveView> {
    const recording = await withProgress(session, path, cancellation);
    await session.indexed();
    return new WaveView(session, recording, (await topsOf(recording))[0]);
  }

  /** Reads the file again if the simulator has written it again. */
  async recording(): Promise<Recording> {
    await this.session.indexed();
    if (this.known.isRewritten)
      await (this.reopening ??= this.reopen().finally(() => (this.reopening = undefined)));
    return this.known;
  }

  async valuesOn(uri: string, range: LineRange): Promise<Values> {
    const recording = await this.recording();
    const { time, instance } = this;
    return valuesOn(recording, this.session.pathOf(uri), range, { time, instance });
  }

  /** The names under a cursor, and all on its line. */
  async namesAt({
    uri,
    line,
    character,
  }: DocumentPosition): Promise<{ under: Named[]; all: readonly Named[] }> {
    const all = (await this.valuesOn(uri, { first: line, last: line })).lines[0]?.names ?? [];
    const source = await this.session.workspace.sources.load(this.session.pathOf(uri));
    if (all.length === 0 || !source || !('text' in source)) return { under: [], all };
    const path = pathsOn(source.text, line).find(
      ({ start, end }) => start <= character && character <= end,
    );
    if (!path) return { under: [], all };
    const declared = declaredOn(source.text, line);
    const spelling = spellingOf(declared?.steps.at(-1) === path.name ? declared : path);
    const holds = (outer: string, inner: string): boolean =>
      inner.startsWith(outer) && /^(?:$|[.(])/.test(inner.slice(outer.length));
    const fitting = all.flatMap((named): Named[] => {
      const leaves = named.leaves.filter(
        ({ name }) => holds(spelling, name) || holds(name, spelling),
      );
      return leaves.length > 0 ? [{ ...named, leaves }] : [];
    });
    return { under: bestBy(fitting, ({ name }) => Number(name === spelling)), all };
  }

  private async reopen(): Promise<void> {
    this.known = await withProgress(this.session, this.known.path, {
      isCancellationRequested: false,
    });
    this.time = Math.max(this.known.wave.start, Math.min(this.time, this.known.wave.end));
  }
}

async function withProgress(
  session: Session,
  path: string,
  request: Cancellation,
): Promise<Recording> {
  const reporter = await session.connection.window.createWorkDoneProgress();
  reporter.begin(`Reading ${printable(basename(path))}`, 0, undefined, true);
  let shown = 0;
  try {
    return await Recording.open(session.workspace, path, async (share) => {
      const percent = Math.floor(100 * share);
      if (percent > shown) reporter.report((shown = percent));
      await breathe();
      if (request.isCancellationRequested || reporter.token.isCancellationRequested)
        throw new Cancelled();
    });
  } finally {
    reporter.done();
  }
}
