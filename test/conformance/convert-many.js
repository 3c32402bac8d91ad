// Converts each [input, output, options] of the JSON list on stdin, in one process, and prints what each reported.
import { readFileSync } from 'node:fs';
import { convert } from 'simkiln';

const reports = [];
for (const job of JSON.parse(readFileSync(0, 'utf8'))) {
  const { diagnostics, message } = await convert(...job).catch((error) => error);
  reports.push({ diagnostics, error: message });
}
console.log(JSON.stringify(reports));
