import { byteSet, startsWith } from '../locators/bytes';
import type { Language } from '../locators/fileKinds';

/** Of module, endmodule, extmodule, intmodule, public and entity. */
const FIRST_BYTES = byteSet('meip');
const FOURTH_BYTES = byteSet('umli');
const LONGEST_HEADER = 1024;
const HEADER: Record<Language, RegExp> = {
  verilog: /^module\s+(?:automatic\s+)?(?:\\(\S+)|([A-Za-z_][\w$]*))/,
  vhdl: /^entity\s+(\w+)\s+is\b/,
  firrtl: /^(?:public\s+)?(?:ext|int)?module\s+(?:`([^`]+)`|([\w$]+))[^<=.]*:/,
};
const decoder = new TextDecoder();

/** A quick test that spares most lines the two below. */
export function mayBoundModule(bytes: Uint8Array, start: number): boolean {
  return (
    FIRST_BYTES[bytes[start]] === 1 &&
    start + 3 < bytes.length &&
    FOURTH_BYTES[bytes[start + 3]] === 1
  );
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
    (language === 'firrtl' &&
      (startsWith(bytes, start + 3, 'module') || startsWith(bytes, start, 'public')));
  if (!opens) return undefined;
  const text = decoder.decode(bytes.subarray(start, Math.min(end, start + LONGEST_HEADER)));
  const match = HEADER[language].exec(text);
  return match ? (match[1] ?? match[2]) : undefined;
}

export function closesModule(bytes: Uint8Array, start: number): boolean {
  return startsWith(bytes, start, 'endmodule');
}
