import { fail } from '../../support/diagnostics.js';
import { ByteSink } from '../byte-sink.js';
import { checkStructure } from '../check-structure.js';
import type { Attribute, Layer, Prim, Property, Relationship } from '../layer.js';
import {
  ATTRIBUTE_FIELDS,
  authoredFields,
  LAYER_FIELDS,
  listEdits,
  PRIM_FIELDS,
  RELATIONSHIP_FIELDS,
  type AuthoredField,
} from '../metadata-fields.js';
import { propertySorter } from '../order.js';
import { VALUE_TYPES } from '../value-types.js';
import {
  CONTENTS_OFFSET_POSITION,
  CRATE_TYPES,
  HEADER_SIZE,
  MAGIC,
  SECTION_NAME_SIZE,
  SECTION_NAMES,
  SPEC_TYPES,
  SPECIFIERS,
  VARIABILITIES,
  VERSION,
  type SectionName,
  type ValueRep,
} from './format.js';
import { inlined } from './inline.js';
import { PathTable } from './path-table.js';
import { SpecTable, type Field } from './spec-table.js';
import { TextTables } from './text-tables.js';
import { ValuePacker } from './value-packer.js';

// Fields that hold their fallback (not custom, varying) are left out.
const CUSTOM: Field = ['custom', inlined(CRATE_TYPES.bool, 1)];
const UNIFORM: Field = ['variability', inlined(CRATE_TYPES.variability, VARIABILITIES.uniform)];
const BLOCKED: Field = ['default', inlined(CRATE_TYPES.valueBlock, 0)];

/** The layer as a `.usdc` file of crate version 0.8.0. Properties are in the same order as in `writeUsda`. */
export function writeUsdc(layer: Layer): Uint8Array {
  checkStructure(layer);
  const sink = new ByteSink();
  const text = new TextTables();
  const paths = new PathTable(text);
  const specs = new SpecTable(text);
  const pack = new ValuePacker(sink, text, paths);

  sink.text(MAGIC);
  for (const part of VERSION) sink.uint8(part);
  sink.align(HEADER_SIZE);

  specs.add(paths.root.index, SPEC_TYPES.pseudoRoot, layerFields(pack, layer));
  const { prims, propertiesByName } = placeSpecs(layer, paths);
  for (const { prim, path, properties } of prims) specs.add(path, SPEC_TYPES.prim, primFields(pack, prim, properties));
  // Properties of one name are alike, so the tables compress best with them side by side.
  for (const { property, path } of [...propertiesByName.values()].flat()) {
    const fields = property.kind === 'attribute' ? attributeFields(pack, property) : relationshipFields(pack, property);
    specs.add(path, SPEC_TYPES[property.kind], fields);
  }

  return finishFile(sink, {
    TOKENS: () => text.writeTokens(sink),
    STRINGS: () => text.writeStrings(sink),
    FIELDS: () => specs.writeFields(sink),
    FIELDSETS: () => specs.writeFieldSets(sink),
    PATHS: () => paths.write(sink),
    SPECS: () => specs.writeSpecs(sink),
  });
}

interface PlacedSpecs {
  prims: { prim: Prim; path: number; properties: Property[] }[];
  propertiesByName: Map<string, { property: Property; path: number }[]>;
}

/** Numbers the paths depth first, before any target can claim one: consecutive indices compress to almost nothing. */
function placeSpecs(layer: Layer, paths: PathTable): PlacedSpecs {
  const sortProperties = propertySorter();
  const placed: PlacedSpecs = { prims: [], propertiesByName: new Map() };
  const pending = layer.prims.map((prim) => ({ prim, parent: paths.root })).reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { prim, parent } = next;
    const node = paths.prim(parent, prim.name);
    const properties = sortProperties(prim.properties);
    placed.prims.push({ prim, path: node.index, properties });
    for (const property of properties) {
      let namesakes = placed.propertiesByName.get(property.name);
      if (namesakes === undefined) placed.propertiesByName.set(property.name, (namesakes = []));
      namesakes.push({ property, path: paths.property(node, property.name).index });
    }
    for (const child of prim.children.toReversed()) pending.push({ prim: child, parent: node });
  }
  return placed;
}

