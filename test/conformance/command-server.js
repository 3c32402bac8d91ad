// Runs each JSON line on stdin as a command line of the built program, and prints a line with how it ended.
// The program's entry is evaluated anew each time, while what it imports stays loaded and optimised.
import { once } from 'node:events';
import { readSync } from 'node:fs';

const ENTRY = new URL('../../dist/cli/main.js', import.meta.url);

/** Blocks, so that nothing but the command keeps the event loop busy. Empty at the end of the input. */
function readLine() {
  const chunks = [];
  while (chunks.at(-1)?.at(-1) !== 0x0a) {
    const chunk = Buffer.alloc(4096);
    const length = readSync(0, chunk);
    if (length === 0) break;
    chunks.push(chunk.subarray(0, length));
  }
  return Buffer.concat(chunks).toString();
}

const reply = process.stdout.write.bind(process.stdout);
for (let line, count = 0; (line = readLine()); count++) {
  const printed = { stdout: '', stderr: '' };
  for (const name of Object.keys(printed)) process[name].write = (text) => Boolean((printed[name] += text));
  process.argv.splice(2, Infinity, ...JSON.parse(line));
  process.exitCode = undefined;
  await import(`${ENTRY}?${count}`);
  await once(process, 'beforeExit');
  process.stdout.removeAllListeners('error');
  await new Promise((resolve) => reply(`${JSON.stringify({ returncode: process.exitCode, ...printed })}\n`, resolve));
}
