import { isTemporary } from '../hdl/generators';
import { indentOf, withoutComment } from '../hdl/lines';
import type { Statement } from '../hdl/skimming/syntax';
import { syntaxOf } from '../hdl/skimming/syntaxes';
import type { GeneratedFile } from '../index/generatedFile';
import { isChiselPath } from '../sources/libraries/knownLibraries';
import { getOrCreate, groupBy } from '../support/collections';
import { linesInOrder } from './generatedFrom';
import type { FileLines } from './libraryLines';

/** What a generated statement is to the source line that was asked about, in the order of a list. */
export const RELATIONS = ['made', 'related', 'library', 'temporary', 'random'] as const;
export type Relation = (typeof RELATIONS)[number];

export interface GeneratedStatement {
  readonly found: FileLines;
  /** Its first line, or the row of a table that alone comes from the source. */
  readonly line: number;
  /** Those of `found` that it stands for. A comment is on a statement's last line. */
  readonly lines: number[];
  readonly character: number;
  /** Without its comment. */
  readonly text: string;
  readonly module?: string;
  relation: Relation;
  readonly isDeclaration: boolean;
  isDoubtful: boolean;
}

const RANDOMISES =
  /\b_RAND(?:OM)?(?:\b|_)|`\w*(?:RANDOM|INITIAL)|^initial\b|\binitvar\b|^for \(logic/;
/** Such as the two around an assertion's `$error` and `$fatal`, which say nothing of the design. */
const TESTS_ONLY_A_MACRO = /^(?:if ?\(`\w+\)(?: begin)?|`ifn?def \w+)$/;

/** The statements behind some lines, those that matter most first, and Verilog before FIRRTL. Of more than `most` lines, the least wanted are left out. */
export function statementsAmong(
  files: readonly FileLines[],
  most = Infinity,
): GeneratedStatement[] {
  const made = files.map(({ linked = [] }) => new Set(linked.flatMap((one) => one.made)));
  let room = Math.max(0, most - made.reduce((sum, { size }) => sum + size, 0));
  let roomForMade = most;
  const all = files.flatMap((found, at) => {
    const lines = linesInOrder(found).filter(
      (line) => (made[at].has(line) ? roomForMade-- : room--) > 0,
    );
    const byModule = groupBy(statementsIn(found, lines, made[at]), ({ module }) => module);
    return [...byModule.values()].flatMap((own) =>
      own.sort((a, b) => Number(b.isDeclaration) - Number(a.isDeclaration)),
    );
  });
  const rankOf = ({ found, relation }: GeneratedStatement): number =>
    (found.file.language === 'firrtl' ? RELATIONS.length : 0) + RELATIONS.indexOf(relation);
  return all.sort((a, b) => rankOf(a) - rankOf(b));
}

/** The one to go to without asking. Its twins in a `.fir` are no rivals. */
export function onlyStatement(
  statements: readonly GeneratedStatement[],
): GeneratedStatement | undefined {
  const [first, second] = statements;
  const isTwin = second?.found.file.language === 'firrtl' && first.found.file.language !== 'firrtl';
  return first && !first.isDoubtful && (!second || isTwin) ? first : undefined;
}

function statementsIn(
  found: FileLines,
  lines: readonly number[],
  made: ReadonlySet<number>,
): GeneratedStatement[] {
  const { file } = found;
  const syntax = syntaxOf(file.language);
  const byLine = new Map<number, GeneratedStatement>();
  let around: Statement | undefined;
  for (const line of lines) {
    if (!around || line > around.last) around = syntax.statementAround(file, line);
    const { first, code } = ownStatement(file, line, around);
    const isRow = line !== first && made.has(line) && !made.has(first);
    const relation = relationOf(found, line, code, made.has(line));
    const isDoubtful = found.lines.get(line) === true;
    const statement = getOrCreate(byLine, isRow ? line : first, (): GeneratedStatement => {
      const head = withoutComment(file.line(first));
      const module = file.moduleAt(line);
      return {
        found,
        line: isRow ? line : first,
        character: indentOf(file.line(isRow ? line : first)),
        lines: [],
        text: isRow ? `${head} … ${withoutComment(file.line(line))}` : head,
        module: module?.name,
        relation,
        isDeclaration: first === module?.first || syntax.isDeclaration(file.line(first)),
        isDoubtful,
      };
    });
    statement.lines.push(line);
    statement.isDoubtful &&= isDoubtful;
    if (RELATIONS.indexOf(relation) < RELATIONS.indexOf(statement.relation))
      statement.relation = relation;
  }
  return [...byLine.values()];
}

/** Each port of a module and each pin of an instance counts as a statement. */
function ownStatement(
  file: GeneratedFile,
  line: number,
  around: Statement,
): Pick<Statement, 'first' | 'code'> {
  const { codeOf, instanceIn } = syntaxOf(file.language);
  const alone = (at: number): Pick<Statement, 'first' | 'code'> => ({
    first: at,
    code: codeOf(file.line(at)),
  });
  if (around.first === around.last && around.first === line) return around;
  if (around.first > line || file.language !== 'verilog' || around.code.startsWith('module '))
    return alone(line);
  if (!instanceIn(around.code)) return around;
  let pin = line;
  while (pin > around.first && !/^\s*\./.test(file.line(pin))) pin--;
  return alone(pin);
}

function relationOf(
  { file, isCompared, isLibrarys }: FileLines,
  line: number,
  code: string,
  isLinked: boolean,
): Relation {
  const syntax = syntaxOf(file.language);
  if (RANDOMISES.test(code)) return 'random';
  const name = syntax.assignmentIn(code)?.target ?? syntax.declaredBy(code)[0] ?? '';
  if (name.startsWith('_') || isTemporary(name)) return 'temporary';
  if (isLibrarys) return 'library';
  if (TESTS_ONLY_A_MACRO.test(code)) return 'related';
  return isLinked || (!isCompared && namesOneLine(file, line)) ? 'made' : 'related';
}

function namesOneLine(file: GeneratedFile, line: number): boolean {
  const own = file.parse(line).locators.filter(({ path }) => !isChiselPath(path));
  return own.every((one) => one.path === own[0].path && one.line === own[0].line);
}
