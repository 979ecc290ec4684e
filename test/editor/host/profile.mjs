import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.colorTheme': 'Default Dark Modern',
  'workbench.editorLargeFileConfirmation': 1024,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
  'workbench.tips.enabled': false,
  'chat.disableAIFeatures': true,
  'editor.stickyScroll.enabled': false,
  'editor.minimap.enabled': false,
  'extensions.ignoreRecommendations': true,
  'files.autoSave': 'off',
  'files.simpleDialog.enable': true,
  'git.enabled': false,
  'terminal.integrated.gpuAcceleration': 'off',
  'window.menuStyle': 'custom',
  'window.titleBarStyle': 'custom',
};

/** A new user: empty settings, extensions and caches, all under `folder`. */
export function createProfile(folder, settings = {}) {
  const [userData, extensions, home] = ['data', 'extensions', 'home'].map((name) =>
    join(folder, name),
  );
  for (const path of [join(userData, 'User'), extensions, home])
    mkdirSync(path, { recursive: true });
  writeFileSync(
    join(userData, 'User', 'settings.json'),
    JSON.stringify({ ...SETTINGS, ...settings }),
  );
  const xdg = ['CONFIG', 'DATA', 'CACHE'].map((kind) => [`XDG_${kind}_HOME`, join(home, kind)]);
  return {
    userData,
    extensions,
    home,
    folderArguments: [`--user-data-dir=${userData}`, `--extensions-dir=${extensions}`],
    env: { ...process.env, ...Object.fromEntries(xdg), HOME: home },
  };
}
