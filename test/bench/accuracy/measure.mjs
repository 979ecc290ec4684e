import { mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startServer, uriOf } from '../../support/lspClient.mjs';
import { readFirrtl } from './firrtlTruth.mjs';
import { outcomeOf } from './outcomes.mjs';
import { classHead, copyProject, filesUnder, linesOf } from './projectFiles.mjs';
import { codeLinesIn, modulesIn } from './verilogLines.mjs';
import { wantedByComment, wantedByFirrtl, wantedByText } from './wanted.mjs';

export const KINDS = ['port', 'input pin', 'output pin', 'assign', 'register', 'reset', 'if'];
export const WITHOUT_TRUTH = 'no truth';

/** The Scala files, by a written path. A name that two files have, or none, has no truth. */
function sourcesIn(roots) {
  const all = roots.flatMap((root) => filesUnder(root, /\.scala$/));
  const known = new Map();
  const find = (written) => {
    const parts = /chisel3/.test(written) ? [] : written.split(/[\\/]+/).filter(Boolean);
    const ending = (cut) => all.filter((file) => file.endsWith(`/${parts.slice(cut).join('/')}`));
    const files = parts.map((_, cut) => ending(cut)).find(({ length }) => length > 0) ?? [];
    return files.length === 1 ? { file: files[0], lines: linesOf(files[0]) } : null;
  };
  const sourceAt = (place) => {
    if (!place) return undefined;
    if (!known.has(place.path)) known.set(place.path, find(place.path));
    const source = known.get(place.path);
    const text = source?.lines[place.line - 1];
    return text === undefined
      ? undefined
      : { ...source, line: place.line, column: place.column, text };
  };
  const texts = new Map(all.map((file) => [file, readFileSync(file, 'utf8')]));
  sourceAt.defining = (name) => {
    const files = all.filter((file) => classHead(name).test(texts.get(file)));
    return files.length === 1 ? files : [];
  };
  return sourceAt;
}

