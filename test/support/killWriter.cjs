// Preloaded into the bin, it kills the process when half of the first pack of tables is written.
const files = require('node:fs/promises');

const { open } = files;
files.open = async (...args) => {
  const file = await open(...args);
  file.writev = async (parts) => {
    const whole = Buffer.concat(parts);
    await file.write(whole.subarray(0, whole.length >> 1));
    process.kill(process.pid, 'SIGKILL');
  };
  return file;
};
