// Prints the bytes that the index of a folder keeps for each locator. Bundled, and run with --expose-gc.
import { Workspace } from '../../server/src/workspace';

function heapBytes() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const [folder, workerScript] = process.argv.slice(2);
const before = heapBytes();
const workspace = new Workspace({
  roots: [folder],
  pool: { workerScript, threads: 2 },
  parser: {},
});
workspace.tables.needsNames = true;
workspace.index.ready().then(async () => {
  await workspace.tables.written;
  workspace.index.filesNaming('');
  const files = workspace.index.files();
  const sum = (valueOf) => files.reduce((total, file) => total + valueOf(file), 0);
  // Node counts a buffer against the thread that made it, so the tables are added by hand.
  const bytes =
    heapBytes() -
    before +
    sum(({ table }) => table.packed.numbers.byteLength + table.packed.names.length);
  console.log(bytes / sum(({ locatorCount }) => locatorCount));
  workspace.dispose();
});
