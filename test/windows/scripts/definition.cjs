// Asks the server for one definition, as an editor on Windows would, and prints the answer.
const { fork } = require('node:child_process');
const { join } = require('node:path');

const [rootUri, uri, line, character] = process.argv.slice(2);
const server = fork(join(__dirname, '../dist/server.js'), ['--node-ipc']);
const send = (method, params, id) => server.send({ jsonrpc: '2.0', id, method, params });
server.on('message', ({ id, result, method }) => {
  if (method) return;
  if (id === 1) {
    send('initialized', {});
    const position = { line: Number(line), character: Number(character) };
    send('textDocument/definition', { textDocument: { uri }, position }, 2);
  } else {
    console.log(JSON.stringify(result));
    send('exit');
  }
});
send('initialize', { processId: null, rootUri, capabilities: {} }, 1);
