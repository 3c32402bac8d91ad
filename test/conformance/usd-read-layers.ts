// Usage: FOLDER LAYER... Reads each layer, and leaves in the folder N.json, which says what was read, and N.usda and
// N.usdc, which hold as much of it as the writers take.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Diagnostics } from '../../src/support/diagnostics.js';
import { writeUsdc } from '../../src/usd/crate/write.js';
import { readLayer } from '../../src/usd/read-layer.js';
import { writeUsda } from '../../src/usd/text/write.js';

const LONGEST_LISTED = 64;

function plain(key, value) {
  if (key === 'line' && typeof value === 'number') return undefined;
  if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
  if (value instanceof Map) {
    return Object.fromEntries([...value].map(([name, entry]) => [name, entry.typeName ? entry.value : entry]));
  }
  if (!ArrayBuffer.isView(value)) return value;
  if (value.length <= LONGEST_LISTED) return [...value];
  const doubles = new Float64Array(value).map((number) => (Number.isNaN(number) ? 1e300 : number + 0));
  return createHash('sha256').update(doubles).digest('hex');
}

function still(prim) {
  const properties = prim.properties.map((property) => ({ ...property, timeSamples: undefined, hasSpline: undefined }));
  return { ...prim, variantSets: undefined, properties, children: prim.children.map(still) };
}

const [folder, ...paths] = process.argv.slice(2);
paths.forEach((path, index) => {
  const diagnostics = new Diagnostics();
  const layer = diagnostics.attempt(() => readLayer({ path, bytes: readFileSync(path) }, diagnostics));
  const refusals = new Diagnostics();
  for (const [extension, write] of layer ? Object.entries({ usda: writeUsda, usdc: writeUsdc }) : []) {
    const bytes = refusals.attempt(() => write({ ...layer, prims: layer.prims.map(still) }));
    if (bytes) writeFileSync(join(folder, `${index}.${extension}`), bytes);
  }
  const messages = ({ list }) => list.map(({ message }) => message);
  const result = { layer, diagnostics: messages(diagnostics), refusals: messages(refusals) };
  writeFileSync(join(folder, `${index}.json`), JSON.stringify(result, plain));
});
