/** Scopes that simulators add, and that no source declares. */
const MADE_UP_SCOPE =
  /^(?:unnamedblk[\d_]+|genblk\d+(?:\[\d+\])?|unnamed\$\$_\d+|\$unm_blk_\d+|#\w+#\d+)$/;
/** Yosys cuts a memory into numbered blocks, with dots that are no levels. */
const MEMORY_BLOCK = /(?:\.\d+){2,3}(?:_RAM)?(?=\.[A-Z]|$)/;
const LONGEST_NAME = 2000;
const MOST_PARTS = 64;

export interface SignalName {
  /** Instances, fields and pins alike, each with any indices as `[3]`. */
  readonly parts: readonly string[];
  /** Its separators are a synthesis tool's, so it is likelier to name a cell than a net. */
  readonly isSynthesised: boolean;
}

/** Takes a name as waveform viewers, simulators, timing tools and the Scala itself spell it. */
export function parseSignalName(printed: string): SignalName | undefined {
  const name = printed
    .trim()
    .replace(/^(?:sim|vsim|dataset\w*):\/?(.*)/, (_, rest: string) => rest.replaceAll('/', '.'))
    .replace(/^["'{]|["'}]$/g, '');
  if (name.length > LONGEST_NAME) return undefined;
  const parts = name
    .replaceAll('\\', '')
    .replaceAll('__DOT__', '.')
    .replace(/\s*[[(]([^\])]*)[\])]?/g, (_, index: string) =>
      /^\d+$/.test(index) ? `[${index}]` : '',
    )
    .replace(MEMORY_BLOCK, '$$_MEM_')
    .split(/[./|]/)
    // Quartus puts an instance's module before it.
    .map((part) => part.replace(/^[\w$]+:/, '').trim())
    .filter((part, at, all) => part !== '' && !(MADE_UP_SCOPE.test(part) && at < all.length - 1));
  if (parts.length === 0 || parts.length > MOST_PARTS || parts.at(-1)?.startsWith('['))
    return undefined;
  return { parts, isSynthesised: name.includes('/') };
}

/** `regs[3]` and `data` are `regs_3_data` in Verilog. */
export function flattened(parts: readonly string[]): string {
  return parts.join('_').replace(/\[(\d+)\]/g, '_$1');
}

export function withoutIndices(part: string): string {
  return part.replace(/\[\d+\]/g, '');
}

/** Yosys numbers what it cannot name. */
export function isAnonymous(name: string): boolean {
  return /(?:^|[./])(?:_\d+_|\$[^./]*)(?:[./][A-Z]\w*)?$/.test(name);
}
