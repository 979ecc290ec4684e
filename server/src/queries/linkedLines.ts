import type { LineRange } from '../hdl/lines';
import { scalaFileOf } from '../links/program/originals';
import { isScala } from '../locators/fileKinds';
import { SourceText } from '../sources/texts/sourceText';
import { groupBy, keptFor } from '../support/collections';
import { breathe } from '../support/pacing';
import type { Workspace } from '../workspace';
import { keptBySource } from './keptBySource';
import { candidatesFor, type Candidate, type Definition } from './linkedModules';
import { SourceLinks, type Patience } from './sourceLinks';

const MOST_OBSTACLES = 3;
/** Of modules that only use a source's definitions. A Bundle may be in every module of an SoC. */
const MOST_SAMPLED_LINES = 20_000;
/** Beyond that, for each definition. */
const SAMPLED_USERS = 4;

/** A source's definitions, each with its links once they are asked for. */
export const definitionsOf = keptBySource(async ({ sources }, sourcePath) => {
  const source = isScala(sourcePath) ? await sources.load(sourcePath) : undefined;
  if (!source || 'refusal' in source || !(source.text instanceof SourceText)) return [];
  const { text } = source;
  await breathe();
  return scalaFileOf({ source, text }).sections.map(
    ({ name, kind, start, end }): Definition & { links?: SourceLinks } => ({
      name,
      kind,
      first: text.positionAt(start).line,
      last: text.positionAt(end - 1).line,
    }),
  );
});

/** All links into the definitions that hold some lines of a source. */
export async function linksInto(
  workspace: Workspace,
  sourcePath: string,
  { first, last }: LineRange,
  patience: Patience = {},
): Promise<SourceLinks[]> {
  await coverUnlessQuick(workspace, patience);
  const all: SourceLinks[] = [];
  for (const definition of await definitionsOf(workspace, sourcePath)) {
    if (definition.last < first || definition.first > last) continue;
    definition.links ??= new SourceLinks(workspace, sourcePath, async () => {
      const candidates = await candidatesFor(workspace, sourcePath, definition);
      return { modules: candidates.sort(byUrgency).map((one) => [one]), isWhole: true };
    });
    all.push(
      await gathered(workspace, `${definition.first} ${sourcePath}`, definition.links, patience),
    );
  }
  return all;
}

const awaited = keptFor<Workspace, Map<string, SourceLinks>>(() => new Map());

/**
 * A quick look is at the links that somebody is waiting for. They need not be the latest: previewing
 * one of the first results opens a file, which is a change to the workspace.
 */
async function gathered(
  workspace: Workspace,
  key: string,
  links: SourceLinks,
  patience: Patience,
): Promise<SourceLinks> {
  const others = awaited(workspace);
  if (patience.isQuick) return links.isWhole ? links : (others.get(key) ?? links);
  others.set(key, links);
  try {
    await links.complete(patience);
    return links;
  } finally {
    if (others.get(key) === links) others.delete(key);
  }
}

/** Reading the Scala files for the first time counts as a change, which would drop the links that are being gathered. */
async function coverUnlessQuick(workspace: Workspace, { isQuick }: Patience): Promise<void> {
  if (!isQuick) await workspace.linker.definitions.cover(await workspace.settledTrees());
}

/** Finding a module's class takes as long as linking this many lines. */
const LINES_OF_A_CLASS = 150;

const sizeOf = ({ module }: Candidate): number => LINES_OF_A_CLASS + module.last - module.first;

/** A class's own modules, then the nearest, and of those the ones that are linked soonest. */
function byUrgency(a: Candidate, b: Candidate): number {
  return Number(b.isOwn) - Number(a.isOwn) || a.distance - b.distance || sizeOf(a) - sizeOf(b);
}

const sampleOf = keptBySource(
  async (workspace, sourcePath) =>
    new SourceLinks(workspace, sourcePath, async () => {
      const byDefinition: Candidate[][] = [];
      for (const definition of await definitionsOf(workspace, sourcePath))
        byDefinition.push((await candidatesFor(workspace, sourcePath, definition)).sort(byUrgency));
      const all = byModule(byDefinition.flat());
      if (withinSample(all).length === all.length) return { modules: all, isWhole: true };
      const nearest = byDefinition.flatMap((candidates) => [
        ...candidates.filter(({ isOwn }) => isOwn),
        ...candidates.filter(({ isOwn }) => !isOwn).slice(0, SAMPLED_USERS),
      ]);
      const chosen = new Set(nearest.map(keyOf));
      return {
        modules: withinSample(all.filter(([one]) => chosen.has(keyOf(one)))),
        isWhole: false,
      };
    }),
);

const keyOf = ({ module, file }: Candidate): string => `${module.first} ${file.path}`;

function byModule(candidates: Candidate[]): Candidate[][] {
  return [...groupBy(candidates.sort(byUrgency), keyOf).values()];
}

function withinSample(modules: readonly Candidate[][]): Candidate[][] {
  let lines = 0;
  return modules.filter(([one]) => one.isOwn || (lines += sizeOf(one)) <= MOST_SAMPLED_LINES);
}

/** Enough of the links into a source to mark its lines: those of its own modules, and of some others. */
export async function someLinksInto(
  workspace: Workspace,
  sourcePath: string,
  patience: Patience = {},
): Promise<SourceLinks> {
  await coverUnlessQuick(workspace, patience);
  return gathered(workspace, sourcePath, await sampleOf(workspace, sourcePath), patience);
}

/** What may have kept generated lines from being found for some lines of a source. */
export async function obstaclesFor(
  workspace: Workspace,
  sourcePath: string,
  lines: LineRange,
  patience?: Patience,
): Promise<string[]> {
  const links = await linksInto(workspace, sourcePath, lines, patience);
  return [...new Set(links.flatMap(({ obstacles }) => [...obstacles]))].slice(0, MOST_OBSTACLES);
}
