import type { Pause } from '../../support/pacing';
import type { LineRange, Lines } from '../lines';
import { ModuleParser } from './moduleParser';
import { readType } from './readExpressions';
import { FirrtlTokens, Unreadable } from './tokens';
import type { ParsedModule, Type } from './tree';
import type { Preamble } from './types';

const LINES_IN_A_BREATH = 64;
const PORT = /^\s*(?:input|output)\s|^\s*(?:;|$)/;

/** The version, and the type aliases before the first module, which is where Chisel writes them. */
export function readPreamble(lines: Lines, firstModuleLine: number): Preamble {
  const aliases = new Map<string, Type>();
  let version = 1;
  for (let line = 0; line < firstModuleLine; line++) {
    const text = lines.line(line);
    version = Number(/^FIRRTL version (\d+)/.exec(text)?.[1] ?? version);
    const [name, type] = /^\s*type\s/.test(text) ? readAlias(text, line) : [];
    if (name && type) aliases.set(name, type);
  }
  return { version, aliases };
}

function readAlias(text: string, line: number): [string, Type] | [] {
  const tokens = new FirrtlTokens();
  tokens.add(text, line);
  try {
    tokens.expect('type');
    const name = tokens.name();
    tokens.expect('=');
    return [name, readType(tokens)];
  } catch (error) {
    if (error instanceof Unreadable) return [];
    throw error;
  }
}

type NamedLines = LineRange & { readonly name: string };

/** The range starts at the `module` line. It awaits `pause` often. */
export async function parseModule(
  lines: Lines,
  { name, first, last }: NamedLines,
  pause: Pause,
): Promise<ParsedModule> {
  const parser = new ModuleParser(name);
  for (let line = first + 1; line <= last; line++) {
    parser.add(lines.line(line), line);
    if (line % LINES_IN_A_BREATH === 0) await pause();
  }
  return parser.finish();
}

/** As `parseModule`, without the body. */
export function parsePorts(lines: Lines, module: NamedLines, pause: Pause): Promise<ParsedModule> {
  let last = module.first;
  while (last < module.last && PORT.test(lines.line(last + 1))) last++;
  return parseModule(lines, { ...module, last }, pause);
}
