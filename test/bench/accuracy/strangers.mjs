// npm run accuracy:strangers -- HDL ROOT [HDL ROOT]...
// Puts each project's Verilog, without its locators, beside each other project's Scala, and counts
// the lines of same-named modules that get a confident answer.
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { startServer, uriOf } from '../../support/lspClient.mjs';
import { classHead, filesUnder, withoutLocators } from './projectFiles.mjs';
import { modulesIn } from './verilogLines.mjs';

const paths = process.argv.slice(2).map((path) => resolve(process.env.INIT_CWD ?? '.', path));
const projects = paths.flatMap((hdl, at) => (at % 2 === 0 ? { hdl, root: paths[at + 1] } : []));

function put(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

async function besides({ hdl }, { root }, scratch) {
  const sources = filesUnder(root, /\.scala$/);
  const scala = sources.map((path) => readFileSync(path, 'utf8')).join('\n');
  const namesakes = filesUnder(hdl, /\.s?v$/).flatMap((path) => {
    const [copy, text] = [join(scratch, 'hdl', basename(path)), readFileSync(path, 'utf8')];
    put(copy, text.split('\n').map(withoutLocators).join('\n'));
    const modules = [...modulesIn(text).values()].filter(({ name }) => classHead(name).test(scala));
    return modules.map((module) => ({ ...module, uri: uriOf(copy) }));
  });
  if (namesakes.length === 0) return [];
  for (const path of sources) cpSync(path, join(scratch, 'src', relative(root, path)));
  const server = await startServer([scratch], {
    env: { HDL_LOCATOR_CACHE: join(scratch, 'cache') },
  });
  const rows = [];
  for (const { name, uri, asked } of namesakes) {
    let confident = 0;
    for (const { line } of asked)
      confident += Number((await server.request('hdlLocator/source', { uri, line })).isClear);
    rows.push({
      module: name,
      of: relative('.', hdl),
      beside: basename(root),
      lines: asked.length,
      confident,
    });
  }
  await server.stop();
  return rows;
}

const rows = [];
for (const own of projects) {
  for (const other of projects.filter(({ root }) => root !== own.root)) {
    const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'hdl-locator-strangers-')));
    rows.push(...(await besides(own, other, scratch)));
    rmSync(scratch, { recursive: true, force: true });
  }
}
console.table(rows.filter(({ confident }) => confident > 0));
const sum = (field) => rows.reduce((total, row) => total + row[field], 0);
console.log(`${sum('confident')} of ${sum('lines')} lines in ${rows.length} modules are confident`);
