import { commands, Disposable, StatusBarAlignment, window, workspace } from 'vscode';
import { MODULE_SCHEME, type FileStatus } from '../../server/src/lsp/customProtocol';
import { count, formatNumber } from '../../server/src/support/wording';
import { isSwitchedOn } from './decorations/painter';
import { hugeFileInActiveTab } from './documents';
import type { Server } from './server';

/** Shows the active file's health, and offers our menu entries only in generated files. */
export function showStatus(server: Server): Disposable {
  const statuses = new Map<string, FileStatus>();
  const item = window.createStatusBarItem('hdlLocator.health', StatusBarAlignment.Right, 50);
  item.name = 'HDL Locator Health';
  item.command = 'hdlLocator.showHealth';

  const update = (): void => {
    const uri = window.activeTextEditor?.document.uri;
    const status = statuses.get(uri?.toString() ?? '');
    const hasLocators =
      Boolean(status?.locators || status?.withoutLocators) ||
      uri?.scheme === MODULE_SCHEME ||
      hugeFileInActiveTab() !== undefined;
    void commands.executeCommand('setContext', 'hdlLocator.hasLocators', hasLocators);
    if (!status || !isSwitchedOn('statusItem')) return item.hide();
    if (status.withoutLocators) {
      const { matched, modules, fix } = status.withoutLocators;
      const share = `${formatNumber(matched)} of ${count(modules, 'module')}`;
      item.text = `$(link) By name: ${share}`;
      item.tooltip = `This file has no locators; ${share} matched by name. ${fix}`;
      return item.show();
    }
    if (!status.locators) return item.hide();
    const { locators, found, ambiguous, missing, moved, stale, problems } = status;
    item.text =
      problems > 0 ? `$(info) Locators: ${count(problems, 'path')} in doubt` : '$(link) Locators';
    const counts = Object.entries({ found, ambiguous, missing, moved, stale }).filter(
      ([, value]) => value > 0,
    );
    item.tooltip = `${count(locators, 'locator')}: ${counts.map(([name, value]) => `${formatNumber(value)} ${name}`).join(', ')}`;
    item.show();
  };
  return Disposable.from(
    item,
    server.onStatus((status) => {
      statuses.set(status.uri, status);
      update();
    }),
    window.onDidChangeActiveTextEditor(update),
    window.tabGroups.onDidChangeTabs(update),
    workspace.onDidChangeConfiguration(update),
    workspace.onDidCloseTextDocument(({ uri }) => statuses.delete(uri.toString())),
  );
}
