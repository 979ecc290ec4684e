import { firstWordOf, lastWordOf, wordHashes } from '../../hdl/skimming/nameHints';
import type { WrittenPosition } from '../../locators/parseLine';
import type { Evidence } from '../evidence';
import type { SourceText } from '../texts/sourceText';
import { characterOf, landingOf, tokenAt, type Compiler } from './columns';

/**
 * A stray is a position that still lands, although the signal of its HDL line says that it means
 * another line: aligned statements were swapped or shifted. The index's hints find the suspects, and
 * the HDL line itself, which must be read from disk, convicts them.
 */
export interface Suspect {
  /** Of the position. */
  readonly index: number;
  /** The line that may be the right one. */
  readonly line: number;
}

/** With so few positions, a shift may leave every one on some token. */
export const MOST_THIN_POSITIONS = 2;
const FARTHEST_SWAP = 8;
const LONGEST_STATEMENT = 400;
const STATEMENT = /^\s*(?:(?:lazy |private )?va[lr] +([\w$]+)[^=]*=|([\w$.()\s]+?)(?::=|<>))(.*)/;

const NAME = /(?<![\w$.])[A-Za-z_][\w$]*/g;
/** Two registers stay two, however alike they are. */
const MAKES_ITS_OWN =
  /^\s*(?:Reg\w*|Wire\w*|IO|Input|Output|Module|\w*Mem|[US]Int|Bool|Bits|Vec)\(/;

/** What a line declares or connects, and what it reads for that. */
interface Statement {
  readonly subject: string;
  readonly value: string;
}

export function suspectAt(
  index: number,
  evidence: Evidence,
  text: SourceText,
  compiler: Compiler,
): Suspect | undefined {
  const isThin = evidence.count <= MOST_THIN_POSITIONS;
  const [written, hint] = [evidence.position(index), evidence.hint(index)];
  const here = written.line - 1;
  const own = statementOn(text, here);
  if (own ? isAbout(own, hint) : !isThin) return undefined;

  const on = (line: number): WrittenPosition => ({ ...written, line: line + 1 });
  const tokenOn = (line: number): string =>
    written.column === null ? '' : tokenAt(text.code(line), characterOf(text, on(line), compiler));
  const landsAlike = (line: number): boolean =>
    isThin
      ? landingOf(text, on(line), compiler) >= landingOf(text, written, compiler)
      : tokenOn(line) === tokenOn(here);
  const farthest = isThin ? text.lineCount : FARTHEST_SWAP;
  for (let step = 1; step <= 2 * farthest; step++) {
    const line = here + (step % 2 === 1 ? step + 1 : -step) / 2;
    const other = text.lineHasWord(line, lastWordOf(hint)) ? statementOn(text, line) : undefined;
    if (!other || !isAbout(other, hint) || !landsAlike(line)) continue;
    // A compiler gives a value the name of what it flows into.
    return own && other.value.includes(own.subject.split('(')[0]) ? undefined : { index, line };
  }
  return undefined;
}

/** From each written line that is contradicted, to the line that has its signal. */
export function straysAmong(
  suspects: readonly Suspect[],
  evidence: Evidence,
  text: SourceText,
): Map<number, number> {
  const lineOf = (index: number): number => evidence.position(index).line - 1;
  const written = new Set(Array.from({ length: evidence.count }, (_, index) => lineOf(index)));
  const suspected = new Map(suspects.map(({ index, line }) => [lineOf(index), line]));
  const strays = new Map<number, number>();
  for (const { index, line } of suspects) {
    // A line that has a position of its own is where it was.
    if (written.has(line) && !suspected.has(line)) continue;
    const use = evidence.firstUse?.(index);
    // A comment with several entries is a bag, few of which are about the line's own signal.
    if (!use || (use.entries > 1 && suspected.get(line) !== lineOf(index))) continue;
    const { subject = '', value = '' } = statementOn(text, line) ?? {};
    if (!suspected.has(line) && mayShare(text, evidence.position(index), value)) continue;
    // A temporary that two statements share is named after either, so it counts only for want of more.
    const isThin = evidence.count <= MOST_THIN_POSITIONS;
    const signal = isThin ? use.signal.replace(/_T(?:_\d+)?$/, '') : use.signal;
    if (partsOf(subject) === partsOf(signal)) strays.set(lineOf(index), line);
  }
  return strays;
}

function isAbout({ subject }: Statement, hint: number): boolean {
  const words = wordHashes(subject);
  return words.includes(firstWordOf(hint)) && words.includes(lastWordOf(hint));
}

/**
 * The compiler computes equal expressions once, at the first one's position, and may name the wire
 * after the second. So a position within a value may be right, if the other value reads the same.
 */
function mayShare(text: SourceText, { line, column }: WrittenPosition, other: string): boolean {
  const value = statementOn(text, line - 1)?.value;
  if (!value || column === null || MAKES_ITS_OWN.test(value)) return false;
  const isInValue = column > text.code(line - 1).indexOf(value);
  const names = new Set(other.match(NAME));
  return isInValue && (value.match(NAME) ?? []).some((name) => names.has(name));
}

function statementOn(text: SourceText, line: number): Statement | undefined {
  const [, declared, connected, value] =
    STATEMENT.exec(text.code(line).slice(0, LONGEST_STATEMENT)) ?? [];
  const subject = declared ?? connected?.trim();
  return subject ? { subject, value } : undefined;
}

/** Equal for `io.regs(i).data` and `io_regs_3_data`. SpinalHDL can leave the `io` out. */
function partsOf(name: string): string {
  const parts = name.replace(/\([^)]*\)/g, '').split(/[._]/);
  return parts.filter((part) => !/^(?:io|\d*)$/.test(part)).join();
}
