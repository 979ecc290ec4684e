#!/usr/bin/env node
// Takes the arguments that `runTests` gives VS Code's executable, and runs the suite in code-server.
import { parseArgs } from 'node:util';
import { serve } from './codeServer.mjs';

const { values, positionals } = parseArgs({ strict: false, allowPositionals: true });
const { extensionDevelopmentPath, extensionTestsPath } = values;
const profile = {
  userData: values['user-data-dir'],
  extensions: values['extensions-dir'],
  env: process.env,
};
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const { page, open, close } = await serve(profile, []);
try {
  let finish;
  const finished = new Promise((resolve) => (finish = resolve));
  await page.exposeFunction('codeAutomationExit', finish);
  await open(positionals[0], { extensionDevelopmentPath, extensionTestsPath });
  process.exitCode = await finished;
} finally {
  await close();
}
