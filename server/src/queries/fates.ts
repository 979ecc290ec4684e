import type { LineRange } from '../hdl/lines';
import type { Workspace } from '../workspace';
import type { FileLines } from './libraryLines';
import { linksInto, someLinksInto } from './linkedLines';
import type { Patience, SourceLinks } from './sourceLinks';
import { usesOf, type Use } from './uses';

/** What became of a source line. */
export type Fate =
  | 'hardware'
  /** No Verilog line is linked to it, and the FIRRTL shows that nothing depends on it. */
  | 'optimised'
  /** It is in the FIRRTL, and no Verilog line is linked to it, but its effect may have stayed. */
  | 'merged';

export const FATE_NOTES: Record<Exclude<Fate, 'hardware'>, string> = {
  optimised: 'This line is in the FIRRTL and not in the Verilog: it was optimised away.',
  merged:
    'No Verilog line was found for this line, which is in the FIRRTL: a later connect overrides it, or the compiler merged it into other lines.',
};

const MOST_COMPARED_LINES = 64;

/** What each line of a source became. */
export async function fatesOf(
  workspace: Workspace,
  sourcePath: string,
  patience?: Patience,
): Promise<Map<number, Fate>> {
  const uses = await usesOf(workspace, sourcePath);
  return fatesAmong(uses, await someLinksInto(workspace, sourcePath, patience), patience);
}

function fatesAmong(
  uses: ReadonlyMap<number, readonly Use[]>,
  links: SourceLinks,
  patience?: Patience,
): Map<number, Fate> {
  const fates = new Map<number, Fate>();
  for (const [line, linked] of links.byLine) {
    if (linked.some(({ isStale, lines, doubted }) => !isStale && doubted.size < lines.length))
      fates.set(line, 'hardware');
  }
  const sure = [...uses].map(
    ([line, all]) => [line, all.filter((use) => !use.isDoubtful)] as const,
  );
  const isInVerilog = (own: readonly Use[]): boolean =>
    own.some(({ file }) => file.language !== 'firrtl');
  // Until the modules are linked, a line of the FIRRTL may yet turn out to have no Verilog.
  const hasVerilog =
    (patience?.isQuick && !links.isWhole) ||
    fates.size > 0 ||
    sure.some(([, own]) => isInVerilog(own));
  for (const [line, own] of sure) {
    if (own.length === 0 || fates.has(line)) continue;
    const isKept = !hasVerilog || isInVerilog(own);
    // With modules left out, a line without a link may have one in them.
    if (isKept) fates.set(line, 'hardware');
    else if (links.isWhole || (!patience?.isQuick && isAllCompared(own, links)))
      fates.set(line, isDead(own, links) ? 'optimised' : 'merged');
  }
  return fates;
}

function isAllCompared(uses: readonly Use[], { compared }: SourceLinks): boolean {
  return uses.every(({ file, position }) =>
    file
      .linesOf(position)
      .every((line) =>
        compared.some(
          ({ path, module }) => path === file.path && module.first <= line && line <= module.last,
        ),
      ),
  );
}

/** Of a class's modules, firtool keeps one where several are alike, so only that one is compared. */
function isDead(uses: readonly Use[], { compared }: SourceLinks): boolean {
  const verdicts = uses.flatMap(({ file, position }) =>
    compared
      .filter(({ path }) => path === file.path)
      .flatMap(({ module, deadLines }) =>
        file
          .someLinesOf(position, module.first, module.last + 1, MOST_COMPARED_LINES)
          .map((line) => deadLines.has(line)),
      ),
  );
  return verdicts.length > 0 && verdicts.every(Boolean);
}

/** The note for a single source line whose generated lines, `found`, are all FIRRTL. */
export async function whyNotInVerilog(
  workspace: Workspace,
  sourcePath: string,
  { first, last }: LineRange,
  found: readonly FileLines[],
  patience?: Patience,
): Promise<string | undefined> {
  if (first !== last || found[0]?.file.language !== 'firrtl') return undefined;
  const [links] = await linksInto(workspace, sourcePath, { first, last }, patience);
  const fate = links && fatesAmong(await usesOf(workspace, sourcePath), links, patience).get(first);
  return fate && fate !== 'hardware' ? FATE_NOTES[fate] : undefined;
}
