const { commands, TreeItem, window } = require('vscode');

/** A test bench that nobody could guess, which only the signal on display gives away. */
const SIGNALS = ['bench.u0.timer.count', 'bench.u0.logger.dropped', 'bench.u0.led'];
const displayed = [SIGNALS[0]];
let webview;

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
    resolveCustomEditor(_, panel) {
      ({ webview } = panel);
      draw();
    },
  });
  window.registerTreeDataProvider('waveformViewerNetlistView', {
    getChildren: (parent) => (parent ? [] : [{ name: 'led', scopePath: ['bench', 'u0'] }]),
    getTreeItem: ({ name }) =>
      Object.assign(new TreeItem(`${name} (wire)`), { contextValue: 'netlistVar' }),
  });
  const handlers = {
    getViewerState: () => webview && { displayedSignals: displayed.map((name) => ({ name })) },
    getValuesAtTime: ({ instancePaths }) =>
      instancePaths
        .filter((path) => SIGNALS.includes(path))
        .map((instancePath) => ({ instancePath, value: ['0'] })),
    addVariable({ instancePath }) {
      displayed.push(instancePath);
      draw();
    },
  };
  for (const [name, handle] of Object.entries(handlers))
    commands.registerCommand(`waveformViewer.${name}`, handle);
};
