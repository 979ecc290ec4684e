const { commands, EventEmitter, TreeItem, Uri, window, workspace } = require('vscode');

/** A test bench that nobody could guess, which only the signal on display gives away. */
const SIGNALS = ['bench.u0.timer.count', 'bench.u0.logger.dropped', 'bench.u0.led'];
const displayed = [SIGNALS[0]];
let webview;
/** As in Vaporview: the open waveform, and the active one, which is forgotten while its tab is hidden. */
let opened;
let active;
const documentFor = ({ uri }) =>
  uri === undefined ? active : uri === opened?.uri ? opened : undefined;

function draw() {
  const rows = displayed.map((path) => {
    const parts = path.split('.');
    const context = {
      webviewSection: 'signal',
      signalName: parts.pop(),
      scopePath: parts.join('.'),
      preventDefaultContextMenuItems: true,
    };
    return `<p data-vscode-context='${JSON.stringify(context)}'>${path}</p>`;
  });
  webview.html = rows.join('');
}

exports.activate = () => {
  window.registerCustomEditorProvider('vaporview.waveformViewer', {
    openCustomDocument: (uri) => ({ uri, dispose() {} }),
    resolveCustomEditor({ uri }, panel) {
      ({ webview } = panel);
      opened = active = { uri: uri.toString(), panel };
      panel.onDidChangeViewState(() => {
        if (panel.active) active = opened;
        else if (!panel.visible) active = undefined;
      });
      panel.onDidDispose(() => (opened = active = undefined));
      draw();
    },
  });
  window.registerTreeDataProvider('waveformViewerNetlistView', {
    getChildren: (parent) => (parent ? [] : [{ name: 'led', scopePath: ['bench', 'u0'] }]),
    getTreeItem: ({ name }) =>
      Object.assign(new TreeItem(`${name} (wire)`), { contextValue: 'netlistVar' }),
  });
  const markers = new EventEmitter();
  // As a click in the example's waveform would.
  commands.registerCommand('standIn.moveMarker', () => {
    opened = { uri: Uri.joinPath(workspace.workspaceFolders[0].uri, 'sim/waves.vcd').toString() };
    markers.fire({ uri: opened.uri, time: 41, units: 'ps' });
  });
  const handlers = {
    setMarker({ uri, time }) {
      if (!documentFor({ uri })) return;
      window.setStatusBarMessage(`marker at ${time}`, 5000);
      markers.fire({ uri, time, units: 'ps' });
    },
    getOpenDocuments: () => (opened ? [opened.uri] : []),
    getViewerState: (args) =>
      documentFor(args) && { displayedSignals: displayed.map((name) => ({ name })) },
    getValuesAtTime: (args) =>
      documentFor(args) &&
      args.instancePaths
        .filter((path) => SIGNALS.includes(path))
        .map((instancePath) => ({ instancePath, value: ['0'] })),
    addVariable({ uri, instancePath }) {
      const document = uri === undefined ? opened : documentFor({ uri });
      if (!document) return;
      if (document !== active) document.panel.reveal();
      displayed.push(instancePath);
      draw();
    },
  };
  for (const [name, handle] of Object.entries(handlers))
    commands.registerCommand(`waveformViewer.${name}`, handle);
  return { onDidSetMarker: markers.event };
};
