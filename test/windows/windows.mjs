// Windows' own Node: this very one on Windows, and elsewhere conda-forge's build, under Wine.
import { execFileSync, spawnSync } from 'node:child_process';
import {
  closeSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { root, TOOLS_CACHE } from '../support/paths.mjs';

const NODE_VERSION = '20.20.0';
const isNative = process.platform === 'win32';
const folder = join(TOOLS_CACHE, `windows-node-${NODE_VERSION}`);
const wineEnv = {
  WINEPREFIX: join(folder, 'prefix'),
  WINEDEBUG: '-all',
  WINEDLLOVERRIDES: 'mscoree,mshtml=',
};
const drive = join(wineEnv.WINEPREFIX, 'drive_c');

function installNode() {
  const { error, status, stderr } = spawnSync(
    'micromamba',
    [
      ...['create', '--yes', '--quiet', '--prefix', join(folder, 'node')],
      ...['--root-prefix', join(folder, 'mamba'), '--override-channels', '--channel=conda-forge'],
      // Wine brings its own C runtime.
      ...['--platform=win-64', '--no-deps', `nodejs=${NODE_VERSION}`],
    ],
    { encoding: 'utf8', env: { ...process.env, CONDA_OVERRIDE_WIN: '10' } },
  );
  if (error) throw new Error(`Installing Windows' Node needs micromamba on the PATH: ${error}`);
  if (status !== 0) throw new Error(`micromamba could not install Windows' Node:\n${stderr}`);
}

function installUnderWine() {
  if (existsSync(join(folder, 'installed'))) return;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const options = { cwd: folder, env: { ...process.env, ...wineEnv }, stdio: 'ignore' };
  installNode();
  execFileSync('wine', ['wineboot', '-i'], options);
  execFileSync('wine', ['winecfg', '-v', 'win10'], options);
  writeFileSync(join(folder, 'installed'), '');
}

/** A fresh folder on drive C, with the built product, a user's profile and room for projects. */
export function startWindows() {
  if (!isNative) installUnderWine();
  const scratch = mkdtempSync(join(isNative ? tmpdir() : drive, 'hdl-locator-'));
  const spell = (path) => (isNative ? path : `C:\\${relative(drive, path).replaceAll('/', '\\')}`);
  const profile = join(scratch, 'Profile');
  mkdirSync(profile);
  cpSync(join(root, 'dist'), join(scratch, 'dist'), { recursive: true });
  cpSync(join(import.meta.dirname, 'scripts'), join(scratch, 'scripts'), { recursive: true });
  const node = isNative ? [process.execPath] : ['wine', join(folder, 'node/node.exe')];

  /** Wine cannot write to a Linux pipe, so the output goes through files. */
  function runScript(script, args, cwd) {
    const outputs = ['out', 'err'].map((name) => join(scratch, name));
    const descriptors = outputs.map((path) => openSync(path, 'w'));
    const preload = ['--require', spell(join(scratch, 'scripts/profile.cjs'))];
    const { status, error } = spawnSync(
      node[0],
      [...node.slice(1), ...preload, spell(join(scratch, script)), ...args],
      {
        cwd,
        env: { ...process.env, ...wineEnv, TEST_PROFILE: spell(profile) },
        stdio: ['ignore', ...descriptors],
        timeout: 120_000,
      },
    );
    descriptors.forEach((descriptor) => closeSync(descriptor));
    if (error) throw error;
    const [stdout, stderr] = outputs.map((path) => readFileSync(path, 'utf8'));
    return { status, stdout, stderr };
  }

  return {
    scratch,
    profile,
    spell,
    runScript,
    run: (project, args) => runScript('dist/cli.js', args, project.root),
    stop() {
      if (!isNative)
        spawnSync('wineserver', ['-w'], { env: { ...process.env, ...wineEnv }, timeout: 30_000 });
      rmSync(scratch, { recursive: true, force: true });
    },
  };
}
