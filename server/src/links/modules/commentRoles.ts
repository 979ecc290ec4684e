import { alternativesOf } from '../../hdl/design';
import { isTemporary } from '../../hdl/generators';
import type { Statement } from '../../hdl/skimming/syntax';
import { syntaxOf } from '../../hdl/skimming/syntaxes';
import { identifiersIn } from '../../hdl/skimming/verilog';
import type { Item } from '../../hdl/verilog/netlist';
import type { GeneratedFile } from '../../index/generatedFile';
import { samePosition, type Locator } from '../../locators/parseLine';
import type { Role } from '../lines/answer';
import { isDeclarationAt, type Statements } from '../names/statements';
import { scalaFileOf, type Originals } from '../program/originals';

/** Of a position that stands on thousands of lines, this many at each end are read. */
const MOST_EARLIER_LINES = 24;
const MOST_LINES_OF_CODE = 100;

export interface EntryRole {
  readonly role: Role;
  /** firtool shares equal expressions, so a comment may name the statement of another signal. */
  readonly isBystander?: boolean;
}

/**
 * What each entry of a comment is to its line. The generated file tells much: the header stands on
 * the `module` line, and a declaration on its signal's own. The module's Scala tells the rest.
 */
export class CommentRoles {
  private readonly target?: string;
  private readonly used: Set<string>;
  private readonly entryCount: number;
  private readonly isDeclaration: boolean;
  private readonly moduleLine: number;
  private readonly header: readonly Locator[];
  private readonly declaredOn = new Map<number, string[]>();
  private readonly statement: Statement;

  constructor(
    private readonly file: GeneratedFile,
    line: number,
    item?: Item,
    private readonly originals?: Originals,
    private readonly statements?: Statements,
  ) {
    const syntax = syntaxOf(file.language);
    const statement = (this.statement = statementAt(file, line, item));
    this.target =
      item?.kind === 'pin'
        ? `${item.cell.name}_${item.port}`
        : syntax.assignmentIn(statement.code)?.target;
    this.entryCount = file.parse(line).locators.length;
    this.used = identifiersIn(statement.code);
    this.isDeclaration = syntax.declaredBy(statement.code).length > 0;
    const module = file.moduleAt(statement.first);
    this.moduleLine = module?.first ?? 0;
    this.header = module ? file.parse(module.first).locators : [];
  }

  of(locator: Locator): EntryRole {
    const { target, originals } = this;
    const site = originals?.siteOf(this.file, locator);
    const statement = site && this.statements?.at(site)[0];
    const original = site && originals?.at(site.path);
    const isClassName =
      original && scalaFileOf(original).sections.some(({ nameAt }) => nameAt === site.at);
    // A layer's module stands at its first assertion, which is no header.
    const isOnModuleLine = this.header.some((entry) => samePosition(entry, locator));
    if (isClassName || (isOnModuleLine && statement?.kind !== 'effect')) return { role: 'header' };
    const declared = this.declaredEarlier(locator);
    if (target !== undefined && declared.includes(target)) return { role: 'declaration' };
    // A temporary with the line's only locator is another piece of the same expression.
    const isOperand = (name: string): boolean => !isTemporary(name) || this.entryCount > 1;
    if (declared.some(isOperand)) return { role: 'operand' };
    if (!statement) return { role: 'statement' };
    if (!this.isDeclaration && isDeclarationAt(statement, site)) return { role: 'operand' };
    if (target === undefined) return { role: 'statement' };
    if (statement.kind === 'guard') return { role: 'condition' };
    const sinks = statement.kind === 'connect' ? alternativesOf(statement.connect.sink) : [];
    const mayDrive = sinks.some(({ part, steps }) => {
      const last = steps.findLast((step) => typeof step === 'string') ?? part.names[0];
      return `_${target}_`.includes(`_${last}_`);
    });
    return {
      role: 'statement',
      isBystander: statement.kind !== 'connect' || (sinks.length > 0 && !mayDrive),
    };
  }

  /** The signals of this statement whose own lines carry the locator. */
  private declaredEarlier(locator: Locator): string[] {
    const { file, statement } = this;
    const position = file.positionOf(locator);
    if (position === undefined) return [];
    return file
      .someLinesOf(position, this.moduleLine, statement.first, MOST_EARLIER_LINES)
      .flatMap((line) => {
        let names = this.declaredOn.get(line);
        if (!names) this.declaredOn.set(line, (names = namesDeclaredAt(file, line)));
        return names.filter((name) => this.used.has(name));
      });
  }
}

/** A wrapped declaration has its locator on its last line, and its name on its first. */
function namesDeclaredAt(file: GeneratedFile, line: number): string[] {
  const syntax = syntaxOf(file.language);
  const code = syntax.codeOf(file.line(line));
  const names = syntax.declaredBy(code);
  if (names.length > 0 || !code.endsWith(';') || syntax.assignmentIn(code)) return names;
  return syntax.declaredBy(syntax.statementAround(file, line).code);
}

/** A port or a pin stands for itself, which also spares reading the thousands around it. */
export function statementAt(file: GeneratedFile, line: number, item?: Item): Statement {
  const syntax = syntaxOf(file.language);
  if (!item) return syntax.statementAround(file, line);
  const { first, last } = item;
  const count = item.kind === 'cell' ? 1 : Math.min(MOST_LINES_OF_CODE, last - first + 1);
  const code = Array.from({ length: count }, (_, at) => syntax.codeOf(file.line(first + at)));
  return { first, last, code: code.join(' ') };
}