function entriesOn(line) {
  const entries = [];
  let path;
  const comment = line.slice(line.indexOf('//'));
  for (const [, file, number, columns] of comment.matchAll(
    /([^\s[,]+\.scala)?[ :](\d+):(\d+|\{[\d,]+\})/g,
  )) {
    path = file ?? path;
    for (const column of path ? columns.match(/\d+/g) : [])
      entries.push({ path, line: Number(number), column: Number(column) });
  }
  return entries;
}

/** The class that is named as the module is, in a file that its comments name, or the only one of that name. */
function classOf(module, lines, sourceAt) {
  const name = module.name.replace(/_\d+$/, '');
  const end = module.asked.at(-1)?.line ?? module.line;
  const paths = new Set(
    lines
      .slice(module.line, end + 1)
      .flatMap(entriesOn)
      .map(({ path }) => path),
  );
  for (const path of paths.size > 0 ? paths : sourceAt.defining(name)) {
    const source = sourceAt({ path, line: 1 });
    const first = source?.lines.findIndex((text) => classHead(name).test(text)) ?? -1;
    const next = source?.lines.findIndex(
      (text, at) => at > first && /^(?:abstract |case )?(?:class|object|trait) /.test(text),
    );
    if (first >= 0)
      return {
        ...source,
        first,
        end: next < 0 ? source.lines.length : next,
        isByName: paths.size === 0,
        has: (type) => sourceAt.defining(type).length > 0,
      };
  }
  return undefined;
}

/** The lines that have a truth, each with its wish. */
function questionsOn(hdlFiles, firrtlFiles, sourceAt) {
  const firrtl = new Map(
    firrtlFiles.flatMap((path) => [...readFirrtl(readFileSync(path, 'utf8'))]),
  );
  const files = hdlFiles.map((path) => ({
    path,
    lines: linesOf(path),
    modules: modulesIn(readFileSync(path, 'utf8')),
  }));
  const all = new Map(files.flatMap(({ modules }) => [...modules]));
  const directionOf = ({ instance, port }) => all.get(instance.module)?.ports.get(port);
  return files.flatMap(({ path, lines, modules }) =>
    [...modules.values()].flatMap((module) => {
      const twin = firrtl.get(module.name);
      const own = classOf(module, lines, sourceAt);
      if (twin) twin.place = own && { path: own.file, line: 1 };
      const byComment = (asked) => {
        const entries = entriesOn(lines[asked.last]).map(sourceAt).filter(Boolean);
        return /assign|register/.test(asked.kind) ? wantedByComment(asked, entries) : undefined;
      };
      return module.asked.flatMap((asked) => {
        const kind = asked.kind === 'pin' ? `${directionOf(asked)} pin` : asked.kind;
        if (!KINDS.includes(kind)) return [];
        if (firrtl.size > 0) {
          const wish = twin && wantedByFirrtl(asked, twin, { sourceAt, directionOf });
          return wish ? [{ ...asked, kind, path, wish }] : [];
        }
        const commented = byComment(asked);
        const wish =
          commented ??
          (own && !/if|reset|output/.test(kind) ? wantedByText(asked, own) : undefined);
        return wish ? [{ ...asked, kind, path, wish, hidesComment: Boolean(commented) }] : [];
      });
    }),
  );
}

/** Every code line of a file: the question that starts on it, or one that has no wish. */
function withOtherLines(path, questions) {
  const byLine = new Map(
    questions.filter((one) => one.path === path).map((one) => [one.line, one]),
  );
  const lines = linesOf(path);
  return codeLinesIn(lines)
    .flat()
    .map(
      (line) => byLine.get(line) ?? { kind: WITHOUT_TRUTH, path, line, value: lines[line].trim() },
    );
}

async function judge(server, question, copyOf) {
  const { path, line, last, wish } = question;
  const uri = uriOf(copyOf(path));
  const answer = await server.request('hdlLocator/source', { uri, line });
  const [first] = answer.places;
  const got = first ? `${first.label} ${first.text} [${first.description}]` : answer.message;
  if (!wish) return { ...question, outcome: outcomeOf(answer), got };
  const given = first?.location.uri.startsWith('file:') && {
    file: fileURLToPath(first.location.uri),
    line: first.location.range.start.line + 1,
  };
  const wishes = Array.isArray(wish)
    ? wish.map((place) => ({ file: copyOf(place.file), line: place.line }))
    : given && wish(linesOf(given.file)[given.line - 1])
      ? [given]
      : [];
  const isRight = wishes.some(
    ({ file, line: wanted }) => file === given?.file && wanted === given.line,
  );
  let isFound = false;
  for (const { file, line: wanted } of isRight ? [given] : wishes.slice(0, 8)) {
    const { groups } = await server.request('hdlLocator/generated', {
      uri: uriOf(file),
      first: wanted - 1,
      last: wanted - 1,
    });
    isFound ||= groups.some(
      (group) => group.uri === uri && group.lines.some(([at]) => at >= line && at <= last),
    );
  }
  return {
    ...question,
    outcome: outcomeOf(answer, isRight),
    isChoice: !answer.isClear,
    isFound,
    got,
  };
}

/**
 * Asks a language server about each code line of `hdl`, or about `most` of them; with `needsTruth`,
 * only about those for which a truth is found.
 * `roots` hold the Scala. The `.fir` files in `hdl` give the truth, and are hidden unless `showsFirrtl`.
 * With `strips`, the Verilog loses its locators.
 */
export async function measure({
  hdl,
  roots,
  showsFirrtl = false,
  strips = false,
  needsTruth = false,
  most = Infinity,
}) {
  roots = roots.map((root) => resolve(root));
  const [hdlFiles, firrtlFiles] = [/\.s?v$/, /\.fir$/].map((pattern) =>
    hdl.flatMap((path) => filesUnder(resolve(path), pattern)),
  );
  const known = questionsOn(hdlFiles, firrtlFiles, sourcesIn(roots));
  const all = needsTruth ? known : hdlFiles.flatMap((path) => withOtherLines(path, known));
  const questions = all.filter(
    (_, at) => at % Math.ceil(all.length / Math.min(most, all.length)) === 0,
  );
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'hdl-locator-accuracy-')));
  const copyOf = copyProject(
    roots,
    [...hdlFiles, ...(showsFirrtl ? firrtlFiles : [])],
    scratch,
    strips,
    known,
  );
  const server = await startServer(
    roots.map((_, at) => join(scratch, `${at}`)),
    { env: { HDL_LOCATOR_CACHE: join(scratch, 'cache') } },
  );
  try {
    const results = [];
    for (const question of questions) results.push(await judge(server, question, copyOf));
    return { results, hasFirrtl: firrtlFiles.length > 0 };
  } finally {
    await server.stop();
    rmSync(scratch, { recursive: true, force: true });
  }
}

export function describeMiss({ path, line, kind, sink, value, outcome, isFound, wish, got }) {
  const wanted = Array.isArray(wish)
    ? [...new Set(wish.map((place) => `${basename(place.file)}:${place.line}`))]
        .slice(0, 6)
        .join(' ')
    : wish
      ? 'its field'
      : 'an answer';
  const what = outcome === 'right' && !isFound ? 'not in reverse' : outcome;
  return `${what}: ${basename(path)}:${line + 1} ${kind} ${sink ?? ''} = ${value?.slice(0, 60)}; wanted ${wanted}; got ${got}`;
}

export const isMiss = ({ outcome, isFound }) =>
  outcome !== 'unchecked' && (outcome !== 'right' || !isFound);
