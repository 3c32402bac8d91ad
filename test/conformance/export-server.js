// For each JSON line [input, output, options] on stdin, writes the output and prints a line with what was reported.
// An input is read once for all the outputs in a row. A GLB file also goes through the Khronos validator.
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { validateBytes } from 'gltf-validator';
import { readAsset, writeAsset } from 'simkiln';

let last;

async function write(input, output, options) {
  if (last?.input !== input) last = { input, ...(await readAsset(input, options)) };
  const { diagnostics } = await writeAsset(last.asset, output);
  if (!output.endsWith('.glb')) return { diagnostics };
  const { issues, info } = await validateBytes(readFileSync(output), { maxIssues: 0 });
  return { diagnostics, validation: { issues, info } };
}

for await (const line of createInterface({ input: process.stdin })) {
  console.log(JSON.stringify(await write(...JSON.parse(line)).catch(({ stack }) => ({ error: stack }))));
}
