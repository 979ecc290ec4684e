import { commands, type ExtensionContext } from 'vscode';
import { isScala } from '../../server/src/locators/fileKinds';
import type { DocumentLine, OutdatedNote, Place } from '../../server/src/lsp/customProtocol';
import { ArrivalNotes } from './arrivalNotes';
import { colourPlainFiles } from './colours';
import { HintLayout } from './decorations/hintLayout';
import { getStarted, offerTheKey, openExample, openExampleWaveform } from './firstSteps';
import { linkHints, serveHintLinks } from './hintLinks';
import { Choices } from './choices';
import { findSignal } from './commands/findSignal';
import { jumpToGenerated, jumpToSource, openModule } from './commands/jumps';
import { locateFile } from './commands/locateFile';
import { showGutterMarks } from './decorations/gutterMarks';
import { showInlineSource, toggleInlineSource } from './decorations/inlineSource';
import { showRealLineNumbers } from './decorations/realLineNumbers';
import { showAnswer } from './messages';
import { mirrorDiagnostics } from './mirroredDiagnostics';
import { Navigator } from './navigator';
import { ReadOnlyDocuments } from './readOnlyDocuments';
import { Server } from './server';
import { SideBySide } from './sideBySide';
import { startWhenNeeded } from './startup';
import { showStatus } from './statusItem';
import { linkTerminals } from './terminalLinks';
import { OpenReport } from './timing/openReport';
import { linkReports } from './timing/reportLinks';
import { showSlackMarks } from './timing/slackMarks';
import { showTimingTree } from './timing/timingTree';
import { copySignalPath } from './waveforms/signalPaths';
import { fitValueHints } from './waveforms/fitHints';
import { OpenWave } from './waveforms/openWave';
import { Vaporview } from './waveforms/vaporview';
import { followVaporview, linkFailureTimes } from './waveforms/waveLinks';
import { showWaveMarks } from './waveforms/waveMarks';
import { WhyList } from './waveforms/whyList';

let running: Server | undefined;

export function activate(context: ExtensionContext): void {
  const hintLayout = new HintLayout();
  const notes = new ArrivalNotes();
  const server: Server = new Server(context, () => choices.all, {
    async provideInlayHints(document, range, token, next) {
      const hints = (await next(document, range, token)) ?? [];
      if (!token.isCancellationRequested) hintLayout.layOut(document, range, hints);
      if (isScala(document.uri.path)) fitValueHints(document, hints);
      linkHints(hints);
      return hints;
    },
  });
  const choices = new Choices(context.workspaceState, (all) =>
    server.notify('hdlLocator/choices', { choices: all }),
  );
  const navigator = new Navigator(choices, notes);
  const documents = new ReadOnlyDocuments(server);
  const sideBySide = new SideBySide(server);
  const report = new OpenReport(server);
  const vaporview = new Vaporview(server, navigator);
  const wave = new OpenWave(server);
  const whyList = new WhyList(server, wave, navigator);
  running = server;

  const handlers: Record<string, (...args: never[]) => Promise<unknown>> = {
    jumpToSource: (from?: DocumentLine) => jumpToSource(server, navigator, from),
    jumpToGenerated: (clicked?: object) => jumpToGenerated(server, navigator, clicked),
    openSideBySide: () => sideBySide.open(),
    closeSideBySide: async () => sideBySide.close(),
    findSignal: (name?: unknown) => findSignal(server, navigator, name),
    openModule: (ofClass?: DocumentLine) => openModule(server, navigator, ofClass),
    openTimingReport: (file?: unknown) => report.open(file),
    chooseNetlist: (file?: unknown) => report.chooseNetlist(file),
    closeTimingReport: () => report.close(),
    copySignalPath: () => copySignalPath(server),
    addToWaveform: () => vaporview.add(),
    waveformToSource: (signal?: object) => vaporview.jumpToSource(signal),
    openWaveform: (file?: unknown) => wave.open(file),
    closeWaveform: () => wave.close(),
    goToTime: () => wave.askForTime(),
    chooseInstance: () => wave.askForInstance(),
    nextCycle: () => wave.step('cycle', false),
    previousCycle: () => wave.step('cycle', true),
    nextChange: () => wave.step('change', false),
    previousChange: () => wave.step('change', true),
    whyThisValue: () => whyList.ask(),
    openExampleWaveform: () => openExampleWaveform(context, wave),
    showHealth: () => documents.showHealth(),
    toggleInlineSource,
    forgetChoice: () => choices.askToForget(),
    rebuildIndex: () => server.request('hdlLocator/reindex', {}),
    getStarted: () => getStarted(context),
    openExample: () => openExample(context),
    locateFile,
    openLocation: (location: Place['location'], outdated?: OutdatedNote) =>
      navigator.jump(location, outdated),
  };
  context.subscriptions.push(
    ...Object.entries(handlers).map(([name, handle]) =>
      commands.registerCommand(`hdlLocator.${name}`, (...args: never[]) =>
        // VS Code's own report of a failed command would make links of what a path holds.
        handle(...args).catch((error: Error) => showAnswer(error.message)),
      ),
    ),
    navigator,
    notes,
    server.onNotice((notice) => notes.expect(notice)),
    hintLayout,
    serveHintLinks(notes),
    colourPlainFiles(server.onDidStart),
    offerTheKey(server, context),
    documents,
    sideBySide,
    report,
    vaporview,
    wave,
    whyList,
    showWaveMarks(server, wave),
    linkFailureTimes(wave),
    followVaporview(wave),
    showTimingTree(report, navigator),
    showSlackMarks(report),
    linkReports(server, report),
    showStatus(server),
    showGutterMarks(server, context),
    showInlineSource(server),
    showRealLineNumbers(server, documents),
    linkTerminals(server, navigator),
    mirrorDiagnostics(server),
    startWhenNeeded(server),
  );
}

export function deactivate(): Promise<void> | undefined {
  return running?.dispose();
}
