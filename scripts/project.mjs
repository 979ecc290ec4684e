import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
export const vsixPath = join(root, `${manifest.name}-${manifest.version}.vsix`);

/** The Scala parser's WebAssembly, from the project's root. */
export const PARSER_FILES = {
  runtime: 'node_modules/web-tree-sitter/web-tree-sitter.wasm',
  grammar: 'node_modules/tree-sitter-scala/tree-sitter-scala.wasm',
};
