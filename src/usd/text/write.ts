import { ByteSink } from '../byte-sink.js';
import { checkStructure } from '../check-structure.js';
import { booleansOf } from '../components.js';
import type { Attribute, Dictionary, Layer, ListOp, Prim, Reference, Relationship } from '../layer.js';
import {
  ATTRIBUTE_FIELDS,
  authoredFields,
  LAYER_FIELDS,
  listEdits,
  PRIM_FIELDS,
  type AuthoredField,
} from '../metadata-fields.js';
import { propertySorter, sortedEntries } from '../order.js';
import { VALUE_TYPES } from '../value-types.js';
import { quoteAssetPath, quoteString } from './quote.js';
import { writeValue } from './write-value.js';

const INDENT = '    ';

/** The layer as a `.usda` file, laid out as OpenUSD prints it. Properties and dictionary keys are sorted. */
export function writeUsda(layer: Layer): Uint8Array {
  checkStructure(layer);
  const sink = new ByteSink();
  sink.text('#usda 1.0\n');
  const fields = authoredFields(LAYER_FIELDS, layer.metadata);
  if (fields.length > 0) {
    writeMetadata(sink, '', fields, '(');
    sink.text('\n');
  }
  writePrims(sink, layer.prims);
  sink.text('\n');
  return sink.finish();
}

function writePrims(sink: ByteSink, roots: Prim[]): void {
  const sortProperties = propertySorter();
  // A stack of our own, as a chain of links can nest deeper than calls can.
  const open = [{ prims: roots, next: 0, followsText: true }];
  while (open.length > 0) {
    const siblings = open[open.length - 1];
    const prim = siblings.prims.at(siblings.next++);
    if (prim === undefined) {
      open.pop();
      if (open.length > 0) sink.text(`${INDENT.repeat(open.length - 1)}}\n`);
      continue;
    }
    if (siblings.followsText) sink.text('\n');
    siblings.followsText = true;

    const indent = INDENT.repeat(open.length - 1);
    sink.text(`${indent}${prim.specifier} ${prim.typeName && `${prim.typeName} `}"${prim.name}"`);
    writeMetadata(sink, indent, authoredFields(PRIM_FIELDS, prim.metadata));
    sink.text(`\n${indent}{\n`);
    for (const property of sortProperties(prim.properties)) {
      if (property.kind === 'attribute') writeAttribute(sink, indent + INDENT, property);
      else writeRelationship(sink, indent + INDENT, property);
    }
    open.push({ prims: prim.children, next: 0, followsText: prim.properties.length > 0 });
  }
}

function writeAttribute(sink: ByteSink, indent: string, attribute: Attribute): void {
  const { name, typeName, value, uniform, custom, connections = {} } = attribute;
  const declaration = `${uniform ? 'uniform ' : ''}${typeName} ${name}`;
  const fields = authoredFields(ATTRIBUTE_FIELDS, attribute.metadata);
  if (value !== undefined || custom || fields.length > 0 || listEdits(connections).length === 0) {
    sink.text(`${indent}${custom ? 'custom ' : ''}${declaration}${value === undefined ? '' : ' = '}`);
    if (value !== undefined) writeValue(sink, VALUE_TYPES[typeName], value);
    writeMetadata(sink, indent, fields);
    sink.text('\n');
  }
  writeListOp(sink, indent, `${declaration}.connect`, connections, formatPaths);
}

function writeRelationship(sink: ByteSink, indent: string, { name, targets, custom }: Relationship): void {
  const declaration = `${custom ? 'custom ' : ''}rel ${name}`;
  if (!targets.explicit && (custom || listEdits(targets).length === 0)) sink.text(`${indent}${declaration}\n`);
  writeListOp(sink, indent, targets.explicit ? declaration : `rel ${name}`, targets, formatPaths);
}

function writeMetadata(sink: ByteSink, outerIndent: string, fields: AuthoredField[], opening = ' ('): void {
  if (fields.length === 0) return;
  const indent = outerIndent + INDENT;
  sink.text(`${opening}\n`);
  for (const { keyword, type, value } of fields) {
    if (type === 'tokenListOp') writeListOp(sink, indent, keyword, value, formatTokens);
    else if (type === 'referenceListOp') writeListOp(sink, indent, keyword, value, formatReferences);
    else {
      sink.text(`${indent}${keyword} = `);
      if (type === 'dictionary') writeDictionary(sink, indent, value);
      else if (type === 'bool') sink.text(String(booleansOf(VALUE_TYPES.bool, value)[0]));
      else writeValue(sink, VALUE_TYPES[type], value);
      sink.text('\n');
    }
  }
  sink.text(`${outerIndent})`);
}

function writeDictionary(sink: ByteSink, indent: string, dictionary: Dictionary): void {
  sink.text('{\n');
  for (const [key, { typeName, value }] of sortedEntries(dictionary)) {
    sink.text(`${indent}${INDENT}${typeName} ${/^[A-Za-z_]\w*$/.test(key) ? key : quoteString(key)} = `);
    if (typeName === 'dictionary') writeDictionary(sink, indent + INDENT, value);
    else writeValue(sink, VALUE_TYPES[typeName], value);
    sink.text('\n');
  }
  sink.text(`${indent}}`);
}

function writeListOp<T>(
  sink: ByteSink,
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

function formatPaths(paths: string[], indent: string): string {
  if (paths.length === 1) return `<${paths[0]}>`;
  return `[\n${paths.map((path) => `${indent}${INDENT}<${path}>,\n`).join('')}${indent}]`;
}

function formatReferences(references: Reference[], indent: string): string {
  const items = references.map(({ assetPath, primPath }) =>
    assetPath === '' ? `<${primPath}>` : quoteAssetPath(assetPath) + (primPath && `<${primPath}>`),
  );
  if (items.length === 1) return items[0];
  return `[\n${items.map((item) => indent + INDENT + item).join(',\n')}\n${indent}]`;
}
