import { homedir } from 'node:os';
import { join } from 'node:path';
import { root } from '../../scripts/project.mjs';

export { root };
export const BIN = join(root, 'dist', 'cli.js');
export const EXAMPLE = join(root, 'examples');
export const FIXTURES = join(root, 'test', 'fixtures');
export const CHISEL = join(FIXTURES, 'chisel');
export const IDIOMS = join(FIXTURES, 'idioms');
export const FAULTS = join(FIXTURES, 'faults');
export const WAVES = join(FIXTURES, 'waves');
export const TEMPLATE = join(FIXTURES, 'template');
/** Where the tests keep what they install. */
export const TOOLS_CACHE =
  process.env.HDL_LOCATOR_TEST_TOOLS ??
  join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'hdl-source-locator-tests');
export const ENGINE = join(FIXTURES, 'engine');
