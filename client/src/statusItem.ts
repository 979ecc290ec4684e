import { commands, Disposable, StatusBarAlignment, ThemeColor, window, workspace } from 'vscode';
import { MODULE_SCHEME, type FileStatus } from '../../server/src/lsp/customProtocol';
import { isSwitchedOn } from './decorations/painter';
import { hugeFileInActiveTab } from './documents';
import { plain } from './messages';
import type { Server } from './server';

const ICONS = { fine: 'link', outdated: 'warning', incomplete: 'info' };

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
    if (!status || !(status.locators || status.withoutLocators) || !isSwitchedOn('statusItem'))
      return item.hide();
    const { state, text, detail } = status.summary;
    item.text = `$(${ICONS[state]}) ${plain(text)}`;
    item.tooltip = `${plain(detail)} Click for the whole workspace.`;
    item.backgroundColor =
      state === 'outdated' ? new ThemeColor('statusBarItem.warningBackground') : undefined;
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
