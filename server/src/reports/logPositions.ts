import type { Span } from '../locators/parseLine';

/** A place in an HDL file, as a tool's message names it. */
export interface LogPosition extends Span {
  readonly path: string;
  /** 1-based. */
  readonly line: number;
}

const HDL_EXTENSION = /\.(?:s?vh?|vhdl?|fir|firrtl)(?![\w.-])/gi;
const PATH_CHARACTER = /[^\s"'`()[\]{}<>,;:=|*$]/;
const LONGEST_PATH = 1024;

/** What follows the path, by tool. Group 1 is the line. */
const LINE_AFTER_PATH = [
  // Verilator, Icarus, Yosys, firtool, Vivado, Design Compiler: Top.sv:12, Top.sv:12:5, Top.sv:12.3-14.6
  // Gowin, Vivado, Synplify: "Top.sv":12
  /^"?:(\d+)(?:[:.]\d+(?:-\d+\.\d+)?)?/,
  // Questa, Quartus: Top.sv(12)
  /^ ?\((\d+)\)/,
  // VCS: "Top.sv", 12 and Top.sv, 12. Xcelium: (Top.sv,12|5)
  /^"?, ?(\d+)(?:\|\d+)?(?![\w.])/,
  // Questa, Quartus: File: Top.sv Line: 12. Vivado: "Top.sv" Line 12. Xcelium: Top.sv, line = 12
  /^["']?,? +(?:at +|on +)?line(?: =|:)? *["']?(\d+)/i,
  // SpyGlass has a column for it.
  /^ {2,}(\d+) {2,}/,
];
/** Design Compiler: line 12 in file './Top.sv'. */
const LINE_BEFORE_PATH = /\bline (\d+) (?:in|of) (?:file +)?["']?$/i;
/** Design Compiler and VCS break a long line between the path and its number. */
const BROKEN_POSITION = /(?:\bline \d+ in file|\.(?:s?vh?|vhdl?)",)\s*$/i;

export function logPositionsIn(text: string): LogPosition[] {
  const positions: LogPosition[] = [];
  for (const match of text.matchAll(HDL_EXTENSION)) {
    const pathEnd = match.index + match[0].length;
    const start = pathStart(text, match.index);
    if (start === match.index) continue;
    const rest = text.slice(pathEnd, pathEnd + 64);
    const after = LINE_AFTER_PATH.map((pattern) => pattern.exec(rest)).find(Boolean);
    const line = Number(
      (after ?? LINE_BEFORE_PATH.exec(text.slice(Math.max(0, start - 40), start)))?.[1],
    );
    if (line > 0)
      positions.push({
        path: text.slice(start, pathEnd),
        line,
        start,
        end: pathEnd + (after?.[0].length ?? 0),
      });
  }
  return positions;
}

export function breaksPosition(text: string): boolean {
  return BROKEN_POSITION.test(text.slice(-64));
}

/** A path with spaces yields its part after the last one, which is enough to find the file by. */
function pathStart(text: string, extension: number): number {
  let start = extension;
  while (start > 0 && extension - start < LONGEST_PATH && PATH_CHARACTER.test(text[start - 1]))
    start--;
  const hasDrive = /(?:^|\W)[A-Za-z]:[\\/]$/.test(text.slice(Math.max(0, start - 3), start + 1));
  return hasDrive ? start - 2 : start;
}

/** A folder that `make` or `ninja` enters or leaves. Relative paths in between start there. */
export function folderChangeIn(text: string): { folder: string; isEntered: boolean } | undefined {
  const [, verb, folder] = /^\S+: (Entering|Leaving) directory [`'‘](.+)['’]\s*$/.exec(text) ?? [];
  return verb ? { folder, isEntered: verb === 'Entering' } : undefined;
}
