import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { runTests } from '@vscode/test-electron';
import { root, vsixPath } from '../../scripts/project.mjs';
import { TOOLS_CACHE } from '../support/paths.mjs';
import { codeServer } from './host/codeServer.mjs';
import { findDesktop } from './host/desktop.mjs';
import { createProfile } from './host/profile.mjs';
import { addHugeFile, addTemplateProject, addWaveformViewer, createWorkspace } from './scenery.mjs';
import { exampleScenarios, firstDayScenarios } from './ui/firstDay.mjs';
import { scenarios } from './ui/scenarios.mjs';
import { toolScenarios } from './ui/toolScenarios.mjs';
import { waveScenarios } from './ui/waveScenarios.mjs';
import { Workbench } from './ui/workbench.mjs';

const LONGEST_RUN_MS = 25 * 60_000;
const screenshots = join(root, 'test/editor/screenshots');
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'hdl-locator-editor-')));
const host = (await findDesktop()) ?? codeServer;
/** A pattern for the titles of the scenarios to run, while working on them. */
const [only] = process.argv.slice(2);
const results = [];

function record(result) {
  results.push(result);
  console.log(result.error ? `FAILED ${result.title}\n${result.error}` : `ok ${result.title}`);
}

async function runInEditorSuite() {
  const profile = createProfile(join(scratch, 'suite'));
  const project = await createWorkspace(scratch, profile);
  addHugeFile(project);
  profile.env.EDITOR_TEST_RESULTS = join(scratch, 'results.json');
  await runTests({
    vscodeExecutablePath: host.executablePath,
    extensionDevelopmentPath: root,
    extensionTestsPath: join(root, 'test/editor/suite/index.cjs'),
    // The launcher must find what was installed for the real user.
    extensionTestsEnv: { ...profile.env, HDL_LOCATOR_TEST_TOOLS: TOOLS_CACHE },
    launchArgs: [project.root, ...profile.folderArguments],
  });
  JSON.parse(readFileSync(profile.env.EDITOR_TEST_RESULTS, 'utf8')).forEach(record);
}

async function driveInstalledExtension() {
  const profile = createProfile(join(scratch, 'ui'));
  const project = await createWorkspace(scratch, profile);
  addTemplateProject(project);
  await addWaveformViewer(project);
  const { page, close } = await host.launch(profile, project.root, [vsixPath]);
  mkdirSync(screenshots, { recursive: true });
  try {
    for (const [title, scenario] of Object.entries({
      ...firstDayScenarios,
      ...scenarios,
      ...toolScenarios,
      ...waveScenarios,
      ...exampleScenarios,
    })) {
      if (only && !title.match(only)) continue;
      const error = await scenario(new Workbench(page), project).catch(
        (failure) => `${failure.stack}\n${failure.cause ?? ''}`,
      );
      await page.screenshot({ path: join(screenshots, `${title.replace(/\W+/g, '-')}.png`) });
      record({ title, error });
    }
  } finally {
    await close();
  }
}

delay(LONGEST_RUN_MS, undefined, { ref: false }).then(() => {
  console.error('The editor tests did not finish in time.');
  process.exit(1);
});
// An exit, unlike a signal, lets the host stop what it started.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
console.log(`Editor tests in ${host.name}`);
try {
  host.install?.();
  if (!only) await runInEditorSuite();
  await driveInstalledExtension();
} finally {
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
}
const failed = results.filter(({ error }) => error).length;
console.log(`${results.length - failed} passed, ${failed} failed`);
process.exit(failed > 0 ? 1 : 0);
