// Every test file gets an empty home, so that no cache, jar or git setting of the user's takes part.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll } from 'vitest';

const home = realpathSync(mkdtempSync(join(tmpdir(), 'hdl-locator-test-')));
for (const name of Object.keys(process.env)) {
  if (/^(XDG_|COURSIER_|IVY_|MAVEN_|SBT_|JAVA_|GIT_|HDL_LOCATOR_|LOCALAPPDATA)/.test(name))
    delete process.env[name];
}
// No test uses the network, and Node would read these certificates at each of a thousand starts.
delete process.env.NODE_EXTRA_CA_CERTS;
Object.assign(process.env, { HOME: home, USERPROFILE: home });
afterAll(() => rmSync(home, { recursive: true, force: true }));

fc.configureGlobal({
  seed: Number(process.env.SEED ?? 20261221),
  numRuns: Number(process.env.RUNS ?? 100),
});
