import type { LayerOffset, ListOp, Reference, Relocation, SubLayer } from '../layer.js';
import {
  LIST_EDITS,
  LAYER_FIELDS,
  noteSkipped,
  saysNothing,
  type FieldDescription,
  type FieldTable,
} from '../metadata-fields.js';
import { isAllowed } from '../read-report.js';
import { VALUE_TYPES } from '../value-types.js';
import { readPath } from './read-path.js';
import type { ValueReader } from './read-value.js';

export type Operation = keyof ListOp<unknown>;

export function operationOf(word: string): Operation {
  return LIST_EDITS.find((edit) => edit === word) ?? 'explicit';
}

/** An explicit list and edits exclude each other, and the later statement wins. */
export function withListEdit<T>(listOp: ListOp<T> | undefined, operation: Operation, items: T[]): ListOp<T> {
  if (operation === 'explicit') return { explicit: items };
  const edits = listOp?.explicit ? {} : listOp;
  return items.length === 0 ? { ...edits } : { ...edits, [operation]: items };
}

/** Reads `( ... )` into `metadata`, if that comes next. `anchor` is the path of the prim. */
export function readMetadata<Metadata extends object>(
  reader: ValueReader,
  table: FieldTable<Metadata>,
  metadata: Metadata,
  anchor: string,
): Metadata {
  const { scanner } = reader;
  if (!scanner.take('(')) return metadata;
  const values = metadata as Record<string, unknown>;
  scanner.statements(')', () => {
    // A string on its own is a comment.
    if (scanner.seesString()) {
      scanner.string();
      return;
    }
    const at = scanner.location();
    const word = scanner.word('the name of a field or ")"');
    const operation = operationOf(word);
    const keyword = operation === 'explicit' ? word : scanner.word('the name of a field');
    const field = table.byKeyword.get(keyword);
    scanner.expect('=');
    if (field === undefined || field.type === 'order') {
      if ((table as object) === LAYER_FIELDS) noteSkipped(values, keyword);
      // This is the one field whose value may be missing.
      if (keyword !== 'symmetryFunction' || (scanner.line() === at.line && !scanner.sees(')'))) scanner.skipValue();
      return;
    }
    const isList = field.type.endsWith('ListOp');
    if (!isList && operation !== 'explicit') scanner.fail(`"${operation}" does not apply to ${keyword}.`);
    if (!isList && scanner.takeWord('None')) return;
    let value = readField(reader, field, anchor);
    if (isList) value = withListEdit(values[field.key] as ListOp<unknown> | undefined, operation, value as unknown[]);
    if (!saysNothing(field.type, value) && isAllowed(reader.diagnostics, field, value, at)) values[field.key] = value;
  });
  return metadata;
}

function readField(reader: ValueReader, { type }: FieldDescription, anchor: string): unknown {
  const { scanner } = reader;
  switch (type) {
    case 'dictionary':
      return reader.dictionary();
    case 'tokenListOp':
    case 'stringListOp':
    case 'order':
      return reader.list(() => scanner.string());
    case 'pathListOp':
      return reader.list(() => readPath(scanner, anchor));
    case 'referenceListOp':
    case 'payloadListOp':
      return reader.list(() => readReference(reader, anchor));
    case 'subLayers':
      return reader.list((): SubLayer => ({ assetPath: scanner.assetPath(), ...readLayerOffset(reader) }));
    case 'relocates':
      return readRelocates(reader, anchor);
    case 'variantSelections':
      return readVariantSelections(reader);
    default:
      return reader.value(VALUE_TYPES[type]);
  }
}

function readReference(reader: ValueReader, anchor: string): Reference {
  const { scanner } = reader;
  const assetPath = scanner.sees('<') ? '' : scanner.assetPath();
  const primPath = scanner.sees('<') ? readPath(scanner, assetPath === '' ? anchor : '') : '';
  return { assetPath, primPath, ...readLayerOffset(reader) };
}

function readLayerOffset(reader: ValueReader): { layerOffset?: LayerOffset } {
  const { scanner } = reader;
  if (!scanner.take('(')) return {};
  const layerOffset = { offset: 0, scale: 1 };
  scanner.statements(')', () => {
    const key = scanner.word('"offset", "scale" or ")"');
    scanner.expect('=');
    if (key === 'offset' || key === 'scale') layerOffset[key] = reader.number();
    else scanner.skipValue();
  });
  return layerOffset.offset === 0 && layerOffset.scale === 1 ? {} : { layerOffset };
}

function readRelocates({ scanner }: ValueReader, anchor: string): Relocation[] {
  const relocations: Relocation[] = [];
  scanner.expect('{');
  scanner.items('}', () => {
    const source = readPath(scanner, anchor);
    scanner.expect(':');
    relocations.push({ source, target: readPath(scanner, anchor) });
  });
  return relocations;
}

function readVariantSelections(reader: ValueReader): Map<string, string> {
  const selections = new Map<string, string>();
  for (const [set, { value }] of reader.dictionary()) {
    if (typeof value !== 'string')
      return reader.scanner.fail(`The selection for the variant set "${set}" is not a string.`);
    selections.set(set, value);
  }
  return selections;
}
