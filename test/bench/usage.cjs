// Preloaded into a measured process, which then writes its own use of the machine to a file.
const { writeFileSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

if (isMainThread)
  process.on('exit', () =>
    writeFileSync(process.env.USAGE_FILE, JSON.stringify(process.resourceUsage())),
  );
