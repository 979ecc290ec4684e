import { statSync } from 'node:fs';
import { createVSIX } from '@vscode/vsce';
import { root, vsixPath } from './project.mjs';

const LARGEST_BYTES = 2_000_000;

await createVSIX({
  cwd: root,
  packagePath: vsixPath,
  dependencies: false,
  allowMissingRepository: true,
  // It has no pictures and no links into the project: VS Code shows those only from a public address.
  readmePath: 'docs/extension-page.md',
});
const { size } = statSync(vsixPath);
if (size >= LARGEST_BYTES)
  throw new Error(`${vsixPath} has ${size} bytes, and must stay under 2 MB`);
