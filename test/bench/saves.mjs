// Prints the heap, in MiB, before and after 300 saves of a class. Bundled, and run with --expose-gc.
import { readFileSync, writeFileSync } from 'node:fs';
import { ParserThread } from '../../server/src/links/program/scalaParser';
import { generatedFrom } from '../../server/src/queries/generatedFrom';
import { Workspace } from '../../server/src/workspace';

const SAVES = 300;
/** A few versions of a class stay parsed, and the links of the last 32. */
const WARMING_SAVES = 40;

const [parserScript, scala, ...roots] = process.argv.slice(2);
const workspace = new Workspace({ roots, parser: new ParserThread(parserScript, console.error) });
const text = readFileSync(scala, 'utf8');
const lines = text.split('\n');
const head = lines.findIndex((line) => /^class .* extends \w*Module\b.*\{$/.test(line));

async function heapAfter(first, end) {
  for (let save = first; save < end; save++) {
    writeFileSync(scala, lines.toSpliced(head + 1, 0, `  val saved${save} = ${save}`).join('\n'));
    await workspace.noticeChanges([scala]);
    await workspace.refreshIndex();
    const found = await generatedFrom(workspace, scala, { first: head, last: head });
    if (found.length === 0) throw new Error(`No module of ${scala} was found.`);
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
