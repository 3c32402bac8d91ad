import { booleansOf } from '../components.js';
import type { Dictionary, ListOp, Reference, Relocation, SubLayer } from '../layer.js';
import { listEdits, type AuthoredField } from '../metadata-fields.js';
import { sortedEntries } from '../order.js';
import { VALUE_TYPES } from '../value-types.js';
import { quoteAssetPath, quoteString } from './quote.js';
import type { TextSink } from './text-sink.js';
import { writeValue } from './write-value.js';

export const INDENT = '    ';

/** Writes the fields that go in parentheses, and says whether there were any. */
export function writeMetadata(sink: TextSink, outerIndent: string, fields: AuthoredField[], opening = ' ('): boolean {
  if (fields.every(({ type }) => type === 'order')) return false;
  sink.text(`${opening}\n`);
  for (const field of fields) writeField(sink, outerIndent + INDENT, field);
  sink.text(`${outerIndent})`);
  return true;
}

export function writeOrders(sink: TextSink, indent: string, fields: AuthoredField[]): void {
  for (const { keyword, type, value } of fields) {
    if (type === 'order') sink.text(`${indent}reorder ${keyword} = ${formatTokens(value)}\n`);
  }
}

function writeField(sink: TextSink, indent: string, { keyword, type, value }: AuthoredField): void {
  if (type === 'tokenListOp' || type === 'stringListOp') writeListOp(sink, indent, keyword, value, formatTokens);
  else if (type === 'pathListOp') writeListOp(sink, indent, keyword, value, formatPaths);
  else if (type === 'referenceListOp' || type === 'payloadListOp')
    writeListOp(sink, indent, keyword, value, formatArcs);
  else if (type !== 'order') {
    sink.text(`${indent}${keyword} = `);
    if (type === 'dictionary') writeDictionary(sink, indent, value);
    else if (type === 'variantSelections') writeDictionary(sink, indent, stringDictionary(value));
    else if (type === 'subLayers') sink.text(`[${formatLines(value.map(formatSubLayer), indent)}]`);
    else if (type === 'relocates') sink.text(`{${formatLines(value.map(formatRelocation), indent)}}`);
    else if (type === 'bool') sink.text(String(booleansOf(VALUE_TYPES.bool, value)[0]));
    else writeValue(sink, VALUE_TYPES[type], value);
    sink.text('\n');
  }
}

function stringDictionary(strings: Map<string, string>): Dictionary {
  return new Map([...strings].map(([key, value]) => [key, { typeName: 'string', value }]));
}

function writeDictionary(sink: TextSink, indent: string, dictionary: Dictionary): void {
  sink.text('{\n');
  for (const [key, { typeName, value }] of sortedEntries(dictionary)) {
    sink.text(`${indent}${INDENT}${typeName} ${/^[A-Za-z_]\w*$/.test(key) ? key : quoteString(key)} = `);
    if (typeName === 'dictionary') writeDictionary(sink, indent + INDENT, value);
    else writeValue(sink, VALUE_TYPES[typeName], value);
    sink.text('\n');
  }
  sink.text(`${indent}}`);
}

export function writeListOp<T>(
  sink: TextSink,
  indent: string,
  subject: string,
  listOp: ListOp<T>,
  format: (items: T[], indent: string) => string,
): void {
  for (const [operation, items] of listEdits(listOp)) {
    const prefix = operation === 'explicit' ? '' : `${operation} `;
    sink.text(`${indent}${prefix}${subject} = ${items.length > 0 ? format(items, indent) : 'None'}\n`);
  }
}

function formatTokens(tokens: string[]): string {
  return `[${tokens.map(quoteString).join(', ')}]`;
}

export function formatPaths(paths: string[], indent: string): string {
  if (paths.length === 1) return `<${paths[0]}>`;
  return `[\n${paths.map((path) => `${indent}${INDENT}<${path}>,\n`).join('')}${indent}]`;
}

function formatArcs(arcs: Reference[], indent: string): string {
  const items = arcs.map(({ assetPath, primPath, layerOffset }) => {
    const target = assetPath === '' ? `<${primPath}>` : quoteAssetPath(assetPath) + (primPath && `<${primPath}>`);
    return target + formatOffset(layerOffset);
  });
  return items.length === 1 ? items[0] : `[${formatLines(items, indent)}]`;
}

function formatSubLayer({ assetPath, layerOffset }: SubLayer): string {
  return quoteAssetPath(assetPath) + formatOffset(layerOffset);
}

function formatOffset(layerOffset: SubLayer['layerOffset']): string {
  return layerOffset ? ` (offset = ${layerOffset.offset}; scale = ${layerOffset.scale})` : '';
}

function formatRelocation({ source, target }: Relocation): string {
  return `<${source}>: <${target}>`;
}

function formatLines(items: string[], indent: string): string {
  return `\n${items.map((item) => indent + INDENT + item).join(',\n')}\n${indent}`;
}
