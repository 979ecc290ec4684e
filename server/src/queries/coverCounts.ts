import { indentOf } from '../hdl/lines';
import type { GeneratedFile } from '../index/generatedFile';
import { groupBy } from '../support/collections';
import { kindOfCheck, textOf } from './checks';

const FARTHEST_BLOCK = 2000;

/** The line that opens the block around one, by the indents that generators keep. */
function openerOf(file: GeneratedFile, line: number): number | undefined {
  const indent = indentOf(file.line(line));
  for (let at = line - 1; at >= Math.max(0, line - FARTHEST_BLOCK); at--)
    if (/^\s*[a-z]/.test(file.line(at)) && indentOf(file.line(at)) < indent) return at;
  return undefined;
}

/**
 * Without `--coverage-user`, Verilator gives a `cover` the count of its block, fired or not, and LCOV
 * does not say which it was. This tells whether some count of a file cannot be a block's.
 */
export function showsCoversCounted(
  file: GeneratedFile,
  hitsByLine: ReadonlyMap<number, bigint>,
): boolean {
  const hitsOn = (line?: number): bigint | undefined =>
    line === undefined ? undefined : hitsByLine.get(line + 1);
  const isProcess = (line?: number): boolean =>
    line !== undefined && /^\s*always/.test(file.line(line));
  const covers = [...hitsByLine.keys()]
    .map((line) => line - 1)
    .filter((line) => kindOfCheck(textOf(file, { first: line, last: line })) === 'cover');
  return [...groupBy(covers, (line) => openerOf(file, line))].some(([opener, lines]) => {
    const [hits = 0n, other] = new Set(lines.map(hitsOn));
    if (other !== undefined || opener === undefined || hitsOn(opener) === undefined) return true;
    const process = isProcess(opener) ? opener : openerOf(file, opener);
    const runs = isProcess(process) ? hitsOn(process) : undefined;
    if (runs === undefined) return false;
    // An `if` has the lesser count of its two branches, and a process may be counted twice.
    const ofIf = process === opener ? 0n : (hitsOn(opener) ?? 0n);
    return (
      (process === opener || hits !== ofIf) &&
      ![1n, 2n].some((times) => (hits + ofIf) * times === runs)
    );
  });
}
