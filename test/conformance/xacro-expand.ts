// Reads a JSON list of [path, args] on stdin, and prints each expanded document, or the errors, as JSON.
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expanded } from '../../src/formats/xml-description.js';
import { Job } from '../../src/pipeline/job.js';
import { Resources } from '../../src/pipeline/resources.js';
import { parseXml } from '../../src/support/xml.js';

const plain = (node) =>
  typeof node === 'string' ? node : [node.name, Object.fromEntries(node.attributes), node.content.map(plain)];

const results = [];
for (const [path, args] of JSON.parse(readFileSync(0, 'utf8'))) {
  const job = new Job({});
  const context = new Resources(job, { args }, dirname(path));
  const root = await job.diagnostics.attemptAsync(() =>
    expanded(parseXml(job.files.read(path), job.diagnostics), context),
  );
  results.push({ root: root ? plain(root) : null, diagnostics: job.diagnostics.list });
}
console.log(JSON.stringify(results));
