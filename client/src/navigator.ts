import {
  CancellationTokenSource,
  Range,
  TextEditorRevealType,
  ThemeColor,
  Uri,
  window,
  type CancellationToken,
  type Disposable,
  type TextDocumentShowOptions,
  type TextEditor,
} from 'vscode';
import type { OutdatedNote, Place, Places } from '../../server/src/lsp/customProtocol';
import type { ArrivalNotes } from './arrivalNotes';
import type { Choices } from './choices';
import { columnHolding, rangeOf } from './documents';
import { showAnswer, showNotice } from './messages';
import { PlaceList } from './placeList';

/** Holding an arrow key must not open every file on the way. */
const PREVIEW_DELAY_MS = 60;
const FLASH_MS = 1500;

/** Takes the user to a place: at once if it is clear, else through a list with previews. */
export class Navigator implements Disposable {
  private readonly highlight = window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new ThemeColor('hdlLocator.matchBackground'),
  });

  constructor(
    private readonly choices: Choices,
    private readonly notes: ArrivalNotes,
  ) {}

  async go(answer: Places, title: string, { preview = true } = {}): Promise<void> {
    if (answer.places.length === 0) return showAnswer(answer.message ?? 'Nothing was found.');
    if (answer.isClear) return this.arrive(answer.places[0], answer.message);
    const { list, picked } = this.openList(title, preview);
    list.show(answer, true);
    await this.arrive(await picked);
  }

  /** As `go`, for a search that may be slow. The list opens with the first places, and closing it ends the search. */
  async goWhenFound(
    title: string,
    search: (token: CancellationToken, show: (soFar: Places) => void) => Thenable<Places>,
  ): Promise<void> {
    const request = new CancellationTokenSource();
    let open: { list: PlaceList; arrived: Promise<void> } | undefined;
    const show = (soFar: Places): void => {
      if (soFar.places.length === 0 || request.token.isCancellationRequested) return;
      if (!open) {
        const { list, picked } = this.openList(title, true);
        void list.picked.then(() => request.cancel());
        open = { list, arrived: picked.then((place) => this.arrive(place)) };
      }
      open.list.show(soFar, false);
    };
    try {
      const answer = await search(request.token, show);
      if (!open) return await this.go(answer, title);
      if (request.token.isCancellationRequested) return await open.arrived;
      if (answer.isClear && open.list.isUntouched) open.list.close(answer.places[0]);
      else open.list.show(answer, true);
    } catch (error) {
      if (!request.token.isCancellationRequested) {
        open?.list.close();
        throw error;
      }
    }
    await open?.arrived;
  }

  private async arrive(place?: Place, message?: string): Promise<void> {
    if (!place) return;
    await this.jump(place.location, place.outdated);
    if (place.choice) await this.choices.remember(place.choice);
    const notice = place.choice
      ? 'Remembered. "HDL Locator: Forget Picked File" undoes it.'
      : [!place.outdated && place.doubt, message].filter(Boolean).join(' ');
    if (notice) showNotice(notice);
  }

  async jump(location: Place['location'], outdated?: OutdatedNote): Promise<void> {
    const editor = await this.show(location);
    if (outdated) this.notes.expect({ message: outdated.message, at: location, outdated });
    setTimeout(() => editor.setDecorations(this.highlight, []), FLASH_MS);
  }

  dispose(): void {
    this.highlight.dispose();
  }

  /** A file that already has a tab, as in the paired view, is shown there. */
  private async show(
    location: Place['location'],
    options: TextDocumentShowOptions = {},
  ): Promise<TextEditor> {
    const uri = Uri.parse(location.uri);
    const { start } = rangeOf(location.range);
    const selection = new Range(start, start);
    const visible = window.visibleTextEditors.find(
      ({ document }) => document.uri.toString() === uri.toString(),
    );
    const editor = await window.showTextDocument(uri, {
      viewColumn: visible?.viewColumn ?? columnHolding(uri),
      selection,
      ...options,
    });
    editor.revealRange(selection, TextEditorRevealType.InCenterIfOutsideViewport);
    editor.setDecorations(this.highlight, [selection]);
    return editor;
  }

  /** `picked` comes once the previews are over. */
  private openList(
    title: string,
    preview: boolean,
  ): { list: PlaceList; picked: Promise<Place | undefined> } {
    const origin = window.activeTextEditor;
    const selection = origin?.selection;
    let timer: NodeJS.Timeout | undefined;
    let previewed: Promise<TextEditor | undefined> = Promise.resolve(undefined);
    const list = new PlaceList(title, (place) => {
      clearTimeout(timer);
      if (!preview) return;
      timer = setTimeout(() => {
        previewed = previewed.then((last) => {
          last?.setDecorations(this.highlight, []);
          return this.show(place.location, { preview: true, preserveFocus: true }).catch(
            () => undefined,
          );
        });
      }, PREVIEW_DELAY_MS);
    });
    const picked = list.picked.then(async (place) => {
      clearTimeout(timer);
      const last = await previewed;
      last?.setDecorations(this.highlight, []);
      // Also before a jump, so that Go Back returns there and not to a preview.
      if (last && origin)
        await window.showTextDocument(origin.document, {
          viewColumn: origin.viewColumn,
          selection,
        });
      return place;
    });
    return { list, picked };
  }
}
