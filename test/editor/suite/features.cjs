const assert = require('node:assert/strict');
const { readFileSync, renameSync, rmSync, writeFileSync } = require('node:fs');
const {
  commands,
  Diagnostic,
  languages,
  Position,
  Range,
  Selection,
  window,
  workspace,
} = require('vscode');
const {
  cursor,
  definitions,
  eventually,
  hover,
  openAt,
  pickFirst,
  run,
  uriOf,
} = require('./helpers.cjs');

const TIMER = 'src/main/scala/demo/Timer.scala';
const TIMER_SV = 'generated/Timer.sv';
const settings = () => workspace.getConfiguration('hdlLocator');
const lensesOf = async (uri) =>
  (await commands.executeCommand('vscode.executeCodeLensProvider', uri)).map(
    ({ command }) => command.title,
  );

afterEach(async () => {
  for (const document of workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
    await window.showTextDocument(document);
    await commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
  }
  await commands.executeCommand('workbench.action.closeAllGroups');
});

describe('from Scala', () => {
  it('starts by itself for HDL in an ignored folder, and puts a lens on the class', async () => {
    const { uri } = await openAt(TIMER, 'class Timer');
    await eventually(() => lensesOf(uri), ['1 module, 26 lines']);
  });

  it('jumps to the generated HDL, the declaration first', async () => {
    await openAt(TIMER, 'val count = RegInit');
    await pickFirst('jumpToGenerated');
    await eventually(cursor, 'Timer.sv:13:3');
  });

  it('keeps Find References clean until asked', async () => {
    const { uri, position } = await openAt(TIMER, 'count + step');
    const references = async () =>
      (await commands.executeCommand('vscode.executeReferenceProvider', uri, position)).length;
    assert.equal(await references(), 0);
    await settings().update('references', true);
    await eventually(references, 4);
  });

  it('follows a rebuild that replaces the folder', async () => {
    const { uri } = await openAt(TIMER, 'class Timer');
    const [folder, aside] = ['generated', '../aside'].map((name) => uriOf(name).fsPath);
    renameSync(folder, aside);
    await eventually(() => lensesOf(uri), []);
    writeFileSync(`${aside}/Again.sv`, readFileSync(`${aside}/Timer.sv`));
    renameSync(aside, folder);
    await eventually(() => lensesOf(uri), ['2 modules, 52 lines']);
    rmSync(`${folder}/Again.sv`);
    await eventually(() => lensesOf(uri), ['1 module, 26 lines']);
  });

  it('pairs the two sides without taking the focus or the cursor', async () => {
    const { editor } = await openAt(TIMER, 'count + step');
    await run('openSideBySide');
    const partner = () => window.visibleTextEditors.find(({ viewColumn }) => viewColumn === 2);
    await eventually(() => partner().document.fileName, /Timer\.sv$/);
    editor.selection = new Selection(21, 4, 21, 4);
    await eventually(() => partner().document.fileName, /Top\.fir$/);
    editor.selection = new Selection(26, 4, 26, 4);
    await eventually(() => partner().document.fileName, /Timer\.sv$/);
    assert.equal(cursor(), 'Timer.scala:27:5');
  });
});

