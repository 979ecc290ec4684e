// Prints the heap, in MiB, before and after 300 saves of a class. Bundled, and run with --expose-gc.
import { readFileSync, writeFileSync } from 'node:fs';
import { ParserThread } from '../../server/src/links/program/scalaParser';
import { fatesOf } from '../../server/src/queries/fates';
import { Workspace } from '../../server/src/workspace';

const SAVES = 300;
/** A few versions of a class stay parsed. */
const WARMING_SAVES = 10;

const [parserScript, scala, ...roots] = process.argv.slice(2);
const workspace = new Workspace({ roots, parser: new ParserThread(parserScript, console.error) });
const text = readFileSync(scala, 'utf8');

async function heapAfter(first, end) {
  for (let save = first; save < end; save++) {
    writeFileSync(scala, text.replace(/(?<=^class .*\{)$/m, `\n  val saved${save} = ${save}`));
    await workspace.noticeChanges([scala]);
    await workspace.refreshIndex();
    if ((await fatesOf(workspace, scala)).size === 0) throw new Error(`${scala} has no marks.`);
  }
  globalThis.gc();
  return process.memoryUsage().heapUsed / 2 ** 20;
}

(async () => {
  const before = await heapAfter(0, WARMING_SAVES);
  const after = await heapAfter(WARMING_SAVES, WARMING_SAVES + SAVES);
  writeFileSync(scala, text);
  workspace.dispose();
  console.log(JSON.stringify({ before, after }));
})();
