import { commands, Disposable, workspace } from 'vscode';
import { HDL_EXTENSIONS } from '../../server/src/locators/fileKinds';
import { isHdl, isScalaDocument } from './documents';
import type { Server } from './server';

const HDL_FILES = `**/*.{${HDL_EXTENSIONS.join(',')}}`;
const SEARCH_REST_MS = 60_000;

/** Starts the server once there is HDL. Until then, a project pays for one search and a watcher. */
export function startWhenNeeded(server: Server): Disposable {
  const watcher = workspace.createFileSystemWatcher(HDL_FILES, false, true, true);
  const start = (): void => {
    waiting.dispose();
    void commands.executeCommand('setContext', 'hdlLocator.hasHdl', true);
    void server.start();
  };
  // A folder that arrives whole, by a move or a checkout, is reported without its files.
  let lastSearch = 0;
  const search = async (): Promise<void> => {
    if (Date.now() - lastSearch < SEARCH_REST_MS) return;
    lastSearch = Date.now();
    // This search does not consult ignore files, which usually hide generated HDL.
    if ((await workspace.findFiles(HDL_FILES, '**/node_modules', 1)).length > 0) start();
  };
  const waiting = Disposable.from(
    watcher,
    watcher.onDidCreate(start),
    workspace.onDidOpenTextDocument((document) =>
      isHdl(document) ? start() : isScalaDocument(document) && search(),
    ),
    workspace.onDidChangeWorkspaceFolders(() => {
      lastSearch = 0;
      return search();
    }),
  );
  if (workspace.textDocuments.some(isHdl)) start();
  else void search();
  return waiting;
}
