import { fail, type Diagnostics } from '../support/diagnostics.js';
import { asBuffer, type SourceFile } from '../support/source-file.js';
import { MAGIC } from './crate/format.js';
import { readUsdc } from './crate/read.js';
import type { Layer } from './layer.js';
import { Allowance, checkLimit } from './limits.js';
import { decodeUsda } from './text/decode.js';
import { readUsda } from './text/read.js';
import { isZip, readZip } from './zip.js';

/** Reads a text or crate layer, or the default layer of a package. The content says which, whatever the extension. */
export function readLayer(source: SourceFile, diagnostics: Diagnostics, allowance = Allowance.forFile(source)): Layer {
  const { path, bytes } = defaultLayerOf(source, 0, allowance);
  if (startsWith(bytes, MAGIC)) return readUsdc({ path, bytes }, diagnostics, allowance);
  const text = decodeUsda({ path, bytes }, diagnostics);
  if (text) return readUsda({ path, bytes: text }, diagnostics, allowance);
  const message =
    bytes.length === 0 ? 'The file is empty.' : `This is not a USD layer, which starts with "#usda" or "${MAGIC}".`;
  return fail('malformed-usd', message, { file: path }, 'Check the path, or export the file again.');
}

function defaultLayerOf(source: SourceFile, nesting: number, allowance: Allowance): SourceFile {
  if (!isZip(source.bytes)) return source;
  checkLimit('packages', nesting + 1, { file: source.path });
  const first = readZip(source, allowance).entries().next();
  if (first.done || !/\.usd[acz]?$/i.test(first.value[0])) {
    const hint = 'Put the root layer first in the package.';
    fail('malformed-usd', 'The package does not start with a USD layer.', { file: source.path }, hint);
  }
  const [name, bytes] = first.value;
  const path = `${source.path.slice(0, source.path.length - nesting)}[${name}${']'.repeat(nesting + 1)}`;
  return defaultLayerOf({ path, bytes }, nesting + 1, allowance);
}

function startsWith(bytes: Uint8Array, text: string): boolean {
  return asBuffer(bytes).toString('latin1', 0, text.length) === text;
}
