import type { LineRange } from '../hdl/lines';
import type { GeneratedFile } from '../index/generatedFile';
import { scalaFileOf, today, type Original } from '../links/program/originals';
import {
  reverseLinksOf,
  type LinkedStatement,
  type ReverseLinks,
} from '../links/reverse/reverseLinks';
import { isScala } from '../locators/fileKinds';
import { SourceText } from '../sources/texts/sourceText';
import { getOrCreate } from '../support/collections';
import { breathe } from '../support/pacing';
import type { Workspace } from '../workspace';
import { keptBySource } from './keptBySource';
import { candidatesFor, type Candidate, type Definition } from './linkedModules';

/** The lines of one generated file that are linked to a statement. */
export interface LinkedLines extends Pick<LinkedStatement, 'lines' | 'doubted'> {
  readonly file: GeneratedFile;
  readonly isStale: boolean;
}

/** Links into one source. */
export interface SourceLinks {
  /** By today's line of the source. */
  readonly byLine: Map<number, LinkedLines[]>;
  /** The FIRRTL modules that have been compared with their Verilog. */
  readonly compared: NonNullable<ReverseLinks['firrtl']>[];
  /** What kept some modules from being linked, as sentences. */
  readonly obstacles: Set<string>;
}

const LONGEST_STATEMENT = 2000;
const MOST_OBSTACLES = 3;
/** Of modules that only use a source's definitions. A Bundle may be in every module of an SoC. */
const MOST_SAMPLED_LINES = 20_000;

/** A source's definitions, each with its links once they are asked for. */
export const definitionsOf = keptBySource(async ({ sources }, sourcePath) => {
  const source = isScala(sourcePath) ? await sources.load(sourcePath) : undefined;
  if (!source || 'refusal' in source || !(source.text instanceof SourceText)) return [];
  const { text } = source;
  await breathe();
  return scalaFileOf({ source, text }).sections.map(
    ({ name, kind, start, end }): Definition & { links?: Promise<SourceLinks> } => ({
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
): Promise<SourceLinks[]> {
  const all: SourceLinks[] = [];
  for (const definition of await definitionsOf(workspace, sourcePath)) {
    if (definition.last < first || definition.first > last) continue;
    definition.links ??= candidatesFor(workspace, sourcePath, definition).then((candidates) =>
      collect(
        workspace,
        sourcePath,
        candidates.map((candidate) => ({ ...candidate, definition })),
      ),
    );
    all.push(await definition.links);
  }
  return all;
}

/** Enough of the links into a source to mark its lines: those of its own modules, and of some others. */
export const someLinksInto = keptBySource(async (workspace, sourcePath) => {
  const all: (Candidate & { definition: Definition })[] = [];
  for (const definition of await definitionsOf(workspace, sourcePath)) {
    const candidates = await candidatesFor(workspace, sourcePath, definition);
    all.push(...candidates.map((candidate) => ({ ...candidate, definition })));
  }
  const sizeOf = ({ module }: Candidate): number => module.last - module.first;
  const keyOf = ({ module, file }: Candidate): string => `${module.first} ${file.path}`;
  const taken = new Set(all.filter(({ isOwn }) => isOwn).map(keyOf));
  let lines = 0;
  for (const other of all.toSorted((a, b) => sizeOf(a) - sizeOf(b))) {
    if (!taken.has(keyOf(other)) && (lines += sizeOf(other)) <= MOST_SAMPLED_LINES)
      taken.add(keyOf(other));
  }
  // A module's definitions follow each other, so that it is read once.
  const chosen = all
    .filter((one) => taken.has(keyOf(one)))
    .sort((a, b) => keyOf(a).localeCompare(keyOf(b)));
  return {
    ...(await collect(workspace, sourcePath, chosen)),
    isWhole: chosen.length === all.length,
  };
});

async function collect(
  { linker, sources }: Workspace,
  sourcePath: string,
  candidates: readonly (Candidate & { definition: Definition })[],
): Promise<SourceLinks> {
  const found: SourceLinks = { byLine: new Map(), compared: [], obstacles: new Set() };
  const source = await sources.load(sourcePath);
  if ('refusal' in source) return found;
  for (const { file, module, definition } of candidates) {
    const context = await linker.contextOf(file);
    const original =
      [...context.originals.all].find((one) => one.source.id === source.id) ??
      (await context.originals.load(sourcePath));
    const sections = original ? scalaFileOf(original).sections : [];
    const named = sections.filter(
      ({ name, kind }) => name === definition.name && kind === definition.kind,
    );
    // It may have been renamed since.
    for (const { start, end } of named.length > 0 ? named : sections) {
      if (!original) break;
      const { statements, firrtl, obstacle } = await reverseLinksOf(linker, context, module, {
        path: original.source.path,
        start,
        end,
        at: start,
      });
      if (obstacle) found.obstacles.add(obstacle);
      if (firrtl) found.compared.push(firrtl);
      for (const statement of statements) {
        place(found, file, original, statement);
        await breathe();
      }
    }
  }
  return found;
}

function place(
  { byLine }: SourceLinks,
  file: GeneratedFile,
  original: Original,
  { site, lines, doubted }: LinkedStatement,
): void {
  const { line, freshness } = today(original, site.at);
  const linked = { file, lines, doubted, isStale: freshness === 'stale' };
  const text =
    site.end - site.start < LONGEST_STATEMENT ? original.text.text.slice(site.start, site.end) : '';
  // A connect answers from each of its lines; a block's lines are other statements.
  const isSplit = text.includes('\n') && !text.includes('{') && !linked.isStale;
  const ends = isSplit ? [site.start, site.end - 1].map((offset) => today(original, offset)) : [];
  const [first = line, last = line] = ends.every((end) => end.freshness !== 'stale')
    ? ends.map((end) => end.line)
    : [];
  for (let at = Math.min(line, first); at <= Math.max(line, last); at++)
    getOrCreate(byLine, at, (): LinkedLines[] => []).push(linked);
}

/** What may have kept generated lines from being found for some lines of a source. */
export async function obstaclesFor(
  workspace: Workspace,
  sourcePath: string,
  lines: LineRange,
): Promise<string[]> {
  const links = await linksInto(workspace, sourcePath, lines);
  return [...new Set(links.flatMap(({ obstacles }) => [...obstacles]))].slice(0, MOST_OBSTACLES);
}
