// code-server is VS Code's own workbench and extension host, and comes from npm.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { chromium } from 'playwright-core';
import { TOOLS_CACHE } from '../../support/paths.mjs';
import { findProgram } from './programs.mjs';

const VERSION = process.env.CODE_SERVER_VERSION ?? '4.100.3';
/** Later versions need a later Node, which comes from npm too. */
const NODE_MAJOR = Number(VERSION.split('.')[1]) > 100 ? 24 : undefined;
const folder = join(TOOLS_CACHE, `code-server-${VERSION}`);
const nodePackage = `node-${process.platform}-${process.arch}`;
const nodePrefix = NODE_MAJOR
  ? join(folder, 'node_modules', nodePackage)
  : dirname(dirname(process.execPath));
const node = NODE_MAJOR ? join(nodePrefix, 'bin', 'node') : process.execPath;
const entry = join(folder, 'node_modules/code-server/out/node/entry.js');

function install() {
  const done = join(folder, 'installed');
  if (existsSync(done)) return;
  console.log(`Installing code-server ${VERSION} in ${folder}`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{}');
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|config_(local_)?prefix)/i.test(name),
  );
  const npm = (cwd, ...args) => {
    const headers = existsSync(join(nodePrefix, 'include/node'))
      ? { npm_config_nodedir: nodePrefix }
      : {};
    const env = {
      ...Object.fromEntries(inherited),
      ...headers,
      npm_config_build_from_source: 'true',
      PATH: `${dirname(node)}:${process.env.PATH}`,
    };
    execFileSync('npm', [...args, '--loglevel=error'], { cwd, env, stdio: 'inherit' });
  };
  npm(
    folder,
    'install',
    '-E',
    '--ignore-scripts',
    `code-server@${VERSION}`,
    ...(NODE_MAJOR ? [`${nodePackage}@${NODE_MAJOR}`] : []),
  );
  npm(folder, 'rebuild', 'argon2');
  const vscode = join(folder, 'node_modules/code-server/lib/vscode');
  npm(vscode, 'install', '--omit=dev', '--ignore-scripts', '--legacy-peer-deps');
  // The terminal needs node-pty built. Its postinstall step only tidies up, and wants a download.
  npm(join(vscode, 'node_modules/node-pty'), 'pkg', 'delete', 'scripts.postinstall');
  npm(
    vscode,
    'rebuild',
    '@vscode/spdlog',
    'native-watchdog',
    '@vscode/native-watchdog',
    'node-pty',
  );
  if (!existsSync(join(vscode, 'node_modules.asar')))
    symlinkSync('node_modules', join(vscode, 'node_modules.asar'));
  const ripgrep = join(vscode, 'node_modules/@vscode/ripgrep/bin');
  mkdirSync(ripgrep, { recursive: true });
  if (!existsSync(join(ripgrep, 'rg'))) symlinkSync(findProgram('rg'), join(ripgrep, 'rg'));
  writeFileSync(done, '');
}

export async function serve(profile, vsixes, { trusted = true } = {}) {
  const env = { ...profile.env, EXTENSIONS_GALLERY: '{}' };
  const common = [
    entry,
    '--user-data-dir',
    profile.userData,
    '--extensions-dir',
    profile.extensions,
    '--disable-telemetry',
    '--disable-update-check',
  ];
  for (const vsix of vsixes)
    execFileSync(node, [...common, '--install-extension', vsix], { env, stdio: 'pipe' });
  const options = ['--bind-addr', '127.0.0.1:0', '--auth', 'none', '--disable-proxy'];
  if (trusted) options.push('--disable-workspace-trust');
  if (NODE_MAJOR) options.push('--vscode-option', 'enable-smoke-test-driver');
  const server = spawn(node, [...common, ...options], {
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const stop = () =>
    server.exitCode === null && server.signalCode === null && process.kill(-server.pid, 'SIGKILL');
  process.once('exit', stop);
  let output = '';
  const port = await new Promise((resolve, reject) => {
    for (const stream of [server.stdout, server.stderr]) {
      stream.on('data', (data) => {
        output = output.slice(-10_000) + data;
        const match = /listening on http:\/\/127\.0\.0\.1:(\d+)/.exec(output);
        if (match) resolve(match[1]);
      });
    }
    server.once('exit', () => reject(new Error(`code-server stopped:\n${output}`)));
  });

  const browser = await chromium.launch({
    executablePath:
      process.env.CHROMIUM ?? findProgram('chromium', 'chromium-browser', 'google-chrome'),
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-first-run',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ],
  });
  const page = await browser.newPage({ viewport: { width: 1400, height: 800 } });
  const remote = (path) => `vscode-remote://127.0.0.1:${port}${path}`;
  return {
    page,
    open: (workspace, paths = {}) => {
      const payload = JSON.stringify(
        Object.entries(paths).map(([key, path]) => [key, remote(path)]),
      );
      const place = workspace
        ? { [workspace.endsWith('.code-workspace') ? 'workspace' : 'folder']: workspace }
        : { ew: 'true' };
      return page.goto(`http://127.0.0.1:${port}/?${new URLSearchParams({ ...place, payload })}`);
    },
    async close() {
      await browser.close();
      const exited = once(server, 'exit');
      if (stop()) await exited;
    },
  };
}

export const codeServer = {
  name: `code-server ${VERSION}`,
  install,
  executablePath: join(import.meta.dirname, 'codeServerLauncher.mjs'),

  async launch(profile, workspace, vsixes, options = {}) {
    const { page, open, close } = await serve(profile, vsixes, options);
    await open(workspace, options.file ? { openFile: options.file } : {});
    return { page, close };
  },
};
