import { join } from 'node:path';
import { root } from '../../scripts/project.mjs';

export { root };
export const BIN = join(root, 'dist', 'cli.js');
export const EXAMPLE = join(root, 'examples');
export const FIXTURES = join(root, 'test', 'fixtures');
export const CHISEL = join(FIXTURES, 'chisel');
export const IDIOMS = join(FIXTURES, 'idioms');
export const FAULTS = join(FIXTURES, 'faults');
export const TEMPLATE = join(FIXTURES, 'template');
