// Runs each JSON line on stdin as a command line of the built program, and prints a line with how it ended.
// The program stays loaded and optimised.
import { readSync } from 'node:fs';
import { load } from '../../bin/load.js';

const { main } = load('./main.js');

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
for (let line; (line = readLine());) {
  const printed = { stdout: '', stderr: '' };
  for (const name of Object.keys(printed)) process[name].write = (text) => Boolean((printed[name] += text));
  const returncode = await main(JSON.parse(line));
  await new Promise((resolve) => reply(`${JSON.stringify({ returncode, ...printed })}\n`, resolve));
}
