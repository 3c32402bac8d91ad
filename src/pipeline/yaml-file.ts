import { isMap, isScalar, isSeq, type Document } from 'yaml';
import type { KeyPath } from '../schemas/validate.js';
import { fail, SimkilnError, type SourceLocation } from '../support/diagnostics.js';
import { TrackedFiles } from '../support/tracked-files.js';
import { decodeText } from '../support/text.js';
import { parseYaml } from '../support/yaml.js';
import { resolveAliases } from './yaml-aliases.js';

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
    return decodeText(new TrackedFiles().read(file).bytes).text;
  } catch (error) {
    if (!(error instanceof SimkilnError)) throw error;
    throw new SimkilnError(error.diagnostics.map((diagnostic) => ({ ...diagnostic, code: 'invalid-option' })));
  }
}

/** Reads a YAML or JSON file of settings, by its absolute path. */
export function readYamlFile(file: string): YamlFile {
  const { document, text, lineAt, error } = parseYaml(readText(file), file, { merge: true });
  const at = (offset: number): SourceLocation => ({ file, line: lineAt(offset) });
  const refuse = (message: string, line: number, hint: string): never =>
    fail('invalid-option', `the configuration is not valid YAML or JSON: ${message}`, { file, line }, hint);
  if (error) refuse(error.message, error.line, error.hint);
  if (document.contents) resolveAliases(document.contents, at);
  try {
    return { text, value: document.toJS(), locate: (keys) => at(offsetOf(document, keys)) };
  } catch (cause) {
    return refuse((cause as Error).message, lineAt(Math.max(text.indexOf('<<'), 0)), 'Correct it.');
  }
}
