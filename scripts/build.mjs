import { createHash } from 'node:crypto';
import { copyFileSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { PARSER_FILES, root } from './project.mjs';

const require = createRequire(import.meta.url);
const dist = join(root, 'dist');

// Tables in the cache are keyed on this, so that no change to the scanner needs a version number.
const buildHash = createHash('sha256');
const sources = join(root, 'server/src');
for (const name of readdirSync(sources, { recursive: true }).sort())
  if (name.endsWith('.ts')) buildHash.update(readFileSync(join(sources, name)));

const { outputFiles, metafile } = await build({
  absWorkingDir: root,
  entryPoints: {
    cli: 'server/src/cli/main.ts',
    extension: 'client/src/extension.ts',
    linker: 'server/src/linkThread/worker.ts',
    parser: 'server/src/links/program/parserWorker.ts',
    server: 'server/src/lsp/main.ts',
    worker: 'server/src/index/worker.ts',
  },
  external: ['vscode'],
  define: { BUILD_HASH: JSON.stringify(buildHash.digest('hex')) },
  alias: {
    // Its ES module needs `import.meta`, which a CommonJS bundle lacks.
    'web-tree-sitter': require.resolve('web-tree-sitter'),
    // Its UMD build hides its own imports from the bundler.
    'jsonc-parser': require.resolve('jsonc-parser/lib/esm/main.js'),
  },
  outdir: dist,
  bundle: true,
  platform: 'node',
  target: 'node20',
  // Names stay, so that stack traces and profiles can be read.
  minifySyntax: true,
  minifyWhitespace: true,
  lineLimit: 500,
  legalComments: 'none',
  metafile: true,
  write: false,
  logLevel: 'warning',
});

rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);
for (const { path, text } of outputFiles) {
  const isBin = path.endsWith('cli.js');
  writeFileSync(path, isBin ? `#!/usr/bin/env node\n${text}` : text, {
    mode: isBin ? 0o755 : 0o644,
  });
}

for (const path of Object.values(PARSER_FILES))
  copyFileSync(join(root, path), join(dist, basename(path)));

// The bundles hold other people's code, whose licences must travel with it.
const inputs = [...Object.keys(metafile.inputs), ...Object.values(PARSER_FILES)];
const packages = new Set(
  inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []),
);
const notices = [...packages].sort().map((folder) => {
  const read = (name) => readFileSync(join(root, folder, name), 'utf8');
  const { name, version, license } = JSON.parse(read('package.json'));
  const file = readdirSync(join(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version} (${license})\n\n${file ? read(file).trim() : ''}\n`;
});
writeFileSync(join(dist, 'third-party-notices.txt'), notices.join(`\n${'-'.repeat(72)}\n\n`));
