import { statSync } from 'node:fs';
import { createVSIX } from '@vscode/vsce';
import { manifest, root, vsixPath } from './project.mjs';

const LARGEST_BYTES = 2_000_000;

await createVSIX({
  cwd: root,
  packagePath: vsixPath,
  dependencies: false,
  allowMissingRepository: true,
  // The README's links can be made absolute only when the manifest says where the project lives.
  rewriteRelativeLinks: 'repository' in manifest,
});
const { size } = statSync(vsixPath);
if (size >= LARGEST_BYTES)
  throw new Error(`${vsixPath} has ${size} bytes, and must stay under 2 MB`);
