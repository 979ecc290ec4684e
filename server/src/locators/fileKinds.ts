export type Language = 'verilog' | 'firrtl' | 'vhdl';

const VERILOG_EXTENSIONS = ['v', 'sv', 'vh', 'svh'];
const FIRRTL_EXTENSIONS = ['fir', 'firrtl'];
const VHDL_EXTENSIONS = ['vhd', 'vhdl'];
/** What one generator writes for another to read. */
const PASSED_ON_EXTENSIONS = [...VERILOG_EXTENSIONS, ...FIRRTL_EXTENSIONS];
export const HDL_EXTENSIONS = [...PASSED_ON_EXTENSIONS, ...VHDL_EXTENSIONS];

/** What locators point at. Outside the workspace, only such files are ever read. */
export const SOURCE_EXTENSIONS = [
  ...['scala', 'sc', 'java', 'kt', 'py', 'spade', 'mlir'],
  ...HDL_EXTENSIONS,
];

const sourceExtensions = new Set(SOURCE_EXTENSIONS);

export function extensionOf(path: string): string {
  const dot = path.lastIndexOf('.');
  return dot < 0 ? '' : path.slice(dot + 1).toLowerCase();
}

export function languageOf(path: string): Language | undefined {
  const extension = extensionOf(path);
  if (VERILOG_EXTENSIONS.includes(extension)) return 'verilog';
  if (VHDL_EXTENSIONS.includes(extension)) return 'vhdl';
  return FIRRTL_EXTENSIONS.includes(extension) ? 'firrtl' : undefined;
}

const HDL_PATH = new RegExp(`^$|\\.(?:${PASSED_ON_EXTENSIONS.join('|')})$`, 'i');

/** Whether a written path means another generated file. An unnamed FIRRTL position does. */
export function isHdlPath(written: string): boolean {
  return HDL_PATH.test(written);
}

export function hasSourceExtension(path: string): boolean {
  return sourceExtensions.has(extensionOf(path));
}

export function isScala(path: string): boolean {
  const extension = extensionOf(path);
  return extension === 'scala' || extension === 'sc';
}
