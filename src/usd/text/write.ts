import { checkStructure } from '../check-structure.js';
import type { Attribute, Layer, Prim, Relationship } from '../layer.js';
import {
  ATTRIBUTE_FIELDS,
  authoredFields,
  LAYER_FIELDS,
  listEdits,
  PRIM_FIELDS,
  RELATIONSHIP_FIELDS,
} from '../metadata-fields.js';
import { propertySorter } from '../order.js';
import { VALUE_TYPES } from '../value-types.js';
import { TextSink } from './text-sink.js';
import { formatPaths, INDENT, writeListOp, writeMetadata, writeOrders } from './write-metadata.js';
import { writeValue } from './write-value.js';

/** Indenting a long chain of nested links in full would grow the file with the square of its length. */
const DEEPEST_INDENT = 32;

const indentAt = (depth: number): string => INDENT.repeat(Math.min(depth, DEEPEST_INDENT));

/** The layer as a `.usda` file, laid out as OpenUSD prints it. Properties and dictionary keys are sorted. */
export function writeUsda(layer: Layer): Uint8Array {
  checkStructure(layer);
  const sink = new TextSink();
  sink.text('#usda 1.0\n');
  const fields = authoredFields(LAYER_FIELDS, layer.metadata);
  if (writeMetadata(sink, '', fields, '(')) sink.text('\n');
  writeOrders(sink, '', fields);
  writePrims(sink, layer.prims);
  sink.text('\n');
  return sink.flush().finish();
}

function writePrims(sink: TextSink, roots: Prim[]): void {
  const sortProperties = propertySorter();
  // A stack of our own, as a chain of links can nest deeper than calls can.
  const open = [{ prims: roots, next: 0, followsText: true }];
  while (open.length > 0) {
    const siblings = open[open.length - 1];
    const prim = siblings.prims.at(siblings.next++);
    if (prim === undefined) {
      open.pop();
      if (open.length > 0) sink.text(`${indentAt(open.length - 1)}}\n`);
      continue;
    }
    if (siblings.followsText) sink.text('\n');
    siblings.followsText = true;

    const indent = indentAt(open.length - 1);
    sink.text(`${indent}${prim.specifier} ${prim.typeName && `${prim.typeName} `}"${prim.name}"`);
    const fields = authoredFields(PRIM_FIELDS, prim.metadata);
    writeMetadata(sink, indent, fields);
    sink.text(`\n${indent}{\n`);
    writeOrders(sink, indent + INDENT, fields);
    for (const property of sortProperties(prim.properties)) {
      if (property.kind === 'attribute') writeAttribute(sink, indent + INDENT, property);
      else writeRelationship(sink, indent + INDENT, property);
    }
    open.push({ prims: prim.children, next: 0, followsText: prim.properties.length > 0 });
  }
}

function writeAttribute(sink: TextSink, indent: string, attribute: Attribute): void {
  const { name, typeName, value, blocked, uniform, custom, connections, timeSamples = [] } = attribute;
  const declaration = `${uniform ? 'uniform ' : ''}${typeName} ${name}`;
  const fields = authoredFields(ATTRIBUTE_FIELDS, attribute.metadata);
  const isDeclaredBelow = listEdits(connections).length + timeSamples.length > 0;
  if (value !== undefined || blocked || custom || fields.length > 0 || !isDeclaredBelow) {
    sink.text(`${indent}${custom ? 'custom ' : ''}${declaration}${value !== undefined || blocked ? ' = ' : ''}`);
    if (blocked) sink.text('None');
    if (value !== undefined) writeValue(sink, VALUE_TYPES[typeName], value);
    if (fields.length > 0) writeMetadata(sink, indent, fields);
    sink.text('\n');
  }
  if (timeSamples.length > 0) {
    sink.text(`${indent}${declaration}.timeSamples = {\n`);
    for (const sample of timeSamples) {
      sink.text(`${indent}${INDENT}${sample.time}: ${sample.value === undefined ? 'None' : ''}`);
      if (sample.value !== undefined) writeValue(sink, VALUE_TYPES[typeName], sample.value);
      sink.text(',\n');
    }
    sink.text(`${indent}}\n`);
  }
  if (connections) writeListOp(sink, indent, `${declaration}.connect`, connections, formatPaths);
}

function writeRelationship(sink: TextSink, indent: string, { name, targets, custom, metadata }: Relationship): void {
  const fields = authoredFields(RELATIONSHIP_FIELDS, metadata);
  if (targets.explicit || custom || fields.length > 0 || listEdits(targets).length === 0) {
    sink.text(`${indent}${custom ? 'custom ' : ''}rel ${name}`);
    if (targets.explicit)
      sink.text(` = ${targets.explicit.length > 0 ? formatPaths(targets.explicit, indent) : 'None'}`);
    writeMetadata(sink, indent, fields);
    sink.text('\n');
  }
  if (!targets.explicit) writeListOp(sink, indent, `rel ${name}`, targets, formatPaths);
}
