import { createHash } from 'node:crypto';
import type { GeneratedFile, PlacedModule } from '../../index/generatedFile';
import type { Module } from '../../index/locatorTable';
import type { SourceText } from '../../sources/texts/sourceText';
import { hashOf } from '../../support/cacheFolder';
import { getOrCreate, keptFor } from '../../support/collections';
import { breathe } from '../../support/pacing';
import { sharedInstanceLines } from '../merged/instanceClasses';
import { headerOf } from '../merged/twins';
import type { FileContext, LinkHost } from '../modules/fileContext';
import { parentsOf } from '../modules/parents';
import { generatorOf, linkingOf } from '../modules/recognising';
import { originalOf } from '../program/originals';
import { viewpointOf } from '../program/sharedRuns';

/** A parent vouches for a module's class, and its own parent for that. */
const VOUCHING_LEVELS = 2;
const LINES_IN_A_BREATH = 1024;

export const hashOfText = keptFor(({ text }: SourceText) => hashOf(text));

/**
 * A hash of all that a module's links are made from, but for today's Scala files. It has no place
 * of the generated file, so equal modules of two builds have the same. Absent while one
 * of those files is being edited or written.
 */
export async function fingerprintOf(
  context: FileContext,
  module: Module,
  host: LinkHost,
): Promise<string | undefined> {
  const { file, firrtl, area } = context;
  if (file.edits?.editedLineCount || !firrtl.every(({ isSettled }) => isSettled)) return undefined;
  const parts = [viewpointOf(area), await meaningOf(file, host), await textOf({ ...module, file })];
  for (const twin of firrtl) parts.push(twin.path, twin.stamp, await meaningOf(twin, host));
  const instanceLines = sharedInstanceLines({ ...module, file });
  parts.push(...instanceLines.map((line) => file.line(line)));
  // Chisel 3's merged modules are found through the instances of the whole file.
  if (firrtl.length > 0 && headerOf({ file, first: module.first }).length === 0)
    parts.push(hashOfInstances(file));
  if (linkingOf(file) === 'names') {
    parts.push(JSON.stringify(host.choices.filter(({ folder }) => folder === file.folder)));
    let level: PlacedModule[] = [{ ...module, file }];
    for (let up = 0; up < VOUCHING_LEVELS; up++) {
      const parents: PlacedModule[] = [];
      for (const child of level) parents.push(...(await parentsOf(child, host)));
      if (parents.some((parent) => parent.file.edits?.editedLineCount)) return undefined;
      for (const parent of parents)
        parts.push(await meaningOf(parent.file, host), await textOf(parent));
      level = parents;
    }
  }
  return hashOf(parts.join('\n'));
}

const hashOfInstances = keptFor(({ table }: GeneratedFile) => hashOf(table.packed.instances));

const meanings = new WeakMap<object, string>();

/** Which text each of a file's written paths leads to. */
async function meaningOf(file: GeneratedFile, { resolver }: LinkHost): Promise<string> {
  const verdicts = await resolver.sourceVerdicts(file);
  return getOrCreate(meanings, verdicts, () => {
    const paths = verdicts.map((verdict, id) => {
      const { matches = [], isShared = false } = verdict ?? {};
      const texts = matches.map((match) => {
        const { text, isStale } = originalOf(match, isShared) ?? {};
        return [match.source.path, match.compiler, text && hashOfText(text), isStale];
      });
      return [file.paths[id], isShared, texts, matches.length === 0 && verdict?.problem?.().kind];
    });
    return hashOf(JSON.stringify([linkingOf(file), generatorOf(file), paths]));
  });
}

const texts = keptFor<GeneratedFile, Map<string, Promise<string>>>(() => new Map());

/** With the lines above the file's first module, which may name its constants. */
async function textOf({ file, first, last }: PlacedModule): Promise<string> {
  const hashOfLines = (from: number, to: number): Promise<string> =>
    getOrCreate(texts(file), `${from} ${to}`, async () => {
      const hash = createHash('sha256');
      for (let start = from; start <= to; start += LINES_IN_A_BREATH) {
        const length = Math.min(LINES_IN_A_BREATH, to + 1 - start);
        hash.update(`${Array.from({ length }, (_, at) => file.line(start + at)).join('\n')}\n`);
        await breathe();
      }
      return hash.digest('hex');
    });
  const above = generatorOf(file) === 'spinal' ? file.moduleNumbered(0).first : 0;
  return (await hashOfLines(0, above - 1)) + (await hashOfLines(first, last));
}
