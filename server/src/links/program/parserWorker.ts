import { join } from 'node:path';
import { parentPort } from 'node:worker_threads';
import { readScala } from '../../scala/syntax/readSyntax';
import { loadTreeSitter } from '../../scala/syntax/treeSitter';

const loading = loadTreeSitter({
  runtime: join(__dirname, 'web-tree-sitter.wasm'),
  grammar: join(__dirname, 'tree-sitter-scala.wasm'),
});

// JSON is read several times faster than a structured clone of as many small objects.
parentPort?.on('message', (text: string) => {
  void loading.then((parse) => parentPort?.postMessage(JSON.stringify(readScala(text, parse))));
});
