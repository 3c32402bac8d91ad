// For each JSON line [path, args] on stdin, prints a line with the expanded document, or the errors.
import { dirname } from 'node:path';
import { createInterface } from 'node:readline';
import { expanded } from '../../src/formats/xml-description.js';
import { Job } from '../../src/pipeline/job.js';
import { Resources } from '../../src/pipeline/resources.js';
import { parseXml } from '../../src/support/xml.js';

const plain = (node) =>
  typeof node === 'string' ? node : [node.name, Object.fromEntries(node.attributes), node.content.map(plain)];

for await (const line of createInterface({ input: process.stdin })) {
  const [path, args] = JSON.parse(line);
  const job = new Job({});
  const context = new Resources(job, { args }, dirname(path));
  const root = await job.diagnostics.attemptAsync(() =>
    expanded(parseXml(job.files.read(path), job.diagnostics), context),
  );
  console.log(JSON.stringify({ root: root ? plain(root) : null, diagnostics: job.diagnostics.list }));
}
