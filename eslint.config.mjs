import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

const forbid = (...groups) => ({ 'no-restricted-imports': ['error', { patterns: groups.flat() }] });
const EDITOR = ['vscode', 'vscode-languageclient*'];
const PROTOCOL = ['vscode-languageserver', 'vscode-languageserver/*', '**/lsp/*'];

const UPPER_LAYERS = ['node:*', '**/sources/*', '**/index/*', '**/links/*', '**/queries/*'];
const LIBRARIES = ['**/chisel/*', '**/spinal/*'];

export default defineConfig(
  { ignores: ['dist', '.vscode-test'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['{client,server}/src/**/*.ts'],
    extends: [typescript.configs.recommended],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts'] })],
    },
    rules: {
      'import-x/no-cycle': ['error', { includeTypes: true, ignoreExternal: true }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
    },
  },
  // The layers of docs/architecture.md.
  { files: ['server/src/**'], rules: forbid(EDITOR, PROTOCOL) },
  { files: ['server/src/lsp/**'], rules: forbid(EDITOR) },
  {
    files: ['server/src/index/**'],
    rules: forbid(EDITOR, PROTOCOL, ['**/sources/*', '**/links/*', '**/queries/*']),
  },
  {
    files: ['server/src/{locators,hdl,scala,reports}/**'],
    rules: forbid(EDITOR, PROTOCOL, UPPER_LAYERS),
  },
  {
    files: ['server/src/scala/{syntax,running}/**'],
    rules: forbid(EDITOR, PROTOCOL, UPPER_LAYERS, LIBRARIES, ['**/hardware/*', '**/libraries']),
  },
  {
    files: ['server/src/sources/**'],
    rules: forbid(EDITOR, PROTOCOL, ['**/links/*', '**/queries/*']),
  },
  {
    files: ['server/src/sources/{fitting,choosing,placing}/**'],
    rules: forbid(EDITOR, PROTOCOL, ['**/links/*', '**/queries/*', 'node:*', '!node:path']),
  },
  { files: ['server/src/links/**'], rules: forbid(EDITOR, PROTOCOL, LIBRARIES, ['**/queries/*']) },
  {
    files: ['server/src/links/{logic,names,lines}/**'],
    rules: forbid(EDITOR, PROTOCOL, LIBRARIES, [
      '**/queries/*',
      '**/libraries',
      '**/witnesses/*',
      '**/classes/*',
    ]),
  },
  { files: ['test/editor/suite/**'], languageOptions: { globals: globals.mocha } },
  { files: ['test/editor/**'], languageOptions: { globals: globals.browser } },
);
