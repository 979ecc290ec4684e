// npm run accuracy:first-contact -- CLONES [BATCH]
// Measures the labelled lines of labels/BATCH-*.json. CLONES holds each repository at its commit,
// in a folder called OWNER+NAME. --misses lists each line that is not right, and
// --forward leaves out the jump back.
// Rocket Chip's batches begin with r. Its clone has its Verilog in gen/sv and its .fir in gen, and
// is measured in three forms.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { startServer, uriOf } from '../../support/lspClient.mjs';
import { outcomeOf, tally } from './outcomes.mjs';
import { copyProject, filesUnder } from './projectFiles.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { misses: { type: 'boolean' }, forward: { type: 'boolean' } },
});
const [clones, batch = '\\d+'] = positionals;
const labels = join(import.meta.dirname, 'labels');
/** A jump back shows a statement by one of its lines, and a drawn line may be any other. */
const statementAround = (texts, line) => {
  const endsStatement = (text) =>
    /[;(]$|\b(?:begin|end|else)$|^$|^\s*(?:(?:end )?(?:else )?if\b.*\)$|\..*\),?$)/.test(text);
  const ends = (at) => endsStatement(texts[at].replace(/\s*\/\/.*/, '').trimEnd());
  let [first, last] = [line, line];
  while (first > 0 && !ends(first - 1)) first--;
  while (last + 1 < texts.length && !ends(last)) last++;
  return /^\s*(?:input|output|inout)\b/.test(texts[first]) ? [line, line] : [first, last];
};

async function judge(server, clone, place, wanted) {
  const locate = (text) => {
    const [, path, number] = /^(.*):(\d+)$/.exec(text);
    return { path: join(clone, path), uri: uriOf(join(clone, path)), line: number - 1 };
  };
  const [asked, wishes] = [locate(place), wanted.map(locate)];
  const answer = await server.request('hdlLocator/source', asked);
  const [first] = answer.places;
  const right = wishes.find(
    ({ uri, line }) =>
      decodeURIComponent(uri) === decodeURIComponent(first?.location.uri) &&
      line === first.location.range.start.line,
  );
  const texts = readFileSync(asked.path, 'utf8').split(/\r?\n/);
  const [start, end] = statementAround(texts, asked.line);
  let isFound = false;
  for (const { uri, line } of values.forward ? [] : wishes) {
    const { groups } = await server.request('hdlLocator/generated', {
      uri,
      first: line,
      last: line,
    });
    isFound ||= groups.some(
      (group) =>
        decodeURIComponent(group.uri) === decodeURIComponent(asked.uri) &&
        group.lines.some(([at]) => at >= start && at <= end),
    );
  }
  const outcome = outcomeOf(answer, right !== undefined);
  if (values.misses && !(right && (isFound || values.forward))) {
    const got = first ? `${first.label} ${first.text} [${first.description}]` : answer.message;
    const what = right ? 'not in reverse' : outcome;
    console.log(
      `${what}: ${place} ${texts[asked.line].trim()}; wanted ${wanted.join(' ')}; got ${got}`,
    );
  }
  return { outcome, isChoice: !answer.isClear, isFound };
}

const copying = (pattern, strips) => (clone, scratch) =>
  copyProject([clone], filesUnder(join(clone, 'gen'), pattern), scratch, strips)(clone);
const ROCKET_FORMS = {
  'with its .fir': copying(/\.(?:s?v|fir)$/, false),
  'without its .fir': copying(/\.s?v$/, false),
  stripped: copying(/\.s?v$/, true),
};

const rows = {};
const byKind = {};
for (const name of readdirSync(labels).filter((one) => new RegExp(`^${batch}-`).test(one))) {
  const { repository, commit, kind, wanted } = JSON.parse(readFileSync(join(labels, name), 'utf8'));
  const clone = resolve(process.env.INIT_CWD ?? '.', clones, repository.replace('/', '+'));
  const head = execFileSync('git', ['-C', clone, 'rev-parse', 'HEAD'], { encoding: 'utf8' }).trim();
  if (head !== commit) throw new Error(`${clone} is at ${head}, and was labelled at ${commit}`);
  for (const [form, prepare] of Object.entries(
    kind === 'rocket' ? ROCKET_FORMS : { [kind]: () => clone },
  )) {
    const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'hdl-locator-contact-')));
    const root = prepare(clone, scratch);
    const server = await startServer([root], {
      env: { HDL_LOCATOR_CACHE: join(scratch, 'cache') },
    });
    const results = [];
    for (const [place, wishes] of Object.entries(wanted))
      results.push(await judge(server, root, place, wishes));
    await server.stop();
    rmSync(scratch, { recursive: true });
    if (form === kind) rows[repository] = tally(results);
    (byKind[form] ??= []).push(...results);
  }
}
for (const [kind, results] of Object.entries(byKind)) rows[kind] = tally(results);
console.table({ ...rows, all: tally(Object.values(byKind).flat()) });
