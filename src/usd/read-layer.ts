import { fail, type Diagnostics } from '../support/diagnostics.js';
import { asBuffer, type SourceFile } from '../support/source-file.js';
import { narrowText } from '../support/text.js';
import { MAGIC } from './crate/format.js';
import { readUsdc } from './crate/read.js';
import type { Layer } from './layer.js';
import { readUsda } from './text/read.js';
import { isZip, readZip } from './zip.js';

/** Reads a text or crate layer, or the default layer of a package. The content says which, whatever the extension. */
export function readLayer(source: SourceFile, diagnostics: Diagnostics): Layer {
  const { path, bytes } = isZip(source.bytes) ? defaultLayerOf(source) : source;
  if (startsWith(bytes, MAGIC)) return readUsdc({ path, bytes }, diagnostics);
  const text = narrowText(bytes);
  if (startsWith(text, '#usda')) return readUsda({ path, bytes: text }, diagnostics);
  const message =
    bytes.length === 0 ? 'The file is empty.' : `This is not a USD layer, which starts with "#usda" or "${MAGIC}".`;
  return fail('malformed-usd', message, { file: path }, 'Check the path, or export the file again.');
}

function defaultLayerOf(source: SourceFile): SourceFile {
  const first = readZip(source).entries().next();
  if (first.done || !/\.usd[ac]?$/i.test(first.value[0])) {
    const hint = 'Put the root layer first in the package.';
    fail('malformed-usd', 'The package does not start with a USD layer.', { file: source.path }, hint);
  }
  const [name, bytes] = first.value;
  return { path: `${source.path}[${name}]`, bytes };
}

function startsWith(bytes: Uint8Array, text: string): boolean {
  return asBuffer(bytes).toString('latin1', 0, text.length) === text;
}
