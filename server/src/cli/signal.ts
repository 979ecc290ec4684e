import type { Command } from 'commander';
import { findSignal, type Signal } from '../queries/signals/signal';
import { bestOf, explainRoute } from '../queries/sourceOf';
import { awaitIndex, ExitStatus, withWorkspace } from './context';
import { printLines, warn } from './output';
import { Records } from './records';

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
          signals.flatMap((signal) =>
            json ? asJson(signal, records, skipped) : asText(signal, records),
          ),
        );
        if (message)
          warn(
            suggestions.length > 0 ? `${message} Did you mean ${suggestions.join(', ')}?` : message,
          );
        const hasLocator = signals.some(({ lines }) =>
          lines.some(({ source }) => source.origins.length > 0),
        );
        if (signals.length > 0 && !hasLocator)
          warn(`${name} is declared, but no locator names its source`);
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

function asText({ name, module, lines, doubt }: Signal, records: Records): string[] {
  return lines.flatMap(({ kind, file, line, source }) => {
    const what = `${kind === 'driver' ? 'drives' : 'declares'} ${module.name}.${name}`;
    const generated = records.place(file.path, line, 0).replace(/:1$/, '');
    if (source.origins.length === 0)
      return [records.line(`${generated}:1`, file.line(line), [what, doubt])];
    return bestOf(source).flatMap((origin) =>
      records.text(origin, [
        `${what} at ${generated}`,
        explainRoute(source, origin),
        source.doubt,
        doubt,
      ]),
    );
  });
}
