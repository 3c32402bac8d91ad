import { fail, type Diagnostics } from '../support/diagnostics.js';
import { asBuffer, type SourceFile } from '../support/source-file.js';
import { narrowText } from '../support/text.js';
import { MAGIC } from './crate/format.js';
import { readUsdc } from './crate/read.js';
import type { Layer } from './layer.js';
import { readUsda } from './text/read.js';
import { isZip, readZip } from './zip.js';

const MAX_NESTING = 8;

/** Reads a text or crate layer, or the default layer of a package. The content says which, whatever the extension. */
export function readLayer(source: SourceFile, diagnostics: Diagnostics): Layer {
  const { path, bytes } = defaultLayerOf(source, 0);
  if (startsWith(bytes, MAGIC)) return readUsdc({ path, bytes }, diagnostics);
  const text = narrowText(bytes);
  if (startsWith(text, '#usda')) return readUsda({ path, bytes: text }, diagnostics);
  const message =
    bytes.length === 0 ? 'The file is empty.' : `This is not a USD layer, which starts with "#usda" or "${MAGIC}".`;
  return fail('malformed-usd', message, { file: path }, 'Check the path, or export the file again.');
}

function defaultLayerOf(source: SourceFile, nesting: number): SourceFile {
  if (!isZip(source.bytes)) return source;
  if (nesting === MAX_NESTING) {
    const message = `Packages are nested more than ${MAX_NESTING} deep.`;
    fail('limit-exceeded', message, { file: source.path }, 'Unpack the outer ones.');
  }
  const first = readZip(source).entries().next();
  if (first.done || !/\.usd[acz]?$/i.test(first.value[0])) {
    const hint = 'Put the root layer first in the package.';
    fail('malformed-usd', 'The package does not start with a USD layer.', { file: source.path }, hint);
  }
  const [name, bytes] = first.value;
  const path = `${source.path.slice(0, source.path.length - nesting)}[${name}${']'.repeat(nesting + 1)}`;
  return defaultLayerOf({ path, bytes }, nesting + 1);
}

function startsWith(bytes: Uint8Array, text: string): boolean {
  return asBuffer(bytes).toString('latin1', 0, text.length) === text;
}
