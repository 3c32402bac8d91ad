import { isMap, isScalar, isSeq, LineCounter, parseDocument, type Document } from 'yaml';
import type { KeyPath } from '../schemas/validate.js';
import { fail, SimkilnError, type SourceLocation } from '../support/diagnostics.js';
import { TrackedFiles } from '../support/tracked-files.js';
import { decodeText } from '../support/text.js';

export interface YamlFile {
  text: string;
  value: unknown;
  /** The place of a key, or of the nearest key above it that exists. */
  locate: (path: KeyPath) => SourceLocation;
}

function offsetOf(document: Document, path: KeyPath): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const marker = pair?.key ?? node;
    if (isScalar(marker) || isMap(marker)) offset = marker.range?.[0] ?? offset;
  }
  return offset;
}

function readText(file: string): string {
  try {
    return decodeText(new TrackedFiles().read(file).bytes).text.replace(/\r\n?/g, '\n');
  } catch (error) {
    if (!(error instanceof SimkilnError)) throw error;
    throw new SimkilnError(error.diagnostics.map((diagnostic) => ({ ...diagnostic, code: 'invalid-option' })));
  }
}

/** Reads a YAML or JSON file of settings, by its absolute path. */
export function readYamlFile(file: string): YamlFile {
  const lineCounter = new LineCounter();
  const text = readText(file);
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true, logLevel: 'error' });
  const at = (offset: number): SourceLocation => ({ file, line: lineCounter.linePos(offset).line });
  const syntaxError = (message: string, offset: number): never => {
    const hint = 'Correct it. Text that starts with { or * needs quotes.';
    fail('invalid-option', `the configuration is not valid YAML or JSON: ${message}`, at(offset), hint);
  };
  for (const error of document.errors) syntaxError(error.message, error.pos[0]);
  try {
    return { text, value: document.toJS(), locate: (keys) => at(offsetOf(document, keys)) };
  } catch (error) {
    const { message } = error as Error;
    const alias = /^Unresolved alias.*: (.*)/.exec(message)?.[1];
    return syntaxError(message, alias === undefined ? 0 : Math.max(text.indexOf(`*${alias}`), 0));
  }
}
