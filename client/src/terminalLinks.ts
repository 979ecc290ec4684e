import {
  window,
  type Disposable,
  type Terminal,
  type TerminalLink,
  type TerminalLinkProvider,
  type Uri,
} from 'vscode';
import type { Places } from '../../server/src/lsp/customProtocol';
import { MAY_NAME_SIGNAL } from '../../server/src/reports/logNames';
import { isSwitchedOn } from './decorations/painter';
import { plain } from './messages';
import type { Navigator } from './navigator';
import type { Server } from './server';

interface SourceLink extends TerminalLink {
  readonly target: Places;
}

const MAY_HOLD_LINK = /\.(?:s?vh?|vhdl?|fir|firrtl)\b|[@#]\[|\/\/ .*\.scala/;

export function linkTerminals(server: Server, navigator: Navigator): Disposable {
  const provider: TerminalLinkProvider<SourceLink> = {
    async provideTerminalLinks({ line, terminal }) {
      if (
        !isSwitchedOn('terminalLinks') ||
        !(MAY_HOLD_LINK.test(line) || MAY_NAME_SIGNAL.test(line))
      )
        return [];
      // Chisel reports locators before it has generated any HDL.
      if (line.includes('.scala')) await server.start();
      const links = await server.ask('hdlLocator/links', {
        text: line,
        folder: folderOf(terminal),
      });
      return (links ?? []).map(({ start, end, target }) => ({
        startIndex: start,
        length: end - start,
        tooltip: target.isClear ? `Jump to ${plain(target.places[0].label)}` : 'Jump to Source',
        target,
      }));
    },
    handleTerminalLink: ({ target }) => navigator.go(target, 'Jump to Source'),
  };
  return window.registerTerminalLinkProvider(provider);
}

/** Shell integration came to the API in VS Code 1.93. */
function folderOf(terminal: Terminal & { shellIntegration?: { cwd?: Uri } }): string | undefined {
  let folder: Uri | string | undefined;
  try {
    folder = terminal.shellIntegration?.cwd;
  } catch {
    // Before that, the property exists, and throws for an extension that may not use it.
  }
  folder ??= 'cwd' in terminal.creationOptions ? terminal.creationOptions.cwd : undefined;
  return typeof folder === 'string' ? folder : folder?.fsPath;
}
