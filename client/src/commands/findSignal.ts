import { ThemeIcon, window, type QuickPickItem } from 'vscode';
import type { Places } from '../../../server/src/lsp/customProtocol';
import type { Completion } from '../../../server/src/queries/signals/completion';
import { uniqueBy } from '../../../server/src/support/collections';
import { plain } from '../messages';
import type { Navigator } from '../navigator';
import type { Server } from '../server';
import { whileSearching } from './jumps';

interface NameItem extends QuickPickItem {
  readonly text: string;
  /** The name goes on from it. */
  readonly isScope?: boolean;
}

export async function findSignal(
  server: Server,
  navigator: Navigator,
  given?: unknown,
): Promise<void> {
  const name = typeof given === 'string' ? given : await askForName(server, nameAtCursor());
  if (!name?.trim()) return;
  let answer = await whileSearching(server.request('hdlLocator/signal', { name }));
  if (answer.isProvisional) {
    const group = await askForGroup(answer, name);
    if (group === undefined) return;
    answer = await whileSearching(server.request('hdlLocator/signal', { name, group }));
  }
  if (answer.suggestions.length === 0) return navigator.go(answer, `Find Signal: ${plain(name)}`);

  const suggestion = await window.showQuickPick(answer.suggestions, {
    title: 'Find Signal',
    placeHolder: `${answer.message} Did you mean one of these?`,
  });
  if (suggestion === undefined) return;
  // The Scala's spelling has dots where the Verilog's has underscores.
  const unknown = answer.unknown ?? name;
  const at = name.replaceAll('.', '_').lastIndexOf(unknown.replaceAll('.', '_'));
  const corrected =
    at < 0 ? suggestion : name.slice(0, at) + suggestion + name.slice(at + unknown.length);
  await findSignal(server, navigator, corrected);
}

/** The module or the build that is meant, where many have the name. */
async function askForGroup({ places, message }: Places, name: string): Promise<string | undefined> {
  const items = uniqueBy(places, ({ group }) => group?.key).map(({ group, description }) => ({
    label: plain(group?.title ?? ''),
    description: plain(description),
    key: group?.key,
  }));
  const picked = await window.showQuickPick(items, {
    title: `Find Signal: ${plain(name)}`,
    placeHolder: message ?? 'Several modules have it. Which one?',
    matchOnDescription: true,
  });
  return picked?.key;
}

/** A list that completes instances and signals. What was typed comes first, so a pasted name works. */
function askForName(server: Server, initial: string): Promise<string | undefined> {
  const pick = window.createQuickPick<NameItem>();
  pick.title = 'Find Signal';
  pick.placeholder =
    "A signal's name or path: count, TOP.Top.timer.count[3] or timer/count_reg[3]/D";
  const show = (typed: string, completions: readonly Completion[]): void => {
    const exact = completions.find(({ text }) => text === typed);
    const asTyped = {
      label: plain(typed),
      description: 'find this name',
      text: typed,
      iconPath: new ThemeIcon('search'),
    };
    const items = [
      ...(exact ? [itemOf(exact)] : typed === '' ? [] : [asTyped]),
      ...completions.filter((completion) => completion !== exact).map(itemOf),
    ];
    pick.items = items.map((item) => ({ ...item, alwaysShow: true }));
  };
  const complete = async (): Promise<void> => {
    const { value } = pick;
    pick.busy = true;
    const completions = await server
      .request('hdlLocator/completeSignal', { text: value })
      .catch(() => []);
    if (pick.value !== value) return;
    pick.busy = false;
    show(value, completions);
  };
  return new Promise((resolve) => {
    pick.onDidChangeValue(complete);
    pick.onDidAccept(() => {
      // While an answer is awaited, the list is still that of an earlier text.
      const item = pick.busy ? undefined : pick.activeItems[0];
      if (item?.isScope) {
        pick.value = `${item.text}.`;
        return void complete();
      }
      resolve(item?.text ?? pick.value);
      pick.dispose();
    });
    pick.onDidHide(() => {
      resolve(undefined);
      pick.dispose();
    });
    pick.value = initial;
    pick.show();
    void complete();
  });
}

function itemOf({ text, module, within }: Completion): NameItem {
  const iconPath = new ThemeIcon(module ? 'symbol-module' : 'pulse');
  return {
    label: plain(text),
    description: plain(module ?? (within ? `in ${within}` : '')),
    text,
    isScope: module !== undefined,
    iconPath,
  };
}

function nameAtCursor(): string {
  const editor = window.activeTextEditor;
  if (!editor) return '';
  const { document, selection } = editor;
  const range = selection.isEmpty
    ? document.getWordRangeAtPosition(selection.active, /[\w$.]+/)
    : selection;
  return range?.isSingleLine ? document.getText(range).trim() : '';
}