describe('from HDL', () => {
  it('answers on a locator, and not in hand-written Verilog', async () => {
    const place = await openAt(TIMER_SV, 'count + {', '29');
    await eventually(() => definitions(place), ['Timer.scala:29:20']);
    assert.match(await hover(place), /count := count \+ step/);
    const plain = await openAt('extra/handwritten.v', '12:3');
    assert.deepEqual(
      [await definitions(plain), await hover(plain), languages.getDiagnostics(plain.uri)],
      [[], '', []],
    );
  });

  it('jumps to the statement from anywhere on the line', async () => {
    await openAt(TIMER_SV, 'assign io_fired');
    await run('jumpToSource');
    await eventually(cursor, 'Timer.scala:35:23');
  });

  it("opens a library's source read-only", async () => {
    await openAt(TIMER_SV, 'count + {', 'Mux');
    await commands.executeCommand('editor.action.revealDefinition');
    await eventually(cursor, 'Mux.scala:130:16');
    await commands.executeCommand('type', { text: 'x' });
    const { document } = window.activeTextEditor;
    assert.deepEqual(
      [document.uri.scheme, document.lineAt(129).text.trim()],
      ['hdl-locator-library', 'call(util)'],
    );
  });

  it('outlines FIRRTL', async () => {
    const { uri, editor } = await openAt('generated/Top.fir', 'circuit');
    assert.equal(editor.document.languageId, 'firrtl');
    await eventually(
      async () =>
        (await commands.executeCommand('vscode.executeDocumentSymbolProvider', uri))[0].children
          .length,
      5,
    );
  });

  it('remembers a pick among namesakes, until it is forgotten', async () => {
    const place = await openAt('extra/Twins.v', 'reg', 'Twin');
    assert.equal((await definitions(place)).length, 2);
    await pickFirst('jumpToSource');
    await eventually(() => definitions(place), ['Twin.scala:5:22']);
    await pickFirst('forgetChoice');
    await eventually(async () => (await definitions(place)).length, 2);
  });

  it('reports a missing path once, and "Locate file…" writes its mapping', async () => {
    const place = await openAt('extra/Renamed.v', 'module', 'Former');
    await eventually(
      () => languages.getDiagnostics(place.uri).map(({ code }) => code),
      ['missing'],
    );
    await run('showHealth');
    assert.match(
      window.activeTextEditor.document.getText(),
      /Not found under .*\n +old\/Former.scala/,
    );
    await window.showTextDocument(place.uri, { preview: false });
    const [{ command }] = await commands.executeCommand(
      'vscode.executeCodeActionProvider',
      place.uri,
      new Range(place.position, place.position),
    );
    await commands.executeCommand(
      command.command,
      ...command.arguments,
      uriOf('extra/Latter.scala').fsPath,
    );
    assert.equal(settings().get('pathMappings')['old/Former.scala'], 'extra/Latter.scala');
    await eventually(() => definitions(place), ['Latter.scala:3:7']);
    await eventually(() => languages.getDiagnostics(place.uri), []);
  });

  it('finds a signal', async () => {
    await pickFirst('findSignal', 'TOP.Top.logger.dropped[3:0]');
    await eventually(cursor, 'Logger.scala:20:24');
  });

  it("mirrors another tool's diagnostic once, follows edits, and lets it go", async () => {
    const linter = languages.createDiagnosticCollection('linter');
    const report = (line) =>
      Object.assign(new Diagnostic(new Range(line, 0, line, 5), 'too wide', 1), {
        source: 'verilator',
      });
    const mirrored = () =>
      languages
        .getDiagnostics(uriOf(TIMER))
        .map(({ range, source, message, relatedInformation }) => [
          range.start.line,
          source,
          message,
          relatedInformation.map(({ location }) => location.range.start.line),
        ]);
    linter.set(uriOf(TIMER_SV), [report(22), report(22)]);
    await eventually(mirrored, [[28, 'verilator on Timer.sv', 'too wide', [22]]]);
    await (
      await openAt(TIMER, 'package')
    ).editor.edit((edit) => edit.insert(new Position(0, 0), '\n'));
    await eventually(() => mirrored()[0][0], 29);
    await settings().update('mirrorDiagnostics', false);
    await eventually(mirrored, []);
    await settings().update('mirrorDiagnostics', undefined);
    await eventually(() => mirrored().length, 1);
    linter.dispose();
    await eventually(mirrored, []);
  });
});

describe('a 60 MB file', () => {
  it('is entered through a module, where locators work', async () => {
    await openAt('huge/src/main/scala/Unit49.scala', '(150)');
    await pickFirst('jumpToGenerated');
    await eventually(() => window.activeTextEditor.document.uri.scheme, 'hdl-locator-module');
    const { document, selection } = window.activeTextEditor;
    const position = document.lineAt(selection.active.line).range.end.translate(0, -2);
    assert.deepEqual(await definitions({ uri: document.uri, position }), ['Unit49.scala:154:20']);
  });

  it('offers its modules when Jump to Source is run in it', async () => {
    await commands.executeCommand('vscode.open', uriOf('huge/Soc.sv'));
    await pickFirst('jumpToSource');
    await eventually(cursor, 'Unit0_0.sv:1:1');
  });
});
