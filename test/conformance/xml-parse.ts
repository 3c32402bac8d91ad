// For each JSON line with a path on stdin, prints a line with the parsed document, or null if it is refused.
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { Diagnostics } from '../../src/support/diagnostics.js';
import { children, parseXml, textOf } from '../../src/support/xml.js';

const plain = (node) => [node.name, node.line, [...node.attributes].flat(), textOf(node), children(node).map(plain)];

for await (const line of createInterface({ input: process.stdin })) {
  const path = JSON.parse(line);
  const diagnostics = new Diagnostics();
  const root = diagnostics.attempt(() => parseXml({ path, bytes: readFileSync(path) }, diagnostics));
  console.log(JSON.stringify(root ? plain(root) : null));
}
