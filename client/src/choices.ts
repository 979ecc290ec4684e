import { window, workspace, type Memento } from 'vscode';
import type { Choice } from '../../server/src/lsp/customProtocol';
import { plain, showAnswer } from './messages';

/** A stored format: later releases must keep reading it. */
const KEY = 'choices.v1';

/** The files that the user picked among namesakes, kept for this workspace. */
export class Choices {
  constructor(
    private readonly state: Memento,
    private readonly onChange: (choices: readonly Choice[]) => Promise<void>,
  ) {}

  get all(): readonly Choice[] {
    return this.state.get<Choice[]>(KEY, []);
  }

  async remember(choice: Choice): Promise<void> {
    const others = this.all.filter(
      ({ folder, written }) => folder !== choice.folder || written !== choice.written,
    );
    await this.store([...others, choice]);
  }

  async askToForget(): Promise<void> {
    const { all } = this;
    if (all.length === 0)
      return showAnswer('There is nothing to forget: you have picked no file in this workspace.');
    const items = all.map((choice) => ({
      label: plain(`${choice.written || '.fir'} → ${workspace.asRelativePath(choice.target)}`),
      description: plain(`for the HDL in ${workspace.asRelativePath(choice.folder)}`),
      forgotten: [choice],
    }));
    const everything =
      all.length > 1 ? [{ label: 'All of them', description: '', forgotten: all }] : [];
    const picked = await window.showQuickPick([...items, ...everything], {
      title: 'Forget Picked File',
    });
    if (picked) await this.store(all.filter((choice) => !picked.forgotten.includes(choice)));
  }

  private async store(choices: readonly Choice[]): Promise<void> {
    await this.state.update(KEY, choices);
    await this.onChange(choices);
  }
}
