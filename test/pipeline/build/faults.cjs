// Preloaded into the command and its workers, to make the machine fail at a chosen point. FAULT is JSON.
const fs = require('node:fs');

const { call, path, action, skip = 0, once } = JSON.parse(process.env.FAULT);
const original = fs[call];
let seen = 0;

function strike() {
  if (action === 'full') throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });
  if (action === 'hang') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  if (action === 'kill all') process.kill(process.ppid, 'SIGKILL');
  process.kill(process.pid, 'SIGKILL');
}

fs[call] = (...args) => {
  const isWorker = process.send !== undefined;
  const matches = args.slice(0, 2).some((arg) => typeof arg === 'string' && arg.includes(path));
  if (isWorker && matches && seen++ >= skip && !(once && fs.existsSync(once))) {
    if (once) fs.mkdirSync(once);
    strike();
  }
  return original(...args);
};
require('node:module').syncBuiltinESMExports();
