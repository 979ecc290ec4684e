import type { Lines } from '../../hdl/lines';
import type { Target } from '../../sources/placing/placement';
import type { Source } from '../../sources/texts/source';
import type { Steps } from '../../values/circuit';
import type { Workspace } from '../../workspace';
import { codeOn, fieldUnder, opensBundle, valOn } from './scalaText';

type Place = Pick<Target, 'source' | 'line'>;
type Names = Map<bigint, string>;

const WRAPPERS = String.raw`(?:(?:Reg(?:Init)?|Wire(?:Init|Default)?|IO|Input|Output|Flipped|Decoupled|Irrevocable|Valid)\(|Vec\([^,]+, *)*`;
/** `RegInit(State.idle)`, `Input(State())` and `Reg(State.Type())`; not `RegInit(State.idle.asUInt)`. */
const OF_AN_ENUM = new RegExp(String.raw`= *${WRAPPERS}(\w+)(?:\.(\w+))?(\(\))?\)*\s*$`);
const HANDSHAKE = /\b(?:Decoupled|Irrevocable|Valid)\(/;
const MOST_IMPORTS = 8;

/** The names of a signal's values, where the Scala declares it from a `ChiselEnum` or an `Enum(n)`. Chisel 7 leaves them out of the `.fir`. */
export async function enumNamesOf(
  workspace: Workspace,
  declaration: Place,
  steps: Steps,
): Promise<Names | undefined> {
  const place = await fieldOf(workspace, declaration, steps);
  const [, first, second, call] =
    (place && OF_AN_ENUM.exec(codeOn(place.source.text, place.line))) ?? [];
  if (!place || !first) return undefined;
  const { source } = place;
  if (second ?? call) {
    const object = await definitionOf(workspace, source, 'object', first);
    const all = object ? enumsIn(object.source.text, object.line) : [];
    return only(all.filter((names) => call || has(names, second)));
  }
  const own = enumsIn(source.text).filter((names) => has(names, first));
  if (own.length > 0) return only(own);
  const imported: Names[] = [];
  for (const name of importedInto(source.text).slice(0, MOST_IMPORTS)) {
    const object = await definitionOf(workspace, source, 'object', name);
    if (object) imported.push(...enumsIn(object.source.text, object.line));
  }
  return only(imported.filter((names) => has(names, first)));
}

const has = (names: Names, name: string): boolean => [...names.values()].includes(name);

/** Two classes of a file may each have an `sIdle`. */
function only(all: readonly Names[]): Names | undefined {
  return new Set(all.map((names) => [...names].join())).size === 1 ? all[0] : undefined;
}

async function fieldOf(
  workspace: Workspace,
  start: Place,
  steps: Steps,
): Promise<Place | undefined> {
  let place = start;
  let isWrapped = true;
  for (const step of steps.filter((one) => typeof one === 'string')) {
    const code = codeOn(place.source.text, place.line);
    if (isWrapped && HANDSHAKE.test(code)) {
      if (step !== 'bits') return undefined;
      isWrapped = false;
      continue;
    }
    const bundle = opensBundle(place.source.text, place.line)
      ? place
      : await definitionOf(workspace, place.source, 'class', /\bnew (\w+)/.exec(code)?.[1]);
    const line = bundle && fieldUnder(bundle.source.text, bundle.line, step);
    if (!bundle || line === undefined) return undefined;
    [place, isWrapped] = [{ source: bundle.source, line }, true];
  }
  const { text } = place.source;
  const isHandshake = isWrapped && HANDSHAKE.test(codeOn(text, place.line));
  return valOn(text, place.line) && !isHandshake ? place : undefined;
}

/** In the same file, or else in the only file that defines the name. */
async function definitionOf(
  workspace: Workspace,
  from: Source,
  kind: 'class' | 'object',
  name?: string,
): Promise<Place | undefined> {
  if (!name) return undefined;
  const header = new RegExp(String.raw`\b${kind} +${name}\b`);
  const placesIn = (source: Source): Place[] =>
    linesOf(source.text)
      .filter(
        (line) => source.text.line(line).includes(name) && header.test(codeOn(source.text, line)),
      )
      .map((line) => ({ source, line }));
  const places = placesIn(from);
  if (places.length === 0) {
    const { definitions } = workspace.linker;
    const trees = await workspace.settledTrees();
    await definitions.cover(trees);
    for (const { path } of definitions.defining(name, trees)) {
      const source = await workspace.sources.load(path);
      if (source && 'text' in source) places.push(...placesIn(source));
    }
  }
  return places.length === 1 ? places[0] : undefined;
}

function linesOf({ lineCount }: Lines): number[] {
  return Array.from({ length: lineCount }, (_, line) => line);
}

function importedInto(text: Lines): string[] {
  return linesOf(text).flatMap(
    (line) => /^\s*import +(?:\w+\.)*([A-Z]\w*)\.[_*{]/.exec(text.line(line))?.slice(1) ?? [],
  );
}

/** Those of a whole file, or of the object that starts on a line. */
function enumsIn(text: Lines, object?: number): Names[] {
  let code = linesOf(text)
    .slice(object)
    .map((line) => codeOn(text, line))
    .join('\n');
  if (object !== undefined) code = code.slice(0, endOfBraces(code, 0));
  const lists = [...code.matchAll(/\bval +\(?((?:\w+\s*::\s*)+)Nil\)?\s*=\s*Enum\(/g)].map(
    ([, names]): Names =>
      new Map((names.match(/\w+/g) ?? []).map((name, at) => [BigInt(at), name])),
  );
  const objects = [...code.matchAll(/\bextends +(?:\w+\.)*ChiselEnum\b/g)].flatMap(
    ({ index }) => membersIn(code.slice(index, endOfBraces(code, index))) ?? [],
  );
  return [...lists, ...objects];
}

function endOfBraces(code: string, from: number): number {
  let depth = 0;
  for (let at = from; at < code.length; at++)
    if (code[at] === '{') depth++;
    else if (code[at] === '}' && --depth <= 0) return at;
  return code.length;
}

/** Absent if any value is computed, since those after it count on from there. */
function membersIn(body: string): Names | undefined {
  const names: Names = new Map();
  const members = [
    ...body.matchAll(/\bval +(\w+(?:\s*,\s*\w+)*)\s*=\s*Value\b(?:\(([^\n;]*)\))?/g),
  ];
  if (members.length !== body.match(/\bValue\b/g)?.length) return undefined;
  let next = 0n;
  for (const [, list, given] of members) {
    const number = /^(0x[\da-f]+|\d+)\.U(?:\(\d+\.W\))?$/i.exec(given ?? '')?.[1];
    if (given && !number) return undefined;
    if (number) next = BigInt(number);
    for (const name of list.split(',')) names.set(next++, name.trim());
  }
  return names;
}
