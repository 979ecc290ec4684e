import { startsWith } from '../../locators/bytes';
import type { Language } from '../../locators/fileKinds';

/** What else stands at the top of a FIRRTL circuit, and so ends the module before it. */
const OTHER_DEFINITIONS = 'class extclass layer formal simulation option domain type'.split(' ');
const OTHER_DEFINITION = new RegExp(
  `^(?:${OTHER_DEFINITIONS.join('|')}) +\`?[\\w$]+\`?(?: *[:,=]| +of | *$)`,
);
const BOUNDS = 'module endmodule extmodule intmodule public entity bind inst'.split(' ');
/** By a line's first and fourth byte. */
const MAY_BOUND = new Uint8Array(1 << 16);
for (const word of [...BOUNDS, ...OTHER_DEFINITIONS])
  MAY_BOUND[(word.charCodeAt(0) << 8) | word.charCodeAt(3)] = 1;
// An attribute may stand before `module`.
MAY_BOUND.fill(1, '('.charCodeAt(0) << 8, ('('.charCodeAt(0) + 1) << 8);
const LONGEST_HEADER = 1024;
const HEADER: Record<Language, RegExp> = {
  verilog: /^(?:\(\*.*\*\)\s*)?module\s+(?:automatic\s+)?(?:\\(\S+)|([A-Za-z_][\w$]*))/,
  vhdl: /^entity\s+(\w+)\s+is\b/,
  firrtl:
    /^(?:public\s+)?(?:ext|int)?module\s+(?:`([^`]+)`|([\w$]+))(?:\s+(?:enable|known)layer\s[^:]*)?\s*:/,
};
const decoder = new TextDecoder();

/** A quick test that spares most lines those below. */
export function mayBoundModule(bytes: Uint8Array, start: number): boolean {
  return start + 3 < bytes.length && MAY_BOUND[(bytes[start] << 8) | bytes[start + 3]] === 1;
}

/** The name of the module that the code from `start` to `end` opens. */
export function openedModule(
  bytes: Uint8Array,
  start: number,
  end: number,
  language: Language,
): string | undefined {
  const opens =
    startsWith(bytes, start, language === 'vhdl' ? 'entity' : 'module') ||
    (language === 'verilog' && startsWith(bytes, start, '(*')) ||
    (language === 'firrtl' &&
      (startsWith(bytes, start + 3, 'module') || startsWith(bytes, start, 'public')));
  if (!opens) return undefined;
  const match = HEADER[language].exec(headOf(bytes, start, end));
  return match ? (match[1] ?? match[2]) : undefined;
}

/** Whether the code starts something that is no part of the module before it, and no module. */
export function followsModule(
  bytes: Uint8Array,
  start: number,
  end: number,
  language: Language,
): boolean {
  return (
    language === 'firrtl' &&
    OTHER_DEFINITIONS.some((word) => startsWith(bytes, start, `${word} `)) &&
    OTHER_DEFINITION.test(headOf(bytes, start, end))
  );
}

export function headOf(bytes: Uint8Array, start: number, end: number): string {
  return decoder.decode(bytes.subarray(start, Math.min(end, start + LONGEST_HEADER)));
}

export function mayNameInstance(bytes: Uint8Array, start: number): boolean {
  return startsWith(bytes, start, 'bind ') || startsWith(bytes, start, 'inst');
}

export function closesModule(bytes: Uint8Array, start: number): boolean {
  return startsWith(bytes, start, 'endmodule');
}
