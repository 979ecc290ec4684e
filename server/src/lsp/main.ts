import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { createConnection } from 'vscode-languageserver/node';
import { name, version } from '../../../package.json';
import { isRecord, readSettings } from '../settings';
import { bundleOptions } from '../bundle';
import { LinkThread } from '../linkThread/linkThread';
import { Workspace } from '../workspace';
import { capabilitiesFor, registerForExtension } from './capabilities';
import { rootsOf, sectionOf, serveConfiguration } from './configuration';
import type { InitializationOptions } from './customProtocol';
import { serveDefinition } from './definition';
import { serveDiagnostics } from './diagnostics';
import { serveDocuments } from './documents';
import { serveFromGenerated } from './fromGenerated';
import { serveFromSource } from './fromSource';
import { serveHealth } from './health';
import { serveHover } from './hover';
import { serveIndexing, watchFiles } from './indexing';
import { serveInlayHints } from './inlayHints';
import { Lifecycle } from './lifecycle';
import { serveModules } from './modules';
import { serveOutline } from './outline';
import { Session } from './session';
import { serveSignals } from './signals';
import { serveTextLinks } from './textLinks';
import { serveTiming } from './timing';
import { serveWaves } from './waves';

const FEATURES = [
  serveDocuments,
  serveIndexing,
  serveHover,
  serveDefinition,
  serveOutline,
  serveDiagnostics,
  serveFromGenerated,
  serveInlayHints,
  serveFromSource,
  serveModules,
  serveSignals,
  serveTiming,
  serveWaves,
  serveTextLinks,
  serveHealth,
];

const MOST_THREADS = 4;
const lifecycle = new Lifecycle();
const connection = createConnection({ messageStrategy: lifecycle });
lifecycle.attachTo(connection);

connection.onInitialize((params) => {
  const options: InitializationOptions = isRecord(params.initializationOptions)
    ? params.initializationOptions
    : {};
  const initial = sectionOf(options);
  const roots = rootsOf(params);
  // One core stays free for requests.
  const threads = Math.max(1, Math.min(MOST_THREADS, availableParallelism() - 1));
  const warn = (message: string): void => connection.console.warn(message);
  const workspace = new Workspace({
    roots,
    settings: readSettings(initial, roots),
    isTrusted: options.trusted !== false,
    ...bundleOptions(threads, warn),
    helper: new LinkThread(join(__dirname, 'linker.js'), warn),
  });
  workspace.setChoices(options.extension?.choices ?? []);
  const session = new Session(connection, workspace, params.capabilities, options.extension);
  for (const serve of FEATURES) serve(session);

  connection.onInitialized(() => {
    serveConfiguration(session, initial);
    session.inBackground(watchFiles(session));
    if (session.extension) session.inBackground(registerForExtension(session));
    session.inBackground(session.configured.then(() => workspace.index.ready()));
  });
  connection.onShutdown(async () => {
    workspace.dispose();
    await workspace.tables.written;
  });
  return { capabilities: capabilitiesFor(session), serverInfo: { name, version } };
});
connection.listen();
