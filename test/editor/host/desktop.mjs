import { execFileSync } from 'node:child_process';
import {
  downloadAndUnzipVSCode,
  resolveCliPathFromVSCodeExecutablePath,
} from '@vscode/test-electron';
import { _electron } from 'playwright-core';

/** The desktop build, or `undefined` where it cannot be downloaded or has no display. */
export async function findDesktop() {
  const hasDisplay =
    process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  if (!hasDisplay || process.env.CODE_SERVER_VERSION) return undefined;
  const version = process.env.VSCODE_VERSION ?? 'stable';
  const executablePath = await downloadAndUnzipVSCode({ version, timeout: 15_000 }).catch(
    () => undefined,
  );
  if (!executablePath) return undefined;

  const quiet = [
    '--disable-workspace-trust',
    '--skip-welcome',
    '--skip-release-notes',
    '--disable-updates',
  ];
  if (process.getuid?.() === 0) quiet.push('--no-sandbox');
  return {
    name: `VS Code (${version})`,

    executablePath,

    async launch(profile, workspace, vsixes) {
      const cli = resolveCliPathFromVSCodeExecutablePath(executablePath);
      const options = { env: profile.env, shell: process.platform === 'win32' };
      for (const vsix of vsixes)
        execFileSync(cli, [...profile.folderArguments, '--install-extension', vsix], options);
      const app = await _electron.launch({
        executablePath,
        env: profile.env,
        args: [workspace, ...profile.folderArguments, ...quiet],
      });
      return { page: await app.firstWindow(), close: () => app.close() };
    },
  };
}
