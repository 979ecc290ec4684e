import { join } from 'node:path';
import { GeneratedFile } from '../index/generatedFile';
import { runScanJob } from '../index/scanJob';
import { parseLine, type Locator } from '../locators/parseLine';
import { bestBy } from '../support/collections';
import { fileNameOf, nearness } from '../support/paths';
import type { Workspace } from '../workspace';
import { originOf, type Origin } from './origin';

const AS_COMMENT = '// x ';

/** The locators in a line that belongs to no file, such as a compiler's message in a terminal. */
export async function looseOrigins(
  workspace: Workspace,
  text: string,
  folder: string,
): Promise<Origin[]> {
  const comment = AS_COMMENT + text;
  const origins: Origin[] = [];
  for (const locator of parseLine(comment, 'verilog').entries) {
    const file = fileHolding(workspace, locator, folder) ?? standIn(comment, folder);
    const inText = {
      ...locator,
      start: locator.start - AS_COMMENT.length,
      end: locator.end - AS_COMMENT.length,
    };
    if (file) origins.push(await originOf(workspace, file, 0, inText));
  }
  return origins;
}

/** A generated file with the same locator knows which file is meant, and how it was edited since. */
function fileHolding(
  workspace: Workspace,
  locator: Locator,
  folder: string,
): GeneratedFile | undefined {
  const holders = workspace.index
    .filesNaming(fileNameOf(locator.path))
    .filter((file) => file.positionOf(locator) !== undefined);
  const nearest = bestBy(holders, ({ path }) => nearness(path, join(folder, '_')));
  return bestBy(nearest, ({ mtimeMs }) => mtimeMs)[0];
}

/** A generated file of one line, for what belongs to none. */
export function standIn(comment: string, folder: string): GeneratedFile | undefined {
  const path = join(folder, '<terminal>');
  const scanned = runScanJob({ path, language: 'verilog', content: Buffer.from(comment) });
  return 'table' in scanned
    ? new GeneratedFile(path, 'verilog', { ...scanned, mtimeMs: Date.now() })
    : undefined;
}
