import {
  commands,
  Disposable,
  OverviewRulerLane,
  Range,
  TextEditorRevealType,
  ThemeColor,
  Uri,
  ViewColumn,
  window,
  type TextEditor,
} from 'vscode';
import type { Place, Places } from '../../server/src/lsp/customProtocol';
import { whileSearching } from './commands/jumps';
import { isHdl, isScalaDocument, rangeOf, selectedLines, whyNotOnDisk } from './documents';
import { generatedPlaces } from './generatedPlaces';
import { showAnswer, showNotice } from './messages';
import type { Server } from './server';

interface Pair {
  readonly source: ViewColumn;
  readonly hdl: ViewColumn;
}

const CURSOR_DELAY_MS = 40;

/**
 * Pairs a column of Scala with a column of HDL. Only the editor that has the focus leads, and the
 * other is scrolled and highlighted but never selected in, so the two cannot chase each other.
 */
export class SideBySide implements Disposable {
  private readonly highlight = window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new ThemeColor('hdlLocator.matchBackground'),
    borderColor: new ThemeColor('hdlLocator.matchBorder'),
    borderStyle: 'solid',
    borderWidth: '0 0 0 3px',
    overviewRulerColor: new ThemeColor('hdlLocator.matchBorder'),
    overviewRulerLane: OverviewRulerLane.Center,
  });
  private readonly subscriptions: Disposable;
  private pair?: Pair;
  /** The `.fir`, while it is on show only because the last line had no Verilog. */
  private standIn?: TextEditor;
  private timer?: NodeJS.Timeout;

  constructor(private readonly server: Server) {
    this.subscriptions = Disposable.from(
      this.highlight,
      window.onDidChangeTextEditorSelection(
        ({ textEditor }) => textEditor === window.activeTextEditor && this.followSoon(),
      ),
      window.onDidChangeActiveTextEditor(() => this.followSoon()),
      server.onDidChange(() => this.followSoon()),
      window.tabGroups.onDidChangeTabGroups(({ closed }) => closed.length > 0 && this.close()),
    );
  }

  async open(): Promise<void> {
    const editor = window.activeTextEditor;
    if (!editor || !(isHdl(editor.document) || isScalaDocument(editor.document))) {
      return showAnswer(
        (editor && whyNotOnDisk(editor.document)) ??
          'Open a Scala file, or generated Verilog or FIRRTL, first.',
      );
    }
    const first = await whileSearching(this.firstPartner(editor));
    if (!first)
      return showAnswer(
        isHdl(editor.document)
          ? 'The source of this file was not found. "HDL Locator: Show Locator Health" says why.'
          : 'No generated HDL in the workspace comes from this file. Generate it first.',
      );
    const options = { viewColumn: ViewColumn.Beside, preserveFocus: true, preview: true };
    const partner = await window.showTextDocument(Uri.parse(first.location.uri), options);
    const [own, other] = [editor, partner].map(({ viewColumn }) => viewColumn ?? ViewColumn.One);
    this.setPair(
      isHdl(editor.document) ? { hdl: own, source: other } : { source: own, hdl: other },
    );
    if (partner.document.languageId === 'firrtl') this.standIn = partner;
    reveal(partner, first);
    this.followSoon();
  }

  close(): void {
    this.setPair(undefined);
    this.clear();
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }

  private setPair(pair?: Pair): void {
    this.pair = pair;
    void commands.executeCommand('setContext', 'hdlLocator.isPaired', pair !== undefined);
  }

  private clear(): void {
    for (const editor of window.visibleTextEditors) editor.setDecorations(this.highlight, []);
  }

  /** What the cursor's line matches, or else anything in the file. */
  private async firstPartner(editor: TextEditor): Promise<Place | undefined> {
    await this.server.start();
    const { document } = editor;
    const uri = document.uri.toString();
    const [atCursor] = sureOf(await this.matchesOf(editor));
    if (atCursor) return atCursor;
    if (!isHdl(document)) {
      return (
        await generatedPlaces(this.server, {
          uri,
          first: 0,
          last: document.lineCount,
        })
      ).places[0];
    }
    const step = Math.ceil(document.lineCount / 200);
    const lines = Array.from(
      { length: Math.ceil(document.lineCount / step) },
      (_, index) => index * step,
    );
    return (await this.server.request('hdlLocator/bestSources', { uri, lines })).find(
      (place) => place !== null,
    );
  }

  private matchesOf(editor: TextEditor): Promise<Places | undefined> {
    const uri = editor.document.uri.toString();
    return isHdl(editor.document)
      ? this.server.ask('hdlLocator/source', { uri, line: editor.selection.active.line })
      : generatedPlaces(this.server, { uri, ...selectedLines(editor) }).catch(() => undefined);
  }

  private followSoon(): void {
    clearTimeout(this.timer);
    if (!this.pair) return;
    const timer = setTimeout(
      () => this.follow(() => this.timer === timer && this.pair !== undefined),
      CURSOR_DELAY_MS,
    );
    this.timer = timer;
  }

  private async follow(isLatest: () => boolean): Promise<void> {
    const leader = window.activeTextEditor;
    if (!this.pair || !leader) return;
    const leadsFromHdl = isHdl(leader.document);
    const [own, other] = leadsFromHdl
      ? [this.pair.hdl, this.pair.source]
      : [this.pair.source, this.pair.hdl];
    if (leader.viewColumn !== own || !(leadsFromHdl || isScalaDocument(leader.document))) return;
    const answer = await this.matchesOf(leader);
    if (!isLatest()) return;
    this.clear();
    const sure = sureOf(answer);
    const places = leadsFromHdl ? sure.filter(({ isBest }) => isBest) : sure;
    if (places.length === 0) return;

    // From Scala, the file already on show is kept while it has a match.
    const shown = window.visibleTextEditors.find(({ viewColumn }) => viewColumn === other);
    const isIn = ({ document }: TextEditor, place: Place): boolean =>
      Uri.parse(place.location.uri).toString() === document.uri.toString();
    const follower =
      shown && shown !== this.standIn && places.some((place) => isIn(shown, place))
        ? shown
        : await window.showTextDocument(Uri.parse(places[0].location.uri), {
            viewColumn: other,
            preserveFocus: true,
            preview: true,
          });
    const turnsToFirrtl =
      follower.document.languageId === 'firrtl' && shown?.document.languageId !== 'firrtl';
    if (turnsToFirrtl) this.standIn = follower;
    if (!isLatest()) return;
    const matched = places.filter((place) => isIn(follower, place));
    const ranges = matched.map(({ location }) => rangeOf(location.range));
    follower.setDecorations(this.highlight, ranges);
    leader.setDecorations(this.highlight, [leader.selection]);
    const isOnScreen = ranges.some((range) =>
      follower.visibleRanges.some((visible) => visible.contains(range.start)),
    );
    if (!isOnScreen) reveal(follower, matched[0]);
    const notice = matched[0].doubt ?? (leadsFromHdl ? undefined : answer?.message);
    if (notice) showNotice(notice);
  }
}

/** Only the line: scrolling sideways to a column would hide the code. */
function reveal(editor: TextEditor, { location }: Place): void {
  const { line } = location.range.start;
  editor.revealRange(new Range(line, 0, line, 0), TextEditorRevealType.InCenterIfOutsideViewport);
}

/** A namesake or a guess is for the user to pick, never to be shown as the match. */
function sureOf(answer?: Places): Place[] {
  return answer?.places.filter(({ isNamesake }) => !isNamesake) ?? [];
}
