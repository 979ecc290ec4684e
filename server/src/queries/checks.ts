import { withoutComment, type LineRange } from '../hdl/lines';
import { syntaxOf } from '../hdl/skimming/syntaxes';
import type { GeneratedFile } from '../index/generatedFile';
import { getOrCreate, keptFor } from '../support/collections';
import type { Workspace } from '../workspace';
import { bestOf, sourceOf } from './sourceOf';

/** An assertion or a `cover` of the Scala, with the statements that test it or report it. */
export interface Check {
  readonly kind: 'assertion' | 'cover';
  readonly statements: LineRange[];
}

const COVERS = /(?<![\w$.])cover(?: property)? ?\(/;
const ASSERTS =
  /(?<![\w$.])(?:assert|assume)(?: property| final)? ?\(|\$(?:error|fatal)\b|"(?:Assertion failed|Assumption failed|FAILURE|ERROR)\b/;
const LONGEST_TEXT = 4000;

/** A statement's lines without their comments, but with their strings. */
export function textOf(file: GeneratedFile, { first, last }: LineRange): string {
  let text = '';
  for (let line = first; line <= last && text.length < LONGEST_TEXT; line++)
    text += `${withoutComment(file.line(line))} `;
  return text;
}

export function kindOfCheck(text: string): Check['kind'] | undefined {
  return COVERS.test(text.replace(/"[^"]*"/g, ''))
    ? 'cover'
    : ASSERTS.test(text)
      ? 'assertion'
      : undefined;
}

const known = keptFor<GeneratedFile, Map<number, Promise<Map<string, Check>>>>(() => new Map());

/** Those of the module that holds a line, by `LINE PATH` of their Scala. */
export function checksAround(
  workspace: Workspace,
  file: GeneratedFile,
  line: number,
): Promise<Map<string, Check>> {
  const module = file.moduleAt(line) ?? { first: 0, last: file.lineCount - 1 };
  return getOrCreate(known(file), module.first, async () => {
    const checks = new Map<string, Check>();
    for (const statement of syntaxOf(file.language).statementsIn(file, module)) {
      const kind = /\$|assert|assume|cover/.test(statement.code)
        ? kindOfCheck(textOf(file, statement))
        : undefined;
      if (!kind) continue;
      for (const { resolution } of bestOf(await sourceOf(workspace, file, statement.first))) {
        for (const { line: at, source } of resolution.targets)
          getOrCreate(checks, `${at} ${source.path}`, (): Check => ({
            kind,
            statements: [],
          })).statements.push(statement);
      }
    }
    return checks;
  });
}
