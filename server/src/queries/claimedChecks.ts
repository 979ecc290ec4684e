import { pointAt } from '../hdl/site';
import { syntaxOf } from '../hdl/skimming/syntaxes';
import type { GeneratedFile } from '../index/generatedFile';
import { ownWordsOf, prints, type Claim } from '../reports/logClaims';
import { fileNameOf } from '../support/paths';
import type { Workspace } from '../workspace';
import { kindOfCheck, textOf } from './checks';
import type { RankedOrigin } from './origin';
import { scalaOrigins } from './scalaOrigins';
import { hierarchyOf, type Scope } from './signals/hierarchy';

const RUNS_A_TASK = /\$(?:stop|finish|warning|info|f?write|f?display)\b/;
const MOST_CHECKS = 20_000;
const SHORTEST_MESSAGE = 4;

function statementOn(file: GeneratedFile, line: number): string {
  return textOf(file, syntaxOf(file.language).statementAround(file, line));
}

/** Why a line cannot be the one that a simulator's message is from, as a sentence. */
export function contradictionOf(
  file: GeneratedFile,
  line: number,
  { message }: Claim,
): string | undefined {
  if (file.language !== 'verilog') return undefined;
  const statement = line < file.lineCount ? statementOn(file, line) : '';
  // A simulator may name the `assert` or the `else $error` after it.
  const whole = /\belse\s*$/.test(statement) ? statement + statementOn(file, line + 1) : statement;
  const why =
    !kindOfCheck(whole) && !RUNS_A_TASK.test(whole)
      ? 'is no assertion'
      : message !== undefined && prints(whole, message) === false && 'prints another message';
  return why
    ? `${fileNameOf(file.path)} is not the build that ran: its line ${line + 1} ${why}. Run the simulation again.`
    : undefined;
}

/** The one line of a file that prints a message. */
export function lineOfMessage(file: GeneratedFile, message: string): number | undefined {
  const lines = file
    .linesHolding('"')
    .slice(0, MOST_CHECKS)
    .filter((line) => {
      const statement = textOf(file, { first: line, last: line });
      return kindOfCheck(statement) === 'assertion' && prints(statement, message);
    });
  return lines.length === 1 ? lines[0] : undefined;
}

/** The one string in a file's sources that is a message. */
export async function originsOfMessage(
  workspace: Workspace,
  file: GeneratedFile,
  message: string,
): Promise<RankedOrigin[]> {
  const words = ownWordsOf(message);
  const { originals } = await workspace.linker.contextOf(file);
  const sites = (words.length < SHORTEST_MESSAGE ? [] : [...originals.all]).flatMap(
    ({ source, text: { text } }) => {
      const [first, last] = [text.indexOf(`"${words}"`), text.lastIndexOf(`"${words}"`)];
      return first < 0 ? [] : [...new Set([first, last])].map((at) => pointAt(source.path, at));
    },
  );
  return sites.length === 1 ? scalaOrigins(workspace, file.folder, originals, sites) : [];
}

/**
 * The instance that a message's scope names, if that is of the module on a line. If it is surely
 * of another, a sentence says so. A test bench's levels are passed over.
 */
export async function instanceOfScope(
  workspace: Workspace,
  file: GeneratedFile,
  line: number,
  printed: string,
): Promise<{ scope?: Scope; doubt?: string }> {
  const module = file.moduleAt(line);
  const parts = printed.split('.');
  if (!module || parts.length < 3) return {};
  await workspace.index.ready();
  const hierarchy = hierarchyOf(workspace, 'verilog');
  const childOf = (scope: Scope, name: string): Scope | undefined =>
    hierarchy.child(scope, name) ?? hierarchy.writtenChild(scope, name);
  const ends = parts.flatMap((part, at) => {
    const named = hierarchy.nearest(part, file);
    const starts = named
      ? [{ module: named }]
      : hierarchy
          .holding(part)
          .flatMap((holder) => hierarchy.child({ module: holder }, part) ?? []);
    return starts.flatMap((start: Scope) => {
      let [scope, next] = [start, at + 1];
      for (let child; next < parts.length && (child = childOf(scope, parts[next])); next++)
        scope = child;
      // What is left may be the check's label.
      return next >= parts.length - 1 ? [scope] : [];
    });
  });
  const scope = ends.find((one) => one.module.name === module.name);
  if (scope || ends.length === 0) return { scope: scope?.module.file === file ? scope : undefined };
  return {
    doubt: `${fileNameOf(file.path)} may not be the build that ran: here ${printed} is a ${ends[0].module.name}, and the line is in ${module.name}.`,
  };
}
