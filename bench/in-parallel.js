// Runs the commands of a JSON file, so many at a time.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';

const [file, lanes] = process.argv.slice(2);
const pending = JSON.parse(readFileSync(file, 'utf8')).values();

async function drain() {
  for (const [program, ...args] of pending) await promisify(execFile)(program, args, { maxBuffer: 2 ** 28 });
}

await Promise.all(Array.from({ length: Number(lanes) }, drain));
