import type { LineRange } from '../hdl/lines';
import type { Item } from '../hdl/verilog/netlist';
import type { GeneratedFile } from '../index/generatedFile';
import { breathe, type Cancellation } from '../support/pacing';
import type { Workspace } from '../workspace';
import { sourceLineKey, type RankedOrigin } from './origin';
import { bestOf, sourceOf, type LineSource } from './sourceOf';

/** What can be shown beside a generated line. */
export interface LineNote {
  readonly line: number;
  /** The last line of its statement. */
  readonly last: number;
  readonly source: LineSource;
  /** Empty where it would only name the class, or no statement. */
  readonly best: readonly RankedOrigin[];
  /** The line's comment does not have the best answer, and neither has the statement above. */
  readonly isInferred: boolean;
  /** The line above has the same answer. */
  readonly isRepeat: boolean;
}

/** For each line that has a comment or starts a statement. */
export async function lineNotes(
  workspace: Workspace,
  file: GeneratedFile,
  { first, last }: LineRange,
  cancellation?: Cancellation,
): Promise<LineNote[]> {
  const notes: LineNote[] = [];
  let above = '';
  // The note on a long statement stands at its end, which may be all that is in sight.
  const start =
    (await workspace.linker.moduleAt(file, first))?.links?.netlist.itemAt(first)?.first ?? first;
  for (
    let line = Math.max(0, Math.min(start, first) - 1);
    line <= Math.min(last, file.lineCount - 1);
    line++
  ) {
    if (cancellation?.isCancellationRequested) break;
    const item = (await workspace.linker.moduleAt(file, line))?.links?.netlist.itemAt(line);
    const starts = item?.first === line;
    const hasComment = file.parse(line).locators.length > 0;
    if (!starts && !hasComment) {
      if (!item) above = '';
      continue;
    }
    const source = await sourceOf(workspace, file, line);
    const best = bestOf(source).filter((origin) => isTelling(origin, item));
    const key = best.map(sourceLineKey).join();
    const isWritten = ({ via, line: on }: RankedOrigin): boolean =>
      via === undefined && on >= line && on <= (item?.last ?? line);
    const isInferred = starts && best.length > 0 && !isWritten(best[0]) && key !== above;
    const end = starts && item.kind !== 'cell' && item.kind !== 'process' ? item.last : line;
    if (end >= first)
      notes.push({ line, last: end, source, best, isInferred, isRepeat: key === above });
    above = key;
    await breathe();
  }
  return notes;
}

/** The nearest sure thing is worth a jump but no note, and neither is the instance on each of its pins. */
function isTelling(
  { role, lacks, resolution, line, via, witness }: RankedOrigin,
  item?: Item,
): boolean {
  const isInstance =
    item?.kind === 'pin' &&
    (role === 'declaration' || (via === undefined && line === item.cell.first));
  const isRandom = item?.kind === 'write' && item.timing === 'start';
  const isOfWholeModule = role === 'header' || witness === 'maker';
  return !isOfWholeModule && !lacks && !isInstance && !isRandom && resolution.targets.length > 0;
}