function layerFields(pack: ValuePacker, { metadata, prims }: Layer): Field[] {
  const fields = metadataFields(pack, authoredFields(LAYER_FIELDS, metadata));
  if (prims.length > 0) fields.push(['primChildren', pack.names(prims)]);
  return fields;
}

function primFields(pack: ValuePacker, prim: Prim, properties: Property[]): Field[] {
  const fields: Field[] = [['specifier', inlined(CRATE_TYPES.specifier, SPECIFIERS[prim.specifier])]];
  if (prim.typeName !== '') fields.push(['typeName', pack.token(prim.typeName)]);
  fields.push(...metadataFields(pack, authoredFields(PRIM_FIELDS, prim.metadata)));
  if (prim.children.length > 0) fields.push(['primChildren', pack.names(prim.children)]);
  if (properties.length > 0) fields.push(['properties', pack.names(properties)]);
  return fields;
}

function attributeFields(pack: ValuePacker, attribute: Attribute): Field[] {
  const { typeName, value, connections, timeSamples } = attribute;
  const fields: Field[] = [['typeName', pack.token(typeName)]];
  if (attribute.custom) fields.push(CUSTOM);
  if (attribute.uniform) fields.push(UNIFORM);
  fields.push(...metadataFields(pack, authoredFields(ATTRIBUTE_FIELDS, attribute.metadata)));
  if (attribute.blocked) fields.push(BLOCKED);
  if (value !== undefined) fields.push(['default', pack.value(VALUE_TYPES[typeName], value)]);
  if (timeSamples?.length)
    fields.push(['timeSamples', pack.timeSamples(VALUE_TYPES[typeName], timeSamples, BLOCKED[1])]);
  if (connections && listEdits(connections).length > 0) fields.push(['connectionPaths', pack.pathListOp(connections)]);
  return fields;
}

function relationshipFields(pack: ValuePacker, { custom, targets, metadata }: Relationship): Field[] {
  const fields = custom ? [CUSTOM, UNIFORM] : [UNIFORM];
  fields.push(...metadataFields(pack, authoredFields(RELATIONSHIP_FIELDS, metadata)));
  if (listEdits(targets).length > 0) fields.push(['targetPaths', pack.pathListOp(targets)]);
  return fields;
}

function metadataFields(pack: ValuePacker, fields: AuthoredField[]): Field[] {
  if (fields.length === 0) return [];
  return fields.flatMap((field) => {
    const packed: Field = [field.name, packField(pack, field)];
    return field.type === 'subLayers' ? [packed, ['subLayerOffsets', pack.layerOffsets(field.value)]] : [packed];
  });
}

function packField(pack: ValuePacker, { type, value }: AuthoredField): ValueRep {
  switch (type) {
    case 'dictionary':
      return pack.dictionary(value);
    case 'tokenListOp':
      return pack.tokenListOp(value);
    case 'stringListOp':
      return pack.stringListOp(value);
    case 'pathListOp':
      return pack.pathListOp(value);
    case 'referenceListOp':
    case 'payloadListOp':
      return pack.arcListOp(type, value);
    case 'variantSelections':
      return pack.variantSelections(value);
    case 'subLayers':
      return pack.subLayerPaths(value);
    case 'order':
      return pack.names(value.map((name) => ({ name })));
    case 'relocates':
      return fail(
        'not-representable',
        'Relocates cannot be written to a binary USD file.',
        undefined,
        'Write a .usda file.',
      );
    default:
      return pack.value(VALUE_TYPES[type], value);
  }
}

/** Appends the sections and their table of contents, and points the header to it. */
function finishFile(sink: ByteSink, writers: Record<SectionName, () => void>): Uint8Array {
  const sections = SECTION_NAMES.map((name) => {
    const start = sink.length;
    writers[name]();
    return { name, start, size: sink.length - start };
  });
  const contentsOffset = sink.length;
  sink.uint64(sections.length);
  for (const { name, start, size } of sections) {
    sink.text(name.padEnd(SECTION_NAME_SIZE, '\0'));
    sink.uint64(start);
    sink.uint64(size);
  }
  const file = sink.finish();
  new DataView(file.buffer, file.byteOffset).setBigUint64(CONTENTS_OFFSET_POSITION, BigInt(contentsOffset), true);
  return file;
}
