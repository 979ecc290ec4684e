import { indentOf, type LineRange, type Lines } from '../../hdl/lines';
import { getOrCreate, keptFor } from '../../support/collections';
import type { Path } from '../../values/circuit';

const NOT_CODE = /"(?:[^"\\]|\\.)*"?|\/\/.*|\/\*.*?(?:\*\/|$)|^\s*\*.*/g;
const DOTTED = /(?<![\w.$])[A-Za-z_]\w*(?:\.[A-Za-z_]\w*|\(\d+\))*/g;
const LONGEST_LINE = 2000;
const FURTHEST_OPENER = 500;

/** With strings and comments blanked, and the columns kept. */
export function codeOn(text: Lines, line: number): string {
  return text
    .line(line)
    .slice(0, LONGEST_LINE)
    .replace(NOT_CODE, (part) => ' '.repeat(part.length));
}

export function valOn(text: Lines, line: number): string | undefined {
  return /^\s*(?:(?:private|protected|override|lazy|final|@public) +)*val +(\w+) *[:=](?!:)/.exec(
    codeOn(text, line),
  )?.[1];
}

/** `io.regs(3).valid`, with the methods that may follow as further steps. */
export function pathsOn(text: Lines, line: number): (Path & { start: number; end: number })[] {
  return [...codeOn(text, line).matchAll(DOTTED)].map(({ 0: spelling, index }) => {
    const [name, ...steps] = spelling.match(/\w+/g) ?? [''];
    return {
      name,
      steps: steps.map((step) => (/^\d/.test(step) ? Number(step) : step)),
      start: index,
      end: index + spelling.length,
    };
  });
}

/** The nearest line above that is indented less. */
function openerOf(text: Lines, line: number): number | undefined {
  const indent = indentOf(text.line(line));
  for (let above = line - 1; above >= Math.max(0, line - FURTHEST_OPENER); above--)
    if (codeOn(text, above).trim() !== '' && indentOf(text.line(above)) < indent) return above;
  return undefined;
}

export function opensBundle(text: Lines, line: number): boolean {
  return /\bnew Bundle *(?:\(\) *)?\{\s*$/.test(codeOn(text, line));
}

/** `io.count` for the `val count` of an `io = IO(new Bundle {`, with the line of `io`. */
export function declaredOn(text: Lines, line: number): (Path & { line: number }) | undefined {
  const name = valOn(text, line);
  const opener = name === undefined ? undefined : openerOf(text, line);
  if (name === undefined || opener === undefined) return undefined;
  if (!opensBundle(text, opener)) return { name, steps: [], line };
  const outer = declaredOn(text, opener);
  return outer && { ...outer, steps: [...outer.steps, name] };
}

const knownVals = keptFor<Lines, Map<string, { line?: number }>>(() => new Map());

/** The line of a name's `val`, if nothing else in the range binds that name. Each step asks again. */
export function onlyValOf(text: Lines, range: LineRange, name: string): number | undefined {
  const key = `${range.first} ${range.last} ${name}`;
  return getOrCreate(knownVals(text), key, () => ({ line: findOnlyVal(text, range, name) })).line;
}

function findOnlyVal(text: Lines, { first, last }: LineRange, name: string): number | undefined {
  if (!/^\w+$/.test(name)) return undefined;
  const binds = new RegExp(
    String.raw`\b(?:va[lr]|def|case) +(?:\([\w, ]*)?${name}\b|(?<![\w.])${name} *(?::(?![=:<>#/])|<-|(?:[\w, ]*\) *)?=>)`,
  );
  const lines: number[] = [];
  for (let line = first; line <= last; line++)
    if (
      text.line(line).includes(name) &&
      binds.test(codeOn(text, line)) &&
      !declaredOn(text, line)?.steps.length
    )
      lines.push(line);
  return lines.length === 1 && valOn(text, lines[0]) === name ? lines[0] : undefined;
}

/** The line of a field among those that `opener`'s braces hold directly. */
export function fieldUnder(text: Lines, opener: number, name: string): number | undefined {
  const indent = indentOf(text.line(opener));
  for (let line = opener + 1; line < text.lineCount; line++) {
    if (codeOn(text, line).trim() !== '' && indentOf(text.line(line)) <= indent) break;
    if (valOn(text, line) === name && openerOf(text, line) === opener) return line;
  }
  return undefined;
}
