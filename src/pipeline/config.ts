import { dirname, resolve } from 'node:path';
import { isMap, isScalar, isSeq, LineCounter, parse, parseDocument, type Document } from 'yaml';
import { FILE_FIELDS, type Config } from '../schemas/options.js';
import type { Field } from '../schemas/field.js';
import { keyIn, validate, type KeyPath } from '../schemas/validate.js';
import { Diagnostics, fail, SimkilnError, type SourceLocation } from '../support/diagnostics.js';
import { TrackedFiles } from '../support/files.js';
import { decodeText } from '../support/text.js';

const CONFIG: Field = { type: 'object', fields: FILE_FIELDS };

function checked(value: unknown, locate?: (path: KeyPath) => SourceLocation): Config {
  const diagnostics = new Diagnostics();
  const { $schema, ...config } = (validate(CONFIG, value, diagnostics, locate) ?? {}) as Config & { $schema?: string };
  diagnostics.throwIfErrors();
  return config;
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

/** Reads a YAML or JSON file. Package folders in it are relative to the file. */
export function readConfig(path: string): Config {
  const file = resolve(path);
  const lineCounter = new LineCounter();
  const document = parseDocument(readText(file), { lineCounter, prettyErrors: false, merge: true, logLevel: 'error' });
  const at = (offset: number): SourceLocation => ({ file, line: lineCounter.linePos(offset).line });
  const syntaxError = (message: string, offset: number): never =>
    fail('invalid-option', `the configuration is not valid YAML or JSON: ${message}`, at(offset), 'Correct it.');
  for (const error of document.errors) syntaxError(error.message, error.pos[0]);

  let value: unknown;
  try {
    value = document.toJS();
  } catch (error) {
    syntaxError((error as Error).message, 0);
  }
  const config = checked(value ?? {}, (keys) => at(offsetOf(document, keys)));
  const packages = Object.entries(config.packages ?? {}).map(([name, folder]) => [
    name,
    resolve(dirname(file), folder),
  ]);
  return config.packages ? { ...config, packages: Object.fromEntries(packages) as Record<string, string> } : config;
}

/** Nests `value` under a dotted key. Below a field whose keys are the user's own, dots belong to the key. */
function nest(field: Field | undefined, key: string, value: unknown): object {
  const dot = key.indexOf('.');
  if (field?.type !== 'object' || dot === -1) return { [key]: value };
  const head = key.slice(0, dot);
  const known = keyIn(field.fields, head);
  const inner = known === undefined ? undefined : field.fields[known];
  return { [head]: nest(inner, key.slice(dot + 1), value) };
}

/** Reads `key.path=value`, where the value is YAML. */
export function parseAssignment(assignment: string): Config {
  const split = assignment.indexOf('=');
  if (split < 1) fail('usage', `--set ${assignment} has no value`, undefined, 'Write --set key.path=value.');
  const text = assignment.slice(split + 1);
  let value: unknown = text;
  try {
    value = parse(text, { logLevel: 'error' });
  } catch {
    // Text such as `*_link` is no YAML, and stands for itself.
  }
  return checked(nest(CONFIG, assignment.slice(0, split), value));
}
