import type { LineRange } from '../hdl/lines';
import { prefixesOf } from '../hdl/skimming/moduleOutline';
import type { Statement } from '../hdl/skimming/syntax';
import { syntaxOf } from '../hdl/skimming/syntaxes';
import type { Netlist } from '../hdl/verilog/netlist';
import type { GeneratedFile } from '../index/generatedFile';
import type { Module } from '../index/locatorTable';
import { ROLES } from '../links/lines/answer';
import type { ModuleLinks } from '../links/moduleLinks';
import { CommentRoles, statementAt } from '../links/modules/commentRoles';
import { isHdlPath } from '../locators/fileKinds';
import type { Workspace } from '../workspace';
import { isInLibrary, originOf, type RankedOrigin } from './origin';
import { outlineFor } from './outlines';

/** Whose locators answer for a line. */
export type Basis = 'line' | 'statement' | 'declaration' | 'module';

export interface Carrier {
  readonly basis: Basis;
  /** The signal or module that `basis` refers to. */
  readonly name?: string;
  readonly line: number;
}

/** No tool writes this many on a line; reading more would only stall the editor. */
const MOST_ENTRIES = 5000;

/** The line whose comment speaks for `line`: its own, its statement's, its signal's or its module's. */
export function carrierOf(
  file: GeneratedFile,
  line: number,
  netlist?: Netlist,
): Carrier | undefined {
  if (hasLocators(file, line)) return { basis: 'line', line };
  const item = netlist?.itemAt(line);
  const statement = statementAt(file, line, item);
  const module = file.moduleAt(line);
  const own = statement.first === module?.first ? undefined : lineWithLocators(file, statement);
  const enclosing = own ?? (item?.kind === 'pin' ? lineWithLocators(file, item.cell) : undefined);
  if (enclosing !== undefined) return { basis: 'statement', line: enclosing };
  if (!module || file.locatorCount === 0) return undefined;

  const declaration = declarationDriven(file, module, statement, netlist);
  const declared = declaration && lineWithLocators(file, declaration);
  if (declared !== undefined)
    return { basis: 'declaration', name: declaration?.name, line: declared };
  const header = lineWithLocators(file, { first: module.first, last: module.first });
  return header === undefined ? undefined : { basis: 'module', name: module.name, line: header };
}

/** The entries of a line's comment, best first by what each is to the line. */
export async function writtenOrigins(
  workspace: Workspace,
  file: GeneratedFile,
  line: number,
  links?: ModuleLinks,
): Promise<RankedOrigin[]> {
  const item = links?.netlist.itemAt(line);
  const roles = new CommentRoles(file, line, item, links?.originals, links?.scala?.statements);
  const origins: RankedOrigin[] = [];
  for (const locator of file.parse(line).locators.slice(0, MOST_ENTRIES)) {
    const origin = await originOf(workspace, file, line, locator);
    const isGenerated = isHdlPath(locator.path) || origin.resolution.problem?.kind === 'not-a-file';
    const { role: own, isBystander = false } = isGenerated
      ? { role: 'generated' as const }
      : roles.of(locator);
    const role = own !== 'header' && own !== 'generated' && isInLibrary(origin) ? 'library' : own;
    const withinRole =
      role === 'library' ? ROLES.indexOf(own) / ROLES.length : Number(isBystander) / 2;
    origins.push({ ...origin, role, rank: ROLES.indexOf(role) + withinRole });
  }
  const opens = ({ resolution }: RankedOrigin): number => Number(resolution.targets.length > 0);
  return origins.sort((a, b) => a.rank - b.rank || opens(b) - opens(a));
}

function declarationDriven(
  file: GeneratedFile,
  module: Module,
  statement: Statement,
  netlist?: Netlist,
): (LineRange & { name: string }) | undefined {
  const syntax = syntaxOf(file.language);
  const target = syntax.assignmentIn(statement.code)?.target;
  if (target === undefined || netlist) return netlist?.nets.get(target ?? '');
  const { declarations } = outlineFor({ ...module, file }, target);
  const names = file.language === 'firrtl' ? [...prefixesOf(target)] : [target];
  const name = names.find((candidate) => declarations.has(candidate));
  const line = declarations.get(name ?? '');
  if (name === undefined || line === undefined) return undefined;
  const around = syntax.statementAround(file, line);
  return { name, ...(around.first === module.first ? { first: line, last: line } : around) };
}

function hasLocators(file: GeneratedFile, line: number): boolean {
  return file.parse(line).locators.length > 0;
}

/**
 * An instance has its locator on its first line, a wrapped expression on its last, and an attribute
 * comes on the lines before. One in between, on a port, is about the connected wire.
 */
function lineWithLocators(file: GeneratedFile, { first, last }: LineRange): number | undefined {
  const own = [first, last].find((line) => hasLocators(file, line));
  if (own !== undefined) return own;
  for (let line = first - 1; /^\s*(\(\*.*\*\)|\/\*.*\*\/)\s*$/.test(file.line(line)); line--) {
    if (hasLocators(file, line)) return line;
  }
  return undefined;
}
