import type { Command } from 'commander';
import { findSignal, type Signal } from '../queries/signals/signal';
import { sourceLineKey, type RankedOrigin } from '../queries/origin';
import { groupBy } from '../support/collections';
import { formatNumber } from '../support/wording';
import { bestOf, explainRoute, type LineSource } from '../queries/sourceOf';
import { awaitIndex, ExitStatus, withWorkspace } from './context';
import { printLines, warn } from './output';
import { Records } from './records';

interface Use {
  /** As in "drives Timer.count". */
  readonly what: string;
  readonly place: string;
  readonly code: string;
  readonly source: LineSource;
  readonly origin?: RankedOrigin;
  readonly doubt?: string;
}

const MOST_USES = 3;

export function addSignalCommand(program: Command): void {
  program
    .command('signal')
    .description("print the source of a signal's declaration, then of the lines that drive it")
    .argument(
      '<NAME>',
      'as a viewer, a timing tool or the Scala has it: TOP.Top.alu.io_out[3], alu/sum_reg[3]/D, alu.io.out',
    )
    .option('--json', 'print JSON Lines')
    .action(
      withWorkspace(async (workspace, name: string, { json }) => {
        workspace.tables.needsNames = true;
        await awaitIndex(workspace);
        const { signals, message, suggestions, skipped } = await findSignal(workspace, name);
        const records = new Records(workspace, json);
        await printLines(
          json
            ? signals.flatMap((signal) => asJson(signal, records, skipped))
            : asText(signals, records),
        );
        if (message)
          warn(
            suggestions.length > 0 ? `${message} Did you mean ${suggestions.join(', ')}?` : message,
          );
        const hasLocator = signals.some(({ lines }) =>
          lines.some(({ source }) => source.origins.length > 0),
        );
        if (signals.length > 0 && !hasLocator)
          warn(`${name} is in the Verilog, but its Scala was not found`);
        return hasLocator ? ExitStatus.Answered : ExitStatus.NothingFound;
      }),
    );
}

function asJson(
  { name, module, lines, isHint, doubt }: Signal,
  records: Records,
  skipped: readonly string[],
): string[] {
  const fields = {
    signal: name,
    module: module.name,
    hint: isHint || undefined,
    skipped: skipped.length > 0 ? skipped : undefined,
  };
  return lines.flatMap(({ kind, source }) =>
    source.origins.flatMap((origin) =>
      records.ofLine({ ...source, doubt: doubt ?? source.doubt }, origin, { ...fields, kind }),
    ),
  );
}

/** A Scala line is printed once, with what it is to each generated line. */
function asText(signals: readonly Signal[], records: Records): string[] {
  const uses = signals.flatMap(({ name, module, lines, doubt }) =>
    lines.flatMap(({ kind, file, line, source }): Use[] => {
      const what = `${kind === 'driver' ? 'drives' : 'declares'} ${module.name}.${name}`;
      const place = records.place(file.path, line, 0);
      const common = { what, place, code: file.line(line), source, doubt };
      return source.origins.length === 0
        ? [common]
        : bestOf(source).map((origin) => ({ ...common, origin }));
    }),
  );
  const bySourceLine = groupBy(uses, ({ origin, place }) =>
    origin ? sourceLineKey(origin) : place,
  );
  return [...bySourceLine.values()].flatMap((all) => {
    const [{ origin, source, place, code, what, doubt }] = all;
    if (!origin) return [records.line(place, code, [what, doubt])];
    const told = [...new Set(all.map((use) => `${use.what} at ${use.place.replace(/:1$/, '')}`))];
    const more =
      told.length > MOST_USES ? `and ${formatNumber(told.length - MOST_USES)} more` : undefined;
    return records.text(origin, [
      ...told.slice(0, MOST_USES),
      more,
      explainRoute(source, origin),
      source.doubt,
      doubt,
    ]);
  });
}
